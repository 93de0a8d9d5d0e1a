"""When something takes place: a schedule's own dates, its occurrences and its rules, as spans.

Schedules come as mappings, with their values either typed or as the API writes them.
"""

import heapq
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import groupby
from typing import Any, NamedTuple

from catalog.dates.recurrence import LAST_DAY, Rule, Weekday
from unpli.core.moments import FIRST_YEAR, LAST_YEAR, parse_moment

DAY = timedelta(days=1)
PERIOD_DAYS = {"daily": 1, "weekly": 7, "monthly": 28, "yearly": 365}

Values = Mapping[str, Any]


class Window(NamedTuple):
    """Both ends are included."""

    start: datetime = datetime(FIRST_YEAR - 1, 1, 1, tzinfo=UTC)
    end: datetime = datetime(LAST_YEAR + 1, 12, 31, tzinfo=UTC)


ALWAYS = Window()


class Span(NamedTuple):
    """One date, in UTC. With no end it is an instant."""

    start: datetime
    end: datetime | None = None

    @property
    def finish(self) -> datetime:
        return self.end or self.start

    def overlaps(self, window: Window) -> bool:
        """An evening that ends at midnight is no part of the next day."""
        return self.start <= window.end and (
            self.finish > window.start or self.start >= window.start
        )


@dataclass(frozen=True)
class Series:
    """A rule with its time of day. Both ends keep their wall-clock time when the clocks change."""

    rule: Rule
    start_time: time
    length: timedelta | None
    zone: tzinfo

    @classmethod
    def of(cls, recurrence: Values, schedule: Values, zone: tzinfo) -> "Series":
        start = _local(schedule["start_datetime"], zone)
        start_time = _clock(recurrence["start_time"]) or start.time()
        length, season_end = _length_and_season_end(recurrence, schedule, start_time, zone)
        last_day = LAST_DAY
        if recurrence["until"]:
            until = _local(recurrence["until"], zone)
            last_day = until.date() - DAY * (until.time() < start_time)
        elif season_end and not recurrence["count"]:
            last_day = season_end.date()
        rule = Rule(
            start.date(),
            recurrence["frequency"],
            recurrence["interval"],
            recurrence["count"],
            last_day,
            tuple(map(Weekday.parse, recurrence["weekdays"])),
            tuple(recurrence["month_days"]),
            tuple(recurrence["months"]),
            frozenset(map(date.fromisoformat, recurrence["except_dates"])),
        )
        return cls(rule, start_time, length, zone)

    @property
    def is_endless(self) -> bool:
        return not self.rule.count and self.rule.last_day == LAST_DAY

    @property
    def end_time(self) -> time | None:
        if self.length is None:
            return None
        return (datetime.combine(self.rule.first_day, self.start_time) + self.length).time()

    def last(self) -> Span:
        """Its last date or, where the rule ends on a given day, a bound on it."""
        rule = self.rule
        return self.on(max(rule.days(), default=rule.first_day) if rule.count else rule.last_day)

    def on(self, day: date) -> Span:
        local = datetime.combine(day, self.start_time, self.zone)
        start = local.astimezone(UTC)
        if self.length is None:
            return Span(start)
        # A start that the clocks skip moves an hour on, maybe past the end.
        return Span(start, max(start, (local + self.length).astimezone(UTC)))

    def spans(self, window: Window = ALWAYS) -> Iterator[Span]:
        since = (window.start - (self.length or timedelta()) - DAY).date()
        spans = map(self.on, self.rule.days(since, window.end.date() + DAY))
        return (span for span in spans if span.overlaps(window))


def _length_and_season_end(
    recurrence: Values, schedule: Values, start_time: time, zone: tzinfo
) -> tuple[timedelta | None, datetime | None]:
    """A schedule's end is that of its first date if it comes before the next, else the season's."""
    start = _local(schedule["start_datetime"], zone)
    end = schedule["end_datetime"] and _local(schedule["end_datetime"], zone)
    first = datetime.combine(start.date(), start_time)
    if end_time := _clock(recurrence["end_time"]):
        length = (datetime.combine(start.date(), end_time) - first) % DAY
        return length, end if end and end > max(start + DAY, first + length) else None
    if not end:
        return None, None
    is_weekly_or_less = len(recurrence["weekdays"]) < 2 and len(recurrence["month_days"]) < 2
    gap = DAY * (PERIOD_DAYS[recurrence["frequency"]] if is_weekly_or_less else 1)
    return (max(end - first, timedelta()), None) if end - start <= gap else (None, end)


@dataclass(frozen=True)
class Timetable:
    fixed: tuple[Span, ...] = ()
    series: tuple[Series, ...] = ()

    @classmethod
    def of(cls, schedule: Values, zone: tzinfo) -> "Timetable":
        """The schedule's own start and end count only if it has no occurrence and no rule."""
        rules = schedule.get("recurrences", ()) if schedule["start_datetime"] else ()
        dated = schedule.get("event_occurrences") or (() if rules else [schedule])
        fixed = [
            Span(_moment(each["start_datetime"], zone), end and _moment(end, zone))
            for each in dated
            if each["start_datetime"]
            for end in [each["end_datetime"]]
        ]
        series = (Series.of(recurrence, schedule, zone) for recurrence in rules)
        return cls(tuple(sorted(fixed, key=_in_order)), tuple(series))

    def spans(self, window: Window = ALWAYS) -> Iterator[Span]:
        """What overlaps `window`, in order and once each. It may be very long: take a slice."""
        fixed = (span for span in self.fixed if span.overlaps(window))
        merged = heapq.merge(fixed, *(each.spans(window) for each in self.series), key=_in_order)
        return (span for span, _ in groupby(merged))


def _in_order(span: Span) -> tuple[datetime, datetime]:
    return span.start, span.finish


def _moment(value: datetime | str, zone: tzinfo) -> datetime:
    if isinstance(value, datetime):
        return value.astimezone(UTC)
    if "T" in value:
        return datetime.fromisoformat(value).astimezone(UTC)
    return parse_moment(value, zone, end_of_day=True)


def _local(value: datetime | str, zone: tzinfo) -> datetime:
    """The wall-clock time, with no zone."""
    return _moment(value, zone).astimezone(zone).replace(tzinfo=None)


def _clock(value: time | str | None) -> time | None:
    return time.fromisoformat(value) if isinstance(value, str) else value
