"""How a column spells its dates and numbers, as far as its own cells prove it."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from unpli.core.tables.date_order import Decision, Evidence, Order, decide
from unpli.core.tables.grids import StoredNumber
from unpli.core.tables.months import MONTH_NAME

# A mark is surely decimal unless one to three digits lead it and exactly three follow.
_DECIMAL_MARK = re.compile(r"([.,])(?:\d{1,2}|\d{4,})\D*$|(?:\d{4}|^\D*0)([.,])\d+\D*$")
_BARE_DAYS = re.compile(rf"(?!.*\d ?{MONTH_NAME})\D*\d\d?(?: e \d\d?|-\d\d?)?")


class Style:
    """Looks at a column, then at the file's other columns of its kind, and only when asked."""

    def __init__(
        self,
        cells: Sequence[str] = (),
        heading: str = "",
        similar: Sequence[Sequence[str]] = (),
        *,
        preamble: Sequence[str] = (),
        is_log: bool = False,
        date_order: Order | None = None,
    ) -> None:
        """`is_log` says that the rows are in order of time. `date_order` settles the question."""
        self.heading = heading
        self._columns = [cells, *similar]
        self._preamble = preamble
        self._is_log = is_log
        self._dates = Decision(date_order, Evidence.CALLER) if date_order else None

    @property
    def dates(self) -> Decision:
        if self._dates is None:
            self._dates = decide(self._columns, [self.heading, *self._preamble], self._is_log)
        return self._dates

    @property
    def month_first(self) -> bool:
        return self.dates.order is Order.MONTH_FIRST

    @month_first.setter
    def month_first(self, is_so: bool) -> None:
        self._dates = Decision(Order.MONTH_FIRST if is_so else Order.DAY_FIRST, Evidence.CALLER)

    @property
    def read_month_first(self) -> bool:
        """Whether a date has been read month first because the cells allow nothing else."""
        return self._dates == Decision(Order.MONTH_FIRST, Evidence.CELLS)

    @cached_property
    def has_bare_days(self) -> bool:
        """Whether it often has a day with no month, so that `5/6` may be two days."""
        filled = list(filter(None, self._columns[0]))
        return 3 * sum(bool(_BARE_DAYS.fullmatch(cell.lower())) for cell in filled) >= len(filled)

    @cached_property
    def decimal_mark(self) -> str | None:
        verdicts = (sum(map(_decimal_comma_vote, set(cells))) for cells in self._columns)
        votes = next(filter(None, verdicts), 0)
        return None if votes == 0 else "," if votes > 0 else "."


Parser = Callable[[str, Style], Any]


def _decimal_comma_vote(cell: str) -> int:
    match = None if isinstance(cell, StoredNumber) else _DECIMAL_MARK.search(cell[:60])
    if not match:
        return 0
    return 1 if (match[1] or match[2]) == "," else -1
