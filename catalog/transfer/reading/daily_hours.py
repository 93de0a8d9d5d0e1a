"""What the hours of a row mean for its days: those of each day, or the two ends of a stretch."""

from datetime import date, datetime, timedelta
from itertools import islice

from django.utils.translation import gettext as _

from catalog.dates.ends import DAY, MINUTE
from catalog.models.schedules import MAX_CHILDREN
from catalog.transfer.reading.clock import HALF_DAY, HOUR, Hours
from catalog.transfer.reading.day_lists import Stretch
from unpli.core.tables import Row

#: Longer periods become a daily rule.
MAX_LISTED_DAYS = 31
_DAWN = 6 * HOUR


def is_each_day(row: Row, stretches: list[Stretch], hours: Hours) -> bool:
    """`dal 12 al 15 agosto` with `19-23` is four evenings."""
    if any(isinstance(day, datetime) for stretch in stretches for day in stretch):
        return False
    longest = max((last or first) - first for first, last in stretches)
    if longest <= timedelta() or hours.later:
        return longest > timedelta()
    if hours.end is None or hours.end - hours.start >= DAY - MINUTE:
        return False
    end = hours.end or DAY
    # `5-6 giugno` with `22-4` may be one night, and `18-12` a Friday evening to a Sunday noon.
    if end > hours.start or (end <= _DAWN and longest > DAY):
        return True
    message = _("Read as one stretch. For the same hours each day, add “tutti i giorni”.")
    row.warn("start_date", message)
    return False


def each_day(stretches: list[Stretch]) -> list[date]:
    """Stops one past what a schedule can hold, which is then refused with the reason."""
    days = (
        first + DAY * offset
        for first, last in stretches
        for offset in range(((last or first) - first).days + 1)
    )
    return list(islice(days, MAX_CHILDREN["event_occurrences"] + 1))


def checked(row: Row, hours: Hours, is_one_cell: bool) -> Hours:
    """Warns of an end that may be meant for the afternoon, and keeps a midnight on its day."""
    start, end = hours.start, hours.end
    if start == DAY and end is None:
        # Stored as it is, it would be the whole of the next day.
        row.warn("start_time", _("A start at midnight is kept as 23:59 of that day."))
        return Hours(DAY - MINUTE)
    # A feast from 10:00 to 02:00 is common in a register, which has a column for each.
    if end and end < start < end + HALF_DAY and (is_one_cell or end > 4 * HOUR):
        message = _("It ends at %(time)s on the next day. If that is wrong, write %(other)s.")
        times = {"time": _shown(end), "other": _shown(end + HALF_DAY)}
        row.warn("start_time" if is_one_cell else "end_time", message % times)
    return hours


def _shown(since_midnight: timedelta) -> str:
    return f"{since_midnight // HOUR % 24:02}:{since_midnight // MINUTE % 60:02}"
