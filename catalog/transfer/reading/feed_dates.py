"""The `Schedule` of a record in an E015 feed, as the cells of a row."""

from datetime import datetime, time, timedelta
from typing import Any

from django.utils import timezone

from catalog.dates.ends import DAY
from catalog.dates.recurrence import WEEKDAY_CODES
from catalog.dates.timetable import Series, Span, Window
from catalog.transfer import schedules
from catalog.transfer.reading.rules import occurrence
from unpli.core.moments import parse_moment
from unpli.core.tables import CellError

_FREQUENCIES = {"day": "daily", "week": "weekly", "month": "monthly", "year": "yearly"}


def date_cells(elements: list[Any]) -> dict[str, Any]:
    """Raises `CellError`, with the schedule's text, for one that cannot be read."""
    try:
        spans = [
            _span(each) for one in elements for each in one.iterfind("{*}Occurrence/{*}StartEnd")
        ]
        rules = [_rule(each) for one in elements for each in one.iterfind("{*}Recurrence")]
        called_off = [day for one in elements for day in _texts(one, "CancelledDate/{*}Date")]
        return _cells(sorted(set(spans), key=lambda span: span.start), rules, called_off)
    except (ValueError, LookupError, OverflowError):
        raise CellError(" ".join(text for one in elements for text in one.itertext())) from None


def _cells(
    spans: list[Span], rules: list[tuple[datetime, dict[str, Any]]], called_off: list[str]
) -> dict[str, Any]:
    if not rules:
        if not spans:
            return {}
        end = max(span.finish for span in spans) if spans[1:] else spans[0].end
        listed = (
            {"schedule": {"event_occurrences": list(map(occurrence, spans))}} if spans[1:] else {}
        )
        return {
            "start_date": spans[0].start.isoformat(),
            "end_date": end and end.isoformat(),
            **listed,
        }
    start, series, kept = min(first for first, _rule in rules), [], []
    for first, rule in rules:
        rule["except_dates"] = [day for day in rule["except_dates"] if day not in called_off]
        series.append(own := _series(first, rule))
        if first.date() == start.date():
            kept.append(rule)
        else:  # A schedule's rules share its start, so one that starts later is spelled out.
            series.pop()
            spans += own.spans(Window(first, first + 366 * DAY))
    # Some feeds list a rule's dates beside it.
    extra = [
        s for s in spans if not any(s in each.spans(Window(s.start, s.start)) for each in series)
    ]
    rest = {"recurrences": kept, "event_occurrences": list(map(occurrence, dict.fromkeys(extra)))}
    return {"start_date": start.isoformat(), "schedule": rest | {"cancelled_dates": called_off}}


def _series(start: datetime, rule: dict[str, Any]) -> Series:
    blank = {"interval": 1, "count": None, "until": None, "start_time": None, "end_time": None}
    typed = blank | schedules.typed(schedules.CHILDREN["recurrences"], rule)
    schedule = {"start_datetime": start, "end_datetime": None}
    return Series.of(typed, schedule, timezone.get_default_timezone())


def _rule(element: Any) -> tuple[datetime, dict[str, Any]]:
    """Its start, and the rule as the API writes it."""
    first, last = (each and timezone.localtime(each) for each in _span(element.find("{*}Range")))
    assert first
    frequency = _texts(element, "Frequency")[0].lower()
    frequency = _FREQUENCIES.get(frequency, frequency)
    opens, closes = (
        next(
            (
                time.fromisoformat(text[:8].rstrip("+Z"))
                for text in _texts(element, f"StartEnd/{{*}}{tag}")
            ),
            None,
        )
        for tag in ("StartTime", "EndTime")
    )
    rule: dict[str, Any] = {
        "frequency": frequency,
        "start_time": (opens or first.time()).isoformat(),
    }
    for tag in ("Interval", "Count", "Duration"):
        rule |= {tag.lower(): int(text) for text in _texts(element, tag)}
    if closes is not None and "duration" not in rule:
        rule["end_time"] = closes.isoformat()
    if last and "count" not in rule:
        # The range ends when its last date does, which may be on a later day.
        length = timedelta(minutes=rule.get("duration", 1) - 1)
        is_overnight = opens and closes is not None and last.time() == closes < opens
        rule["until"] = (last - (length or DAY * bool(is_overnight))).date().isoformat()
    rule["except_dates"] = _texts(element, "ExceptDate")
    return first, rule | _days(element, frequency)


def _days(element: Any, frequency: str) -> dict[str, list[Any]]:
    weekdays, months = _texts(element, "Weekday"), list(map(int, _texts(element, "Month")))
    month_days = list(map(int, _texts(element, "MonthDay")))
    if not (weekdays or month_days) and frequency != "yearly":
        numbers = list(map(int, _texts(element, "RecurOnDayNr")))
        if frequency == "monthly":
            month_days = numbers
        else:
            weekdays = [WEEKDAY_CODES[number - 1] for number in numbers]
    return {"weekdays": weekdays, "month_days": month_days, "months": months}


def _span(element: Any) -> Span:
    if element is None:
        raise ValueError(element)
    zone = timezone.get_default_timezone()
    ends = [parse_moment(text, zone, True) for text in _texts(element, "EndDateTime")]
    return Span(parse_moment(_texts(element, "StartDateTime")[0], zone, False), *ends[:1])


def _texts(element: Any, path: str) -> list[str]:
    return [each.text.strip() for each in element.iterfind(f"{{*}}{path}") if each.text]
