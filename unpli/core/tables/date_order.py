"""Whether a column's `03/04/25` starts with the day, the month or the year."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto
from itertools import groupby, pairwise

from unpli.core.tables.months import MONTH_NAME

#: The three numbers of a date, as they are written.
Numbers = tuple[str, str, str]

# A fourth number makes it a list of days, as in 12/13/08/2027.
_NUMERIC_DATE = re.compile(
    r"(?<![\d/.:-])(\d\d?) ?([/.-]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)(?!\d|\2\d\d?\2|\2\d{4})"
)
_NAMED_MONTH = re.compile(rf"(?<![a-z]){MONTH_NAME}")


class Order(Enum):
    """Each value gives the positions of the year, the month and the day."""

    DAY_FIRST = (2, 1, 0)
    MONTH_FIRST = (2, 0, 1)
    YEAR_FIRST = (0, 1, 2)

    def read(self, numbers: Numbers) -> date | None:
        year, month, day = (numbers[position] for position in self.value)
        try:
            return date(full_year(year), int(month), int(day))
        except ValueError:
            return None


class Evidence(Enum):
    CALLER = auto()
    #: More of the dates exist in this order than with day and month swapped.
    CELLS = auto()
    #: The file states a format, such as `mm/dd/yyyy`.
    FORMAT = auto()
    #: In this order, a log's dates follow one another day by day.
    SEQUENCE = auto()
    NONE = auto()


@dataclass(frozen=True)
class Decision:
    order: Order
    evidence: Evidence


_FORMATS = {
    Order.DAY_FIRST: re.compile(r"\b(dd?|gg?)[/.-]mm?[/.-](yy|aa)", re.IGNORECASE),
    Order.MONTH_FIRST: re.compile(r"\bmm?[/.-](dd?|gg?)[/.-](yy|aa)", re.IGNORECASE),
    Order.YEAR_FIRST: re.compile(r"\b(yy|aa)[/.-]mm?[/.-](dd?|gg?)\b", re.IGNORECASE),
}


def decide(columns: Sequence[Sequence[str]], texts: Sequence[str], is_log: bool) -> Decision:
    """The order of the first of `columns`. The others speak only where its own cells do not.

    `texts` may state a format. In a log the rows are in order of time, forwards or backwards.
    """
    pooled = [cell for cells in columns for cell in cells]
    proved = next(filter(None, (_proved_by(each, is_log) for each in (*columns, pooled))), None)
    written = list(filter(None, map(numbers_in, columns[0])))
    possible = [proved] if proved else [Order.DAY_FIRST, Order.MONTH_FIRST]
    # Cells alone never prove the year first: a mistyped 45/06/27 would.
    if _readable(written, Order.YEAR_FIRST) >= _readable(written, possible[0]):
        possible.append(Order.YEAR_FIRST)
    if stated := _stated_in(texts, possible):
        found = Decision(stated, Evidence.FORMAT)
    elif is_log and (daily := _advancing_daily(written, possible)):
        found = Decision(daily, Evidence.SEQUENCE)
    else:
        found = Decision(possible[0], Evidence.NONE)
    return Decision(proved, Evidence.CELLS) if found.order is proved else found


def numbers_in(cell: str) -> Numbers | None:
    """The cell's first date in figures. `12/13/14 agosto` has none: it lists three days."""
    start = cell[:60]
    match = _NUMERIC_DATE.search(start)
    if not match or _NAMED_MONTH.search(start.lower()):
        return None
    return match[1], match[3], match[4]


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if year < 70 else 1900)


def _readable(written: Iterable[Numbers], order: Order) -> int:
    return sum(order.read(numbers) is not None for numbers in written)


def _proved_by(cells: Sequence[str], is_log: bool) -> Order | None:
    written = set(filter(None, map(numbers_in, set(cells))))
    lead = _readable(written, Order.MONTH_FIRST) - _readable(written, Order.DAY_FIRST)
    # One mistyped 12/13/2027 must not turn 5 June into 6 May. A logger makes no such slips.
    others = [n for n in written if int(n[0]) != int(n[1]) and Order.DAY_FIRST.read(n)]
    if lead == 1 and others and not is_log:
        return None
    return None if lead == 0 else Order.MONTH_FIRST if lead > 0 else Order.DAY_FIRST


def _stated_in(texts: Sequence[str], possible: Sequence[Order]) -> Order | None:
    stated = (order for text in texts for order in possible if _FORMATS[order].search(text))
    return next(stated, None)


def _advancing_daily(written: Sequence[Numbers], possible: Sequence[Order]) -> Order | None:
    """A logger does not jump a year at midnight, nor a month if it records all day long."""
    days = [numbers for numbers, _rows in groupby(written)]
    # With a row or two for each date, it may well be a check on the first of each month.
    is_dense = len(written) >= 2 * len(days)
    for order in possible:
        if order is not Order.MONTH_FIRST or is_dense:
            dates = filter(None, map(order.read, days))
            steps = [abs((later - earlier).days) for earlier, later in pairwise(dates)]
            if steps and 2 * steps.count(1) >= len(steps):
                return order
    return None
