"""What is on, and when: the figures of the back office's home page."""

from datetime import date, datetime, time, timedelta
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db.models import prefetch_related_objects
from django.utils import timezone

from catalog.dates.timetable import Span, Window
from catalog.documents.query import Criteria, record_ids
from catalog.documents.selection import Selection
from catalog.models import Event, Status
from catalog.resources import BY_MODEL, CODES
from tenants.scoping import whole_tenant
from unpli.core.sql import Sql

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
    return [(month, _count(Criteria(occurs=month_window(month)))) for month in coming_months()]


def _count(criteria: Criteria) -> int:
    return Sql("SELECT COUNT(*) FROM (%s) found", record_ids(BY_MODEL[Event], criteria)).rows()[0][
        0
    ]


class _WithDrafts(Selection):
    def visibility(self) -> Sql:
        return Sql("1 = 1")


def next_events(limit: int) -> list[tuple[Span, Event]]:
    criteria = Criteria(statuses=PLANNED, occurs=Window(timezone.now()))
    first = [key for key, _ in _WithDrafts(BY_MODEL[Event], criteria, "next_date").first(limit)]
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
