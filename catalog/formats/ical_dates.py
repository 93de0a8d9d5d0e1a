"""A schedule as the date properties of VEVENTs: one for each rule and each separate date."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, tzinfo

from catalog.dates.recurrence import LAST_DAY, Rule, Weekday
from catalog.dates.timetable import DAY, Series, Span, Timetable, Window
from catalog.documents.render import RecordDict
from catalog.formats import ical_zone
from catalog.formats.facts import END_OF_DAY, is_all_day, whole_days
from catalog.formats.ical_zone import STAMP

#: iCalendar cannot take one rule from another, so the days they share are listed, this far on.
SHARED_DAYS_LISTED_FOR = timedelta(days=3653)


def utc_text(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):{STAMP}}Z"


def parts_of(schedule: RecordDict, zone: tzinfo) -> Iterator[tuple[str, list[str]]]:
    """Each VEVENT's lines, with a name for it that no change to its siblings alters.

    A date that two of them give is left to the first.
    """
    rules = Timetable(series=Timetable.of(schedule, zone).series)
    repeating = zip(schedule["recurrences"], _with_shared_days(rules.series), strict=False)
    for recurrence, (series, shared_days) in repeating:
        if lines := list(_series_lines(series, shared_days)):
            yield f"-rule-{recurrence['id']}", lines
    seen = set()
    dated = {f"-date-{each['id']}": each for each in schedule["event_occurrences"]}
    for name, row in (dated or {"": schedule}).items():
        for span in Timetable.of(row, zone).fixed:
            if span not in seen and span not in rules.spans(Window(span.start, span.start)):
                yield name, list(_span_lines(span, zone))
            seen.add(span)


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


def _series_lines(series: Series, shared_days: set[date]) -> Iterator[str]:
    def at(day: date) -> datetime:
        return datetime.combine(day, series.start_time, series.zone)

    rule, days = series.rule, whole_days(series)
    # A DTSTART always counts as a date, so it must be a day that the rule gives.
    if not (first := next(replace(rule, except_days=frozenset()).days(), None)):
        return
    write = _days if days else _local_times
    yield write("DTSTART", at(first))
    if length := days or series.length:
        yield write("DTEND", at(first) + length)
    until = datetime.combine(rule.last_day, END_OF_DAY, series.zone)
    yield "RRULE:" + _rule_text(rule, f"{until:%Y%m%d}" if days else utc_text(until))
    if excepted := sorted(day for day in rule.except_days | shared_days if day >= first):
        yield write("EXDATE", *map(at, excepted))


def _rule_text(rule: Rule, until: str) -> str:
    weekdays, months = _weekdays(rule), rule.months
    if rule.frequency == "yearly" and rule.month_days and not any(day.nth for day in weekdays):
        months = months or tuple(range(1, 13))  # Some readers would keep to DTSTART's month.
    parts = {
        "FREQ": rule.frequency.upper(),
        "INTERVAL": rule.interval > 1 and rule.interval,
        "COUNT": rule.count,
        "UNTIL": not rule.count and rule.last_day < LAST_DAY and until,
        "BYMONTH": ",".join(map(str, months)),
        "BYMONTHDAY": ",".join(map(str, rule.month_days)),
        "BYDAY": ",".join(map(str, weekdays)),
    }
    return ";".join(f"{name}={value}" for name, value in parts.items() if value)


def _weekdays(rule: Rule) -> list[Weekday]:
    """dateutil intersects plain and numbered days, so beside `-1SA`, `SU` is `1SU` to `5SU`."""
    if not any(weekday.nth for weekday in rule.weekdays):
        return list(rule.weekdays)
    most = 53 if rule.frequency == "yearly" and not rule.months else 5
    numbered = (
        Weekday(day, number)
        for day, nth in rule.weekdays
        for number in ([nth] if nth else range(1, most + 1))
        if abs(number) <= most
    )
    return list(dict.fromkeys(numbered))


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
