"""Schedules, occurrences and recurrences, whose elements differ most from their records."""

from typing import Any

from django.utils import timezone

from catalog.dates.ends import DAY, MINUTE
from catalog.dates.recurrence import Rule
from catalog.dates.timetable import Series, Timetable
from catalog.documents.render import RecordDict, moment_text
from e015.xml.kinds import (
    CLOCK,
    FLEXIBLE,
    INTEGER,
    LOCALISED,
    MOMENT,
    TEXT,
    Child,
    Complex,
    Many,
    Simple,
)


def _pair(name: str, kind: Simple, first: str, second: str) -> Complex:
    return Complex(
        name, [Child(first, kind, lambda ends: ends[0]), Child(second, kind, lambda ends: ends[1])]
    )


DATE = Simple("xs:date")
MOMENTS = _pair("MomentRange", MOMENT, "StartDateTime", "EndDateTime")
CLOCKS = _pair("TimeRange", CLOCK, "StartTime", "EndTime")

OCCURRENCE = [
    Child("StartEnd", MOMENTS, lambda date: (date["start_datetime"], date["end_datetime"])),
    Child("Break", MOMENTS, lambda date: (date.get("break_start"), date.get("break_end"))),
]


def _series(rule: RecordDict) -> Series:
    return Series.of(rule, rule["schedule"], timezone.get_default_timezone())


def _range(rule: RecordDict) -> tuple[Any, Any]:
    if not (start := rule["schedule"]["start_datetime"]):
        return None, None
    series = _series(rule)
    return start, None if series.is_endless else moment_text(series.last().finish)


def _day_numbers(rule: RecordDict) -> list[int]:
    if not rule["schedule"]["start_datetime"]:
        return []
    return day_numbers(_series(rule).rule)


def day_numbers(days: Rule) -> list[int]:
    """Days of the week, Monday being 1, for a daily or weekly rule; else days of the month."""
    if days.frequency in ("daily", "weekly"):
        usual = [days.first_day.isoweekday()] if days.frequency == "weekly" else []
        return [weekday.day + 1 for weekday in days.weekdays] or usual
    return list(days.month_days) or ([] if days.weekdays else [days.first_day.day])


def _times(rule: RecordDict) -> tuple[Any, Any]:
    if not rule["schedule"]["start_datetime"]:
        return None, None
    series = _series(rule)
    return series.start_time.isoformat(), series.end_time and series.end_time.isoformat()


def _minutes(rule: RecordDict) -> int | None:
    """Also for a date of several days that only the schedule's end makes so long."""
    if rule["duration"] or not rule["schedule"]["start_datetime"]:
        return rule["duration"]
    length = _series(rule).length
    return round(length / MINUTE) if length and length >= DAY else None


def _skipped_days(rule: RecordDict) -> list[str]:
    """With those that are called off, for a reader who knows no `CancelledDate`."""
    called_off = [each["date"] for each in rule["schedule"]["cancelled_dates"]]
    return [*rule["except_dates"], *called_off]


RECURRENCE = [
    Child("Range", MOMENTS, _range),
    Child("Frequency", TEXT, "frequency"),
    Child("RecurOnDayNr", Many(INTEGER), _day_numbers),
    Child("StartEnd", CLOCKS, _times),
    Child("Interval", INTEGER, "interval"),
    Child("Count", INTEGER, "count"),
    Child("Weekday", Many(TEXT), "weekdays"),
    Child("MonthDay", Many(INTEGER), "month_days"),
    Child("Month", Many(INTEGER), "months"),
    Child("ExceptDate", Many(DATE), _skipped_days),
    Child("Duration", INTEGER, _minutes),
]


def _occurrences(schedule: RecordDict) -> list[RecordDict]:
    """A schedule that has nothing else is its own one occurrence."""
    dated = schedule["event_occurrences"] or ([] if schedule["recurrences"] else [schedule])
    if not (called_off := {each["date"] for each in schedule["cancelled_dates"]}):
        return dated
    if schedule["event_occurrences"]:
        return [each for each in dated if each["start_datetime"][:10] not in called_off]
    return [
        {"start_datetime": moment_text(start), "end_datetime": end and moment_text(end)}
        for start, end in Timetable.of(schedule, timezone.get_default_timezone()).fixed
    ]


_CANCELLED_DATE = Complex(
    "CancelledDate",
    [Child("Date", DATE, "date"), Child("Reason", FLEXIBLE, lambda each: each.get("reason"))],
)


SCHEDULE = [
    Child(
        "Recurrence",
        Many(Complex("Recurrence", RECURRENCE)),
        lambda schedule: [rule | {"schedule": schedule} for rule in schedule["recurrences"]],
    ),
    Child("Occurrence", Many(Complex("Occurrence", OCCURRENCE)), _occurrences),
    Child("CancelledDate", Many(_CANCELLED_DATE), "cancelled_dates"),
]

PROGRAMME_ITEM = Complex(
    "ProgrammeItem",
    [
        Child("Id", INTEGER, "id"),
        Child("Name", LOCALISED, "name"),
        Child("Status", TEXT, "status"),
        Child("StartEnd", MOMENTS, lambda item: (item["start"], item["end"])),
    ],
)
