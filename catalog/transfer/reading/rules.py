"""iCalendar's repeat rules: kept as rules where ours can say the same, else as lists of dates."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from itertools import groupby, islice
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from icalendar import vRecur

from catalog.dates.recurrence import LAST_DAY, WEEKDAY_CODES, Rule, Weekday
from catalog.dates.timetable import DAY, PERIOD_DAYS, Span
from catalog.models.schedules import MAX_COUNT
from unpli.core.tables import CellError
from unpli.core.tables.report import quoted

#: A rule that must be listed is followed this far, and for `MAX_COUNT` dates.
LISTED_YEARS = 30


@dataclass(frozen=True)
class RuleParts:
    frequency: str
    interval: int = 1
    count: int | None = None
    until: date | None = None
    weekdays: tuple[Weekday, ...] = ()
    month_days: tuple[int, ...] = ()
    months: tuple[int, ...] = ()
    positions: tuple[int, ...] = ()
    year_days: tuple[int, ...] = ()
    weeks: tuple[int, ...] = ()
    week_start: int = 0

    @property
    def is_endless(self) -> bool:
        return not (self.count or self.until)


def parse_rule(text: str) -> RuleParts:
    try:
        parts = vRecur.from_ical(text.strip("; "))
        numbers = {name: tuple(map(int, parts.get(name, ()))) for name in _NUMBERED}
        rule = RuleParts(
            parts["FREQ"][0].lower(),
            (*numbers["INTERVAL"], 1)[0],
            (*numbers["COUNT"], None)[0],
            parts.get("UNTIL", [None])[0],
            tuple(map(Weekday.parse, parts.get("BYDAY", ()))),
            numbers["BYMONTHDAY"],
            numbers["BYMONTH"],
            numbers["BYSETPOS"],
            numbers["BYYEARDAY"],
            numbers["BYWEEKNO"],
            WEEKDAY_CODES.index(parts.get("WKST", ["MO"])[0].upper()),
        )
    except (ValueError, KeyError, TypeError, IndexError):
        rule = None
    if rule is None or not _is_sound(rule):
        raise CellError(_("%s is not a valid repeat rule.") % quoted(text))
    times = (parts.get(name, ()) for name in ("BYHOUR", "BYMINUTE", "BYSECOND"))
    if rule.frequency not in PERIOD_DAYS or any(len(values) > 1 for values in times):
        raise CellError(_("%s repeats within a day, which cannot be kept.") % quoted(text))
    is_nth = len(rule.positions) == len(rule.weekdays) == 1 and not rule.weekdays[0].nth
    is_by_month = rule.frequency == "monthly" or (rule.frequency, len(rule.months)) == ("yearly", 1)
    if is_nth and is_by_month and not rule.month_days and abs(rule.positions[0]) <= 5:
        # Outlook's way to say "the second Sunday".
        weekday = rule.weekdays[0]._replace(nth=rule.positions[0])
        return replace(rule, weekdays=(weekday,), positions=())
    return rule


_NUMBERED = ("INTERVAL", "COUNT", "BYMONTHDAY", "BYMONTH", "BYSETPOS", "BYYEARDAY", "BYWEEKNO")


def _is_sound(rule: RuleParts) -> bool:
    return (
        1 <= rule.interval <= MAX_COUNT
        and (rule.count is None or 1 <= rule.count < 2**31)
        and (rule.until is None or (isinstance(rule.until, date) and rule.until.year > 1))
        and all(1 <= month <= 12 for month in rule.months)
        and all((*rule.positions, *rule.month_days, *rule.year_days, *rule.weeks))
    )


@dataclass(frozen=True)
class Repeating:
    """A rule with its first date, whose `start` is in the zone that the rule counts in."""

    parts: RuleParts
    start: datetime
    length: timedelta | None
    #: Days in the zone of `start`.
    except_days: Collection[date] = ()

    @property
    def last_day(self) -> date:
        until = self.parts.until
        if until is None or until.year >= LAST_DAY.year:
            return LAST_DAY
        if not isinstance(until, datetime):
            return until
        until = until.astimezone(self.start.tzinfo) if until.tzinfo else until
        return until.date() - DAY * (until.time() < self.start.time())

    @property
    def rule(self) -> Rule:
        parts = self.parts
        return Rule(
            *(self.start.date(), parts.frequency, parts.interval, parts.count, self.last_day),
            *(parts.weekdays, parts.month_days, parts.months),
        )

    @property
    def is_ours(self) -> bool:
        """Whether a recurrence of the catalogue gives the same days, each as long."""
        parts = self.parts
        is_week_split = parts.frequency == "weekly" and parts.interval > 1 and parts.week_start
        days = {self.start.weekday(), *(weekday.day for weekday in parts.weekdays)}
        has_one_a_period = len(parts.weekdays) < 2 and len(parts.month_days) < 2
        gap = DAY * (PERIOD_DAYS[parts.frequency] if has_one_a_period else 1)
        return not (
            parts.positions
            or parts.year_days
            or parts.weeks
            or (is_week_split and min(days) < parts.week_start <= max(days))
            or (self.length or gap) > gap
        )

    @property
    def keeps_local_time(self) -> bool:
        """Whether its zone changes its clocks with ours, and it starts on the same day here."""
        zone = timezone.get_default_timezone()
        year = (self.start + timedelta(weeks=week) for week in range(53))
        shifts = {moment.astimezone(zone).time() for moment in year}
        is_same_day = self.start.astimezone(zone).date() == self.start.date()
        return self.start.tzinfo == zone or (len(shifts) == 1 and is_same_day)

    def recurrence(self) -> dict[str, Any]:
        """As the API writes it. The first date counts even where the rule does not give it."""
        rule = self.rule
        count = rule.count and rule.count - (not self.starts_on_rule)
        is_count_kept = count and count <= MAX_COUNT and rule.last_day == LAST_DAY
        last_day = rule.last_day
        if count is not None and not is_count_kept:
            limit = min(last_day, rule.first_day + timedelta(days=366 * LISTED_YEARS))
            days = list(replace(rule, count=count).days(until=limit))
            last_day = max(days, default=rule.first_day) if len(days) == count else last_day
        return {
            "frequency": rule.frequency,
            "interval": rule.interval,
            "count": count if is_count_kept else None,
            "until": last_day.isoformat() if last_day < LAST_DAY else None,
            "weekdays": list(map(str, rule.weekdays)),
            "month_days": list(rule.month_days),
            "months": list(rule.months),
            "except_dates": sorted(day.isoformat() for day in self.except_days),
        }

    @property
    def starts_on_rule(self) -> bool:
        return any(self.rule.days(until=self.start.date()))

    def span_on(self, day: date) -> Span:
        start = datetime.combine(day, self.start.timetz())
        end = None if self.length is None else (start + self.length).astimezone(UTC)
        return Span(start.astimezone(UTC), end and max(end, start.astimezone(UTC)))

    def listed(self) -> tuple[list[Span], bool]:
        """Its dates, and whether they are all of them."""
        first = self.start.date()
        limit = min(self.last_day, first + timedelta(days=366 * LISTED_YEARS))
        later = (day for day in self._days(limit) if first < day <= limit)
        days = [first, *islice(later, min(self.parts.count or MAX_COUNT + 1, MAX_COUNT + 1) - 1)]
        is_whole = len(days) == self.parts.count or limit == self.last_day
        spans = [self.span_on(day) for day in days[:MAX_COUNT] if day not in self.except_days]
        return spans, is_whole and len(days) <= MAX_COUNT

    def _days(self, limit: date) -> Iterator[date]:
        parts, first = self.parts, self.start.date()
        rule = replace(self.rule, interval=1, count=None, last_day=LAST_DAY)
        if (parts.year_days or parts.weeks) and not (parts.weekdays or parts.month_days):
            every = [first.weekday()] if parts.weeks else range(7)
            rule = replace(rule, weekdays=tuple(map(Weekday, every)))
        if parts.positions:  # They count from the start of the period, not from the first date.
            rule = replace(rule, first_day=min(first, date(first.year - 1, 12, 1)))
        days = filter(self._is_in_year, rule.days(until=min(limit + 366 * DAY, LAST_DAY)))
        for number, group in groupby(days, self._period_of):
            if (number - self._period_of(first)) % parts.interval == 0:
                own = list(group)
                chosen = {own[n - (n > 0)] for n in parts.positions if abs(n) <= len(own)}
                yield from sorted(chosen) if parts.positions else own

    def _period_of(self, day: date) -> int:
        return {
            "daily": day.toordinal(),
            "weekly": (day.toordinal() - 1 - self.parts.week_start) // 7,
            "monthly": day.year * 12 + day.month,
            "yearly": day.year,
        }[self.parts.frequency]

    def _is_in_year(self, day: date) -> bool:
        parts, end = self.parts, date(day.year, 12, 31)
        numbers = {day.timetuple().tm_yday, (day - end).days - 1}
        week = day.isocalendar()
        weeks = {week.week, week.week - date(week.year, 12, 28).isocalendar().week - 1}
        return bool(
            (not parts.year_days or numbers & set(parts.year_days))
            and (not parts.weeks or weeks & set(parts.weeks))
        )


def occurrence(span: Span) -> dict[str, Any]:
    return {
        "start_datetime": span.start.isoformat(),
        "end_datetime": span.end and span.end.isoformat(),
    }


def rest_for(repeating: Repeating) -> tuple[dict[str, list[Any]], str | None]:
    """The rules and dates that a schedule needs for it, and what was lost on the way."""
    is_ours, doubt = repeating.is_ours, None
    if is_ours and not repeating.keeps_local_time:
        local = repeating.start.astimezone(timezone.get_default_timezone())
        if is_ours := repeating.parts.is_endless and local.date() == repeating.start.date():
            doubt = _("The rule is in another time zone, and was kept at %s local time.")
            doubt %= f"{local:%H:%M}"
    first = repeating.start.date()
    if is_ours and _has_a_date(repeating):
        is_extra = not (repeating.starts_on_rule or first in repeating.except_days)
        extra = [occurrence(repeating.span_on(first))] if is_extra else []
        return {"recurrences": [repeating.recurrence()], "event_occurrences": extra}, doubt
    spans, is_whole = repeating.listed()
    if not is_whole and spans:
        doubt = _("The rule was kept as a list of dates, which ends on %s.")
        doubt %= f"{spans[-1].start:%d/%m/%Y}"
    return {"recurrences": [], "event_occurrences": list(map(occurrence, spans))}, doubt


def _has_a_date(repeating: Repeating) -> bool:
    rule = replace(repeating.rule, except_days=frozenset(repeating.except_days))
    if rule.count and not repeating.starts_on_rule:
        rule = replace(rule, count=rule.count - 1)
    return any(rule.days(until=rule.first_day + timedelta(days=366 * LISTED_YEARS)))
