"""What is on, and when: the figures of the back office's home page."""

import heapq
from datetime import date, datetime, time, timedelta
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db.models import prefetch_related_objects
from django.utils import timezone

from catalog.dates.timetable import Span, Window
from catalog.documents.query import Criteria, filter_by_criteria, record_ids
from catalog.documents.selection import Selection
from catalog.models import Event, Status
from catalog.resources import BY_MODEL, CODES
from tenants.scoping import whole_tenant

#: What is planned, whether or not it is published yet.
PLANNED = (Status.PUBLISHED, Status.DRAFT)


def coming_months() -> list[date]:
    this_month = timezone.localdate().replace(day=1)
    return [this_month + relativedelta(months=ahead) for ahead in range(12)]


def month_window(first_day: date) -> Window:
    start = datetime.combine(first_day, time.min, timezone.get_default_timezone())
    return Window(start, start + relativedelta(months=1) - timedelta(seconds=1))


def events_by_month() -> list[tuple[date, int]]:
    """An event counts once in each month that it has a date in."""
    return [
        (
            month,
            filter_by_criteria(Event.objects.all(), Criteria(occurs=month_window(month))).count(),
        )
        for month in coming_months()
    ]


def next_events(limit: int) -> list[tuple[Span, Event]]:
    resource = BY_MODEL[Event]
    criteria = Criteria(statuses=PLANNED, occurs=Window(timezone.now()))
    keys = [resource.key(pk) for (pk,) in record_ids(resource, criteria).rows()]
    starts = Selection(resource, criteria, "next_date").ranks(keys)
    first = heapq.nsmallest(limit, starts.keys() & keys, key=lambda key: (starts[key], key))
    events = list(Event.objects.filter(pk__in=[key // CODES for key in first]).order_by("pk"))
    load_dates_and_places(events)
    dated = [(span, event) for event in events if (span := date_of(event))]
    return sorted(dated, key=lambda each: each[0].start)


def load_dates_and_places(records: list[Any]) -> None:
    with whole_tenant():  # A domain's record may use the tenant's schedules and venues.
        links = ("schedule__event_occurrences", "schedule__recurrences", "venues", "parent__venues")
        prefetch_related_objects(records, *links)


def date_of(record: Any) -> Span | None:
    """Its next date or, if all are past, its first."""
    if record.schedule is None:
        return None
    timetable = record.schedule.timetable()
    return next(timetable.spans(Window(timezone.now())), None) or next(timetable.spans(), None)
