"""An event again, a year later."""

import re
from datetime import date, datetime
from typing import Any

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from catalog.dates.recurrence import WEEKDAY_CODES
from catalog.models import Event, Recurrence, Schedule, Status
from catalog.services.links import detached
from catalog.services.schedules import check_rules
from tenants.scoping import whole_tenant

YEAR = relativedelta(years=1)


def copy_for_next_year(event: Event) -> Event:
    """A draft with the same links, and dates of its own on the same days of the next year."""
    draft = detached(event)
    draft.status, draft.alt_id, draft.issue_datetime = Status.DRAFT, "", timezone.now()
    with whole_tenant():
        if event.schedule:
            if first := next(event.schedule.timetable().spans(), None):
                year = timezone.localtime(first.start).year
                draft.name = {
                    language: re.sub(rf"\b{year}\b", str(year + 1), name)
                    for language, name in event.name.items()
                }
            draft.schedule = _next_schedule(event.schedule, draft)
        draft.save()
        for link in event._meta.many_to_many:
            getattr(draft, link.name).set(getattr(event, link.name).all())
    return draft


def _next_schedule(schedule: Schedule, draft: Event) -> Schedule:
    moved = _a_year_later(schedule)
    moved.name, moved.domain_id = draft.name["it"][:255], draft.domain_id
    moved.save()
    for row in (*schedule.event_occurrences.all(), *schedule.recurrences.all()):
        child = _a_year_later(row)
        child.schedule, child.domain_id = moved, moved.domain_id
        if isinstance(row, Recurrence):
            child.except_dates = [str(date.fromisoformat(day) + YEAR) for day in row.except_dates]
            if row.frequency == Recurrence.Frequency.WEEKLY and not row.weekdays:
                # A Sunday market stays on Sundays, whichever day the new start falls on.
                child.weekdays = [WEEKDAY_CODES[row.series().rule.first_day.weekday()]]
        child.save()
    check_rules(moved)
    return moved


def _a_year_later(row: Any) -> Any:
    moved = detached(row)
    for column in row._meta.concrete_fields:
        if column.editable and isinstance(value := getattr(row, column.attname), datetime):
            setattr(moved, column.attname, timezone.localtime(value) + YEAR)
    return moved
