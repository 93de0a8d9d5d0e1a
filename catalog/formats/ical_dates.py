"""A schedule as the date properties of VEVENTs: one for each rule and each separate date."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, tzinfo
from typing import Any, NamedTuple

from django.utils import timezone

from catalog.dates.recurrence import LAST_DAY, Rule
from catalog.dates.simple_rules import simple_rules
from catalog.dates.timetable import (
    DAY,
    ListedDate,
    Series,
    Span,
    Timetable,
    Window,
    cancelled_days,
    day_of,
    span_of,
)
from catalog.documents.render import RecordDict
from catalog.formats import ical_zone
from catalog.formats.facts import END_OF_DAY, is_all_day, whole_days
from catalog.formats.ical_zone import STAMP

#: iCalendar cannot take one rule from another, so the days they share are listed, this far on.
SHARED_DAYS_LISTED_FOR = timedelta(days=3653)


def utc_text(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):{STAMP}}Z"


class VEvent(NamedTuple):
    #: Ends its UID. No change to its siblings alters it.
    name: str
    lines: list[str]
    cancelled: ListedDate | None = None


def vevents_of(schedule: RecordDict, zone: tzinfo) -> Iterator[VEvent]:
    """A date that two of them give is left to the first."""
    rules = Timetable(series=Timetable.of(schedule | {"cancelled_dates": []}, zone).series)
    repeating, single = _simplified(schedule, rules.series)
    reasons = cancelled_days(schedule)
    for name, (series, shared_days) in zip(
        repeating, _with_shared_days(list(repeating.values())), strict=True
    ):
        yield from _series_vevents(name, series.without(shared_days), reasons)
    given = Timetable(series=tuple(repeating.values()))
    seen = set()
    for name, span in (single | _fixed(schedule, zone)).items():
        if span not in seen and span not in given.spans(Window(span.start, span.start)):
            day = day_of(span, zone)
            cancelled = ListedDate(span, True, reasons[day]) if day in reasons else None
            yield VEvent(name, list(_span_lines(span, zone)), cancelled)
        seen.add(span)


def parts_of(schedule: RecordDict, zone: tzinfo) -> Iterator[tuple[str, list[str]]]:
    """The name and the lines of each VEVENT that is not called off."""
    return ((each.name, each.lines) for each in vevents_of(schedule, zone) if not each.cancelled)


def _simplified(
    schedule: RecordDict, all_series: Sequence[Series]
) -> tuple[dict[str, Series], dict[str, Span]]:
    """The rules as Outlook can hold them, by name. A rule's first piece has the rule's own."""
    repeating, single = {}, {}
    this_year = timezone.localdate().replace(month=1, day=1)
    for recurrence, series in zip(schedule["recurrences"], all_series, strict=False):
        names = set[str]()
        for piece in simple_rules(series.rule, this_year):
            rule = Rule(piece, "daily") if isinstance(piece, date) else piece
            if first := _first_day(rule):
                name = f"-rule-{recurrence['id']}" + (f"-{first:%Y%m%d}" if names else "")
                name += f"-{len(names)}" if name in names else ""
                names.add(name)
                if isinstance(piece, date):
                    single[name] = series.on(piece)
                else:
                    repeating[name] = replace(series, rule=piece)
    return repeating, single


def _fixed(schedule: RecordDict, zone: tzinfo) -> dict[str, Span]:
    if occurrences := schedule["event_occurrences"]:
        return {f"-date-{each['id']}": span_of(each, zone) for each in occurrences}
    # A period is in pieces once a day of it is called off.
    own = () if schedule["recurrences"] else Timetable.of(schedule, zone).listed()
    return {
        f"-from-{day_of(each.span, zone):%Y%m%d}" if index else "": each.span
        for index, each in enumerate(own)
    }


def _first_day(rule: Rule) -> date | None:
    """A DTSTART always counts as a date, so it must be a day that the rule gives."""
    return next(replace(rule, except_days=frozenset()).days(), None)


def _span_lines(span: Span, zone: tzinfo) -> Iterator[str]:
    start, end = span.start.astimezone(zone), span.finish.astimezone(zone)
    if is_all_day(span, zone):
        yield _days("DTSTART", start)
        yield _days("DTEND", end + DAY)
        return
    # No local time names the second pass of an hour that the clocks repeat.
    needs_utc = start.fold or end.fold or start.year <= ical_zone.FIRST_YEAR
    ends = {"DTSTART": start} | ({"DTEND": end} if span.finish > span.start else {})
    for name, moment in ends.items():
        yield f"{name}:{utc_text(moment)}" if needs_utc else _local_times(name, moment)


def _series_vevents(name: str, series: Series, reasons: dict[date, Any]) -> Iterator[VEvent]:
    """The rule's, and one that overrides each date that is called off."""

    def at(day: date) -> datetime:
        return datetime.combine(day, series.start_time, series.zone)

    def ends(day: date) -> list[str]:
        length = days or series.length
        return [write("DTSTART", at(day)), *([write("DTEND", at(day) + length)] if length else [])]

    rule, days = series.rule, whole_days(series)
    first, write = _first_day(rule) or rule.first_day, _days if days else _local_times
    until = datetime.combine(rule.last_day, END_OF_DAY, series.zone)
    lines = ends(first)
    lines.append("RRULE:" + _rule_text(rule, f"{until:%Y%m%d}" if days else utc_text(until)))
    if excepted := sorted(day for day in rule.except_days if day >= first):
        lines.append(write("EXDATE", *map(at, excepted)))
    yield VEvent(name, lines)
    for day, reason in reasons.items():
        if any(rule.days(day, day)):
            lines = [write("RECURRENCE-ID", at(day)), *ends(day)]
            yield VEvent(name, lines, ListedDate(series.on(day), True, reason))


def _rule_text(rule: Rule, until: str) -> str:
    parts = {
        "FREQ": rule.frequency.upper(),
        "INTERVAL": rule.interval > 1 and rule.interval,
        "COUNT": rule.count,
        "UNTIL": not rule.count and rule.last_day < LAST_DAY and until,
        "BYMONTH": ",".join(map(str, rule.months)),
        "BYMONTHDAY": ",".join(map(str, rule.month_days)),
        "BYDAY": ",".join(map(str, rule.weekdays)),
        "WKST": "MO",  # Outlook would start weeks on Sunday.
    }
    return ";".join(f"{name}={value}" for name, value in parts.items() if value)


def _with_shared_days(all_series: Sequence[Series]) -> Iterator[tuple[Series, set[date]]]:
    """Each series, with the days on which an earlier one gives the very same date."""
    hours = [(series.start_time, series.length) for series in all_series]
    taken: dict[object, set[date]] = defaultdict(set)
    for series, key in zip(all_series, hours, strict=True):
        until = series.rule.first_day + SHARED_DAYS_LISTED_FOR
        days = set(series.rule.days(until=until) if hours.count(key) > 1 else ())
        yield series, days & taken[key]
        taken[key] |= days


def _days(name: str, *days: date) -> str:
    return f"{name};VALUE=DATE:" + ",".join(f"{day:%Y%m%d}" for day in days)


def _local_times(name: str, *moments: datetime) -> str:
    return f"{name};TZID={moments[0].tzinfo}:" + ",".join(f"{each:{STAMP}}" for each in moments)
