"""How a column spells its dates and numbers, as far as its own cells prove it."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from unpli.core.tables.grids import StoredNumber

_NUMERIC_DATE = re.compile(r"(?<![\d/.:-])(\d{1,2}) ?([/.-]) ?(\d{1,2}) ?\2 ?\d{2}")
_MONTH_FIRST_HEADING = re.compile(r"\bmm?[/.-](dd?|gg?)[/.-](yy|aa)", re.IGNORECASE)
# A mark is surely decimal unless one to three digits lead it and exactly three follow.
_DECIMAL_MARK = re.compile(r"([.,])(?:\d{1,2}|\d{4,})\D*$|(?:\d{4}|^\D*0)([.,])\d+\D*$")


class Style:
    """Looks at a column, then at the file's other columns of its kind, and only when asked."""

    def __init__(
        self,
        cells: Sequence[str] = (),
        heading: str = "",
        similar: Sequence[Sequence[str]] = (),
    ) -> None:
        self.heading = heading
        self._columns = [cells, *similar]
        self.read_month_first = False

    @cached_property
    def month_first(self) -> bool:
        votes = self._first_verdict(_month_first_vote)
        self.read_month_first = votes > 0
        return votes > 0 if votes else bool(_MONTH_FIRST_HEADING.search(self.heading))

    @cached_property
    def decimal_mark(self) -> str | None:
        votes = self._first_verdict(_decimal_comma_vote)
        return None if votes == 0 else "," if votes > 0 else "."

    def _first_verdict(self, vote: Callable[[str], int]) -> int:
        verdicts = (sum(map(vote, set(cells))) for cells in self._columns)
        return next((verdict for verdict in verdicts if verdict), 0)


Parser = Callable[[str, Style], Any]


def _month_first_vote(cell: str) -> int:
    match = _NUMERIC_DATE.search(cell[:60])
    if not match:
        return 0
    first, second = int(match[1]), int(match[3])
    return (first <= 12 < second <= 31) - (second <= 12 < first <= 31)


def _decimal_comma_vote(cell: str) -> int:
    match = None if isinstance(cell, StoredNumber) else _DECIMAL_MARK.search(cell[:60])
    if not match:
        return 0
    return 1 if (match[1] or match[2]) == "," else -1
