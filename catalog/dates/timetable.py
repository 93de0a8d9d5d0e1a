"""When something takes place: a schedule's own dates, its occurrences and its rules, as spans.

Schedules come as mappings, with their values either typed or as the API writes them.
"""

import heapq
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import groupby
from typing import Any, NamedTuple

from catalog.dates.ends import DAWN, DAY, END_OF_DAY, SECOND, Extent, Hours, extent_of
from catalog.dates.recurrence import LAST_DAY, Rule, Weekday
from unpli.core.moments import FIRST_YEAR, LAST_YEAR, parse_moment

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


class ListedDate(NamedTuple):
    """A date as people are shown it: on, or called off."""

    span: Span
    is_cancelled: bool = False
    #: A text, in one language or both.
    reason: Any = None


@dataclass(frozen=True)
class Series:
    """A rule with its time of day. Both ends keep their wall-clock time when the clocks change."""

    rule: Rule
    start_time: time
    length: timedelta | None
    zone: tzinfo

    @classmethod
    def of(cls, recurrence: Values, schedule: Values, zone: tzinfo) -> "Series":
        """All the dates of one rule, those that are called off included."""
        rule, hours, (length, last_day) = _read(recurrence, schedule, zone)
        if recurrence["until"]:
            until = _local(recurrence["until"], zone)
            last_day = min(last_day, until.date() - DAY * (until.time() < hours.start))
        rule = replace(rule, count=recurrence["count"], last_day=last_day)
        if rule.count and last_day < LAST_DAY:  # Only the one that comes first is kept.
            is_cut = sum(1 for _day in rule.days()) < rule.count
            rule = replace(rule, count=None) if is_cut else replace(rule, last_day=LAST_DAY)
        if length is None and hours.start == time.min:
            length = DAY - SECOND
        excepted = frozenset(map(date.fromisoformat, recurrence["except_dates"]))
        return cls(replace(rule, except_days=excepted), hours.start, length, zone)

    def without(self, days: Collection[date]) -> "Series":
        rule = replace(self.rule, except_days=self.rule.except_days.union(days))
        return replace(self, rule=rule) if days else self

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


def extent(recurrence: Values, schedule: Values, zone: tzinfo) -> Extent:
    """How long the rule's dates last, and where the schedule's end closes its season."""
    return _read(recurrence, schedule, zone)[2]


def _read(recurrence: Values, schedule: Values, zone: tzinfo) -> tuple[Rule, Hours, Extent]:
    start = _local(schedule["start_datetime"], zone)
    end = schedule["end_datetime"] and _local(schedule["end_datetime"], zone)
    hours = Hours(
        _clock(recurrence["start_time"]) or start.time(),
        _clock(recurrence["end_time"]),
        recurrence.get("duration"),
    )
    rule = Rule(
        start.date(),
        recurrence["frequency"],
        recurrence["interval"],
        weekdays=tuple(map(Weekday.parse, recurrence["weekdays"])),
        month_days=tuple(recurrence["month_days"]),
        months=tuple(recurrence["months"]),
    )
    return rule, hours, extent_of(rule, hours, start, end)


@dataclass(frozen=True)
class Timetable:
    """`fixed` and `series` give the dates that are on."""

    fixed: tuple[Span, ...] = ()
    series: tuple[Series, ...] = ()
    cancelled: tuple[ListedDate, ...] = ()

    @classmethod
    def of(cls, schedule: Values, zone: tzinfo) -> "Timetable":
        """The schedule's own start and end count only if it has no occurrence and no rule."""
        rules = schedule.get("recurrences", ()) if schedule["start_datetime"] else ()
        occurrences = schedule.get("event_occurrences")
        dated = occurrences or (() if rules else [schedule])
        fixed = [span_of(each, zone) for each in dated if each["start_datetime"]]
        series = [Series.of(recurrence, schedule, zone) for recurrence in rules]
        if not (reasons := cancelled_days(schedule)):
            return cls(tuple(sorted(fixed, key=_in_order)), tuple(series))
        if fixed and not occurrences:
            fixed = list(_cut_at(fixed[0], reasons, zone))
        off = {span for span in fixed if day_of(span, zone) in reasons}
        off |= {each.on(day) for each in series for day in reasons if any(each.rule.days(day, day))}
        return cls(
            tuple(sorted(set(fixed) - off, key=_in_order)),
            tuple(each.without(reasons) for each in series),
            tuple(
                ListedDate(s, True, reasons[day_of(s, zone)]) for s in sorted(off, key=_in_order)
            ),
        )

    def spans(self, window: Window = ALWAYS) -> Iterator[Span]:
        """What overlaps `window`, in order and once each. It may be very long: take a slice."""
        fixed = (span for span in self.fixed if span.overlaps(window))
        merged = heapq.merge(fixed, *(each.spans(window) for each in self.series), key=_in_order)
        return (span for span, _ in groupby(merged))

    def listed(self, window: Window = ALWAYS) -> Iterator[ListedDate]:
        """As `spans`, with the dates that are called off in their places."""
        off = (each for each in self.cancelled if each.span.overlaps(window))
        on = map(ListedDate, self.spans(window))
        return heapq.merge(on, off, key=lambda each: _in_order(each.span))


def span_of(dated: Values, zone: tzinfo) -> Span:
    """A day with no time is stored as its midnight, with no end, and lasts all day."""
    start = _moment(dated["start_datetime"], zone)
    if dated["end_datetime"]:
        return Span(start, _moment(dated["end_datetime"], zone))
    local = start.astimezone(zone)
    return Span(start, _utc(local.date(), END_OF_DAY, zone) if local.time() == time.min else None)


def day_of(span: Span, zone: tzinfo) -> date:
    return span.start.astimezone(zone).date()


def cancelled_days(schedule: Values) -> dict[date, Any]:
    """Each day that is called off, with its reason if it has one."""
    listed = schedule.get("cancelled_dates") or ()
    return {date.fromisoformat(each["date"]): each.get("reason") for each in listed}


def _cut_at(period: Span, days: Collection[date], zone: tzinfo) -> Iterator[Span]:
    """A period of several days, in pieces such that each of `days` is one."""
    finish = period.finish.astimezone(zone)
    first, last = day_of(period, zone), finish.date() - DAY * (finish.time() < DAWN)
    start = period.start
    for day in sorted({cut for off in days for cut in (off, off + DAY) if first < cut <= last}):
        yield Span(start, _utc(day - DAY, END_OF_DAY, zone))
        start = _utc(day, time.min, zone)
    yield Span(start, period.end)


def _utc(day: date, clock: time, zone: tzinfo) -> datetime:
    return datetime.combine(day, clock, zone).astimezone(UTC)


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
