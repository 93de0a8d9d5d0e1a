"""Finding a table in a file: its sheet or separator, its header, and the lines that are rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from django.utils.translation import gettext as _

from unpli.core.tables import limits
from unpli.core.tables.columns import Column, Matcher
from unpli.core.tables.grids import Grid, Line
from unpli.core.tables.report import FileRefused, Report, quoted
from unpli.core.text import fold

# A title can look like a header, so the search goes on for a while after the first one.
LOOK_AHEAD_ROWS = 60

_TOTAL = re.compile(r"(sub|grand )?(total[ei]?|tot\.|somma)( [a-z]+)?:?[ \d.,]*$", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"(fonte|source|not[ae]|n\.b\.) ?:|# |\* |(dati )?(aggiornat|esportat|generat)[oi] (al|il|da)"
    r"|(exported|generated) (on|by|at)|\(?\d+ (righe|rows|record)",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[\d\s.,'€%+-]*")


class HeaderNotFound(FileRefused):
    """Carries the likeliest headings, so that a page can ask which field each one is."""

    def __init__(self, message: str, report: Report) -> None:
        super().__init__(message)
        self.columns, self.samples = report.columns, report.samples


@dataclass(frozen=True)
class Header:
    grid: Grid
    line: int
    headings: list[str]
    fields: dict[int, str]
    missing: list[Sequence[str]]

    @property
    def score(self) -> tuple[int, bool, int]:
        # A record with a cell that reads like a heading must not outrank the real header above
        # it, even when that lacks a required column.
        weight = len(self.fields) * (1 if self.missing else 4)
        # Where nothing is recognised, the widest line is the likeliest header to show.
        width = sum(map(bool, self.headings)) if self.missing else 0
        return weight, not self.missing, width


def find_header(
    grids: Sequence[Grid], matcher: Matcher, needs: Sequence[Sequence[str]], report: Report
) -> Header | None:
    """The line that names most fields. Each of `needs` is a set of fields, one of them needed."""
    headers = [header for grid in grids if (header := _best_line(grid, matcher, needs))]
    best = max(headers, key=lambda header: header.score, default=None)
    for other in headers:
        if best and other is not best and other.grid.sheet and not other.missing:
            report.warn(
                None,
                None,
                _("Only the sheet “%(read)s” was read: import “%(other)s” as a file of its own.")
                % {"read": best.grid.sheet, "other": other.grid.sheet},
            )
    return best


def explain_missing(header: Header, columns: Sequence[Column]) -> str:
    names = {column.field: [column.field, *column.synonyms[:3]] for column in columns}
    needed = [
        " / ".join(name for field in need for name in names[field]) for need in header.missing
    ]
    found = [quoted(heading) for heading in header.headings if heading]
    return _(
        "No usable header was found. Headings found: %(found)s. Needed: %(needed)s. "
        "Rename a column, or say which field it holds."
    ) % {"found": ", ".join(found[:40]), "needed": "; ".join(needed)}


def body(header: Header, preamble: list[str], report: Report) -> Iterator[Line]:
    """The lines that are rows. Those above the header are added to `preamble`."""
    headed = [position for position, heading in enumerate(header.headings) if heading]
    folded = [fold(header.headings[position]) for position in headed]
    width = len(header.headings)
    for number, cells in header.grid.lines():
        if number <= header.line:
            if number < header.line and any(cells):
                preamble.append(" ".join(filter(None, cells)))
            continue
        if not any(cells):
            continue
        cells += [""] * (width - len(cells))
        own = [cells[position] for position in headed]
        if not any(own) or (fold(own[0]) == folded[0] and list(map(fold, own)) == folded):
            continue
        if _is_summary(cells, len(headed)):
            report.warn(number, None, _("This line is a total or a note, and is left out."))
            continue
        if extra := next(filter(None, cells[width:]), None):
            message = _("%s lies beyond the last heading: check that the cells have not shifted.")
            report.warn(number, header.headings[headed[-1]], message % quoted(extra))
        yield number, cells


def _best_line(grid: Grid, matcher: Matcher, needs: Sequence[Sequence[str]]) -> Header | None:
    best = None
    for number, cells in islice(grid.lines(), limits.MAX_PREAMBLE_ROWS):
        if best and not best.missing and number > best.line + LOOK_AHEAD_ROWS:
            break
        if not any(cells):
            continue
        headings = cells[: limits.MAX_COLUMNS]
        fields = matcher.match(headings)
        missing = [need for need in needs if not set(need) & set(fields.values())]
        header = Header(grid, number, headings, fields, missing)
        if best is None or header.score > best.score:
            best = header
        if number == 0:
            break  # JSON's keys are its header.
    return best


def _is_summary(cells: list[str], width: int) -> bool:
    first, *others = filter(None, cells)
    if _TOTAL.match(first):
        return width > 1 and all(_FIGURE.fullmatch(cell) for cell in others)
    return not others and width > 1 and bool(_FOOTNOTE.match(first))
