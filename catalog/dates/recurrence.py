"""The days that a repeating rule gives, with the meanings of RFC 5545.

Unlike dateutil, it jumps straight to the period asked for, and always comes to an end.
"""

import calendar
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import islice
from typing import NamedTuple

from unpli.core.moments import LAST_YEAR

LAST_DAY = date(LAST_YEAR, 12, 31)
WEEKDAY_CODES = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")

_WEEKDAY = re.compile(rf"([+-]?[1-9][0-9]?)?({'|'.join(WEEKDAY_CODES)})")


class Weekday(NamedTuple):
    #: Monday is 0.
    day: int
    #: Which of the month's, or year's: -1 is the last, 0 is every one.
    nth: int = 0

    @classmethod
    def parse(cls, text: str) -> "Weekday":
        """From `SU` or `-1SA`."""
        if not (match := _WEEKDAY.fullmatch(text.strip().upper())):
            raise ValueError(text)
        return cls(WEEKDAY_CODES.index(match[2]), int(match[1] or 0))

    def __str__(self) -> str:
        return f"{self.nth or ''}{WEEKDAY_CODES[self.day]}"


@dataclass(frozen=True)
class Rule:
    first_day: date
    frequency: str
    interval: int = 1
    count: int | None = None
    last_day: date = LAST_DAY
    weekdays: tuple[Weekday, ...] = ()
    month_days: tuple[int, ...] = ()
    months: tuple[int, ...] = ()
    except_days: frozenset[date] = frozenset()

    def days(self, since: date = date.min, until: date = LAST_DAY) -> Iterator[date]:
        """The days from `since` to `until`, both included. An excepted day still counts."""
        start = self.first_day if self.count else max(since, self.first_day)
        days = islice(self._matches(start, min(until, self.last_day)), self.count)
        return (day for day in days if day >= since and day not in self.except_days)

    def _matches(self, start: date, end: date) -> Iterator[date]:
        period = self._period_of(start)
        period += -(period - self._period_of(self.first_day)) % self.interval
        for number in range(period, self._period_of(end) + 1, self.interval):
            yield from (
                day for day in self._days_of(number) if start <= day <= end and self._has(day)
            )

    def _period_of(self, day: date) -> int:
        match self.frequency:
            case "daily":
                return day.toordinal()
            case "weekly":
                return (day.toordinal() - 1) // 7  # Day 1 was a Monday.
            case "monthly":
                return day.year * 12 + day.month - 1
        return day.year

    def _days_of(self, period: int) -> Iterator[date]:
        match self.frequency:
            case "daily":
                yield date.fromordinal(period)
            case "weekly":
                yield from map(date.fromordinal, range(period * 7 + 1, period * 7 + 8))
            case "monthly":
                yield from _days_of_month(period // 12, period % 12 + 1)
            case _:
                usual = range(1, 13) if self.weekdays or self.month_days else [self.first_day.month]
                for month in sorted(self.months or usual):
                    yield from _days_of_month(period, month)

    def _has(self, day: date) -> bool:
        if self.months and day.month not in self.months:
            return False
        if self.month_days and not _is_month_day(day, self.month_days):
            return False
        if self.weekdays:
            return any(self._is_weekday(day, weekday) for weekday in self.weekdays)
        if self.month_days or self.frequency == "daily":
            return True
        if self.frequency == "weekly":
            return day.weekday() == self.first_day.weekday()
        return day.day == self.first_day.day

    def _is_weekday(self, day: date, weekday: Weekday) -> bool:
        if day.weekday() != weekday.day or not weekday.nth:
            return day.weekday() == weekday.day
        if self.frequency == "yearly" and not self.months:
            first, last = date(day.year, 1, 1), date(day.year, 12, 31)
        else:
            first, last = day.replace(day=1), day.replace(day=_month_length(day.year, day.month))
        week = timedelta(weeks=1)
        return weekday.nth in ((day - first) // week + 1, -((last - day) // week + 1))


def _month_length(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1]


def _days_of_month(year: int, month: int) -> Iterator[date]:
    return (date(year, month, day) for day in range(1, _month_length(year, month) + 1))


def _is_month_day(day: date, numbers: tuple[int, ...]) -> bool:
    """-1 is the month's last day."""
    return day.day in numbers or day.day - _month_length(day.year, day.month) - 1 in numbers
