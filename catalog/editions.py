"""Next year's edition of an event."""

import re
from datetime import date, datetime
from typing import Any

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from catalog import services
from catalog.models import Event, Recurrence, Schedule, Status
from catalog.recurrence import WEEKDAY_CODES
from tenants.scoping import whole_tenant

YEAR = relativedelta(years=1)


def copy_for_next_year(event: Event) -> Event:
    """A draft with the same links, and dates of its own on the same days of the next year."""
    edition = services.detached(event)
    edition.status, edition.alt_id, edition.issue_datetime = Status.DRAFT, "", timezone.now()
    with whole_tenant():
        if event.schedule:
            if first := next(event.schedule.timetable().spans(), None):
                year = timezone.localtime(first.start).year
                edition.name = {
                    language: re.sub(rf"\b{year}\b", str(year + 1), name)
                    for language, name in event.name.items()
                }
            edition.schedule = _next_schedule(event.schedule, edition)
        edition.save()
        for link in event._meta.many_to_many:
            getattr(edition, link.name).set(getattr(event, link.name).all())
    return edition


def _next_schedule(schedule: Schedule, edition: Event) -> Schedule:
    moved = _a_year_later(schedule)
    moved.name, moved.domain_id = edition.name["it"][:255], edition.domain_id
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
    services.check_rules(moved)
    return moved


def _a_year_later(row: Any) -> Any:
    moved = services.detached(row)
    for column in row._meta.concrete_fields:
        if column.editable and isinstance(value := getattr(row, column.attname), datetime):
            setattr(moved, column.attname, timezone.localtime(value) + YEAR)
    return moved
