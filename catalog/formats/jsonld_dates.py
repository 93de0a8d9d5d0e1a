"""An event's timetable in the terms of schema.org."""

from datetime import timedelta
from typing import Any

from django.utils import timezone
from django.utils.duration import duration_iso_string

from catalog.dates.recurrence import LAST_DAY, Weekday
from catalog.dates.timetable import ListedDate, Series, Span, Timetable
from catalog.documents.render import moment_text
from catalog.formats.facts import is_all_day, whole_days

DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
CANCELLED = "https://schema.org/EventCancelled"
PERIODS = {"daily": "D", "weekly": "W", "monthly": "M", "yearly": "Y"}


def dates_of(timetable: Timetable, name: str, location: Any = None) -> dict[str, Any]:
    """With a rule, the event's own dates are its first. Else they take in all of its dates."""
    listed = [*map(ListedDate, dict.fromkeys(timetable.fixed)), *timetable.cancelled]
    listed.sort(key=lambda each: each.span.start)
    if not (whole := next(timetable.spans(), None) or (listed and listed[0].span)):
        return {}
    if len(timetable.fixed) > 1 and not timetable.series:
        whole = Span(whole.start, max(span.finish for span in timetable.fixed))
    separate = listed if len(listed) + len(timetable.series) > 1 else []
    about = {"@type": "Event", "name": name, "location": location}
    return start_and_end(whole) | {
        "subEvent": [about | start_and_end(each.span) | _cancellation(each) for each in separate],
        "eventSchedule": [_schedule(series) for series in timetable.series],
    }


def _cancellation(listed: ListedDate) -> dict[str, Any]:
    return {"eventStatus": CANCELLED, "description": listed.reason} if listed.is_cancelled else {}


def start_and_end(span: Span) -> dict[str, Any]:
    start, end = moment_text(span.start), span.end and moment_text(span.end)
    if end and is_all_day(span, timezone.get_default_timezone()):
        start, end = start.partition("T")[0], end.partition("T")[0]
    return {"startDate": start, "endDate": end}


def _schedule(series: Series) -> dict[str, Any]:
    rule, days = series.rule, whole_days(series)
    length: timedelta | None = days or series.length
    return {
        "@type": "Schedule",
        "repeatFrequency": f"P{rule.interval}{PERIODS[rule.frequency]}",
        "repeatCount": rule.count,
        "startDate": rule.first_day,
        "endDate": rule.last_day if rule.last_day < LAST_DAY else None,
        "startTime": None if days else series.start_time,
        "endTime": None if days else series.end_time,
        "duration": duration_iso_string(length) if length else None,
        "byDay": [_day(weekday) for weekday in rule.weekdays],
        "byMonthDay": list(rule.month_days),
        "byMonth": list(rule.months),
        "exceptDate": sorted(rule.except_days),
        "scheduleTimezone": str(series.zone),
    }


def _day(weekday: Weekday) -> str:
    """schema.org takes a numbered day as iCalendar writes it."""
    return str(weekday) if weekday.nth else f"https://schema.org/{DAY_NAMES[weekday.day]}"
