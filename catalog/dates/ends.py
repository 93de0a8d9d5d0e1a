"""What a schedule's end means beside a rule: the end of the first date, or of the season.

All of it is in wall-clock time, with no zone.
"""

from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import NamedTuple

from catalog.dates.recurrence import LAST_DAY, Rule

DAY, MINUTE, SECOND = timedelta(days=1), timedelta(minutes=1), timedelta(seconds=1)
#: A whole day runs from midnight to this.
END_OF_DAY = time(23, 59, 59)
#: A period that ends before this hour ends with the night of the day before.
DAWN = time(6)


class Hours(NamedTuple):
    """What a rule says of each of its dates."""

    start: time
    end: time | None = None
    minutes: int | None = None

    @property
    def length(self) -> timedelta | None:
        if self.minutes:
            length = self.minutes * MINUTE
        elif self.end is None:
            return None
        elif self.start == self.end == time.min:  # 00:00 to 24:00
            length = DAY
        else:
            return (_at(date.min, self.end) - _at(date.min, self.start)) % DAY
        is_whole_days = self.start == time.min and not length % DAY
        return length - SECOND * is_whole_days

    def agree_with(self, start: datetime, end: datetime) -> bool:
        if self.minutes:
            ends_alike = abs(end - start - self.minutes * MINUTE) <= SECOND
        else:
            is_midnight = self.end == time.min and end.time() == END_OF_DAY
            ends_alike = self.end in (None, end.time()) or is_midnight
        return self.start == start.time() and ends_alike


class Extent(NamedTuple):
    #: Of each date. With none, a date is an instant or, at midnight, the whole day.
    length: timedelta | None
    #: No date starts after it.
    last_day: date = LAST_DAY


def extent_of(rule: Rule, hours: Hours, start: datetime, end: datetime | None) -> Extent:
    """`rule` has no count, last day or exception: those do not change what the end means."""
    if end is None:
        return Extent(hours.length)
    starts = [_at(day, hours.start) for day in islice(rule.days(until=end.date()), 2)]
    is_first_date = starts[:1] == [start] and hours.agree_with(start, end)
    if is_first_date and (hours.minutes or all(end <= second for second in starts[1:])):
        is_stated = hours.length is not None and abs(end - start - hours.length) <= SECOND
        return Extent(hours.length if is_stated else end - start)
    last_day = end.date() - DAY * (time.min < end.time() < hours.start)
    # Thursday 21:00 to 01:00, on Saturdays, is no season either: it only gives the hours.
    is_one_night = end - start < DAY and not any(each.date() <= last_day for each in starts)
    if end.date() > start.date() and not is_one_night:
        length = _length_in_season(hours, start, end) if hours.length is None else hours.length
        return Extent(length, last_day)
    if hours.length is not None:
        return Extent(hours.length)
    return Extent(max(end - _at(start.date(), hours.start), timedelta()))


def _length_in_season(hours: Hours, start: datetime, end: datetime) -> timedelta | None:
    """A season from one day at 19:00 to another at 23:00 has those hours on each of its dates."""
    opens, closes = start.time(), end.time()
    if opens != hours.start or {opens, closes} & {time.min, END_OF_DAY}:
        return None
    return Hours(opens, closes).length if opens < closes or closes < min(opens, DAWN) else None


def minutes_stating(start: time, length: timedelta) -> int | None:
    """The `Hours.minutes` that give exactly `length`, if any do."""
    minutes = round(length / MINUTE)
    return minutes if Hours(start, minutes=minutes).length == length else None


def _at(day: date, clock: time) -> datetime:
    return datetime.combine(day, clock)
