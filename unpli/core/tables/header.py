"""Finding a table in a file: its sheet or separator, its header, and the lines that are rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from django.utils.translation import gettext as _

from unpli.core.tables import limits
from unpli.core.tables.columns import TIER, Column, Matcher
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
# A code fence, or a line drawn across the table.
_RULE = re.compile(r"```\w*|[-=_*:~ ]{3,}")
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
    #: The two lines that the headings were joined from, if they were.
    own_lines: Sequence[list[str]] = ()

    @property
    def score(self) -> tuple[int, bool, int]:
        # A record with a cell that reads like a heading must not outrank the real header above
        # it, even when that lacks a required column.
        weight = len(self.fields) * (1 if self.missing else 4)
        # Where nothing is recognised, the widest line is the likeliest header to show.
        width = sum(map(bool, self.headings)) if self.missing else 0
        return weight, not self.missing, width


def find_headers(
    grids: Sequence[Grid],
    matcher: Matcher,
    needs: Sequence[Sequence[str]],
    report: Report,
    is_laid_out: bool = False,
) -> list[Header]:
    """The line that names most fields. Each of `needs` is a set of fields, one of them needed.

    In a file laid out for people it may be two lines, and each sheet with such a header is read.
    """
    headers: list[Header] = []
    depth = limits.MAX_PREAMBLE_ROWS
    for grid in grids:
        if header := _best_line(grid, matcher, needs, is_laid_out, depth):
            headers.append(header)
            # With a plain header at one separator, the others need not be searched far.
            if is_laid_out and not (grid.sheet or header.missing) and len(header.fields) > 3:
                depth = min(depth, header.line + LOOK_AHEAD_ROWS)
    usable = [each for each in headers if not (each.missing or each.grid.is_last_resort)]
    if usable:
        headers = [each for each in headers if not each.grid.is_last_resort]
    if (best := max(headers, key=lambda header: header.score, default=None)) is None:
        return []
    others = [each for each in usable if each is not best and each.grid.sheet]
    alike = [each for each in others if is_laid_out and not best.missing and _is_like(each, best)]
    for other in others:
        if other not in alike:
            message = _(
                "Only the sheet “%(read)s” was read: import “%(other)s” as a file of its own."
            )
            read = "”, “".join(each.grid.sheet for each in (best, *alike))
            report.warn(None, None, message % {"read": read, "other": other.grid.sheet})
    return [each for each in headers if each is best or each in alike]


def _is_like(one: Header, other: Header) -> bool:
    first, second = ({fold(name) for name in each.headings if name} for each in (one, other))
    has_same_fields = sorted(one.fields.values()) == sorted(other.fields.values())
    return 2 * len(first & second) > len(first | second) or (
        has_same_fields and len(one.fields) > 2
    )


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
            if number < header.line - len(header.own_lines[1:]) and any(cells):
                preamble.append(" ".join(filter(None, cells)))
            continue
        if not any(cells):
            continue
        cells += [""] * (width - len(cells))
        own = [cells[position] for position in headed]
        if list(map(fold, own[:1])) == folded[:1] and list(map(fold, own)) == folded:
            continue
        if _RULE.fullmatch("".join(cells)) or cells[:width] in header.own_lines:
            continue
        if not any(own):
            message = _("%s is under no heading, and is left out.")
            report.warn(number, None, message % quoted(next(filter(None, cells))))
            continue
        if _is_summary(cells, len(headed)):
            report.warn(number, None, _("This line is a total or a note, and is left out."))
            continue
        if extra := next(filter(None, cells[width:]), None):
            message = _("%s lies beyond the last heading: check that the cells have not shifted.")
            report.warn(number, header.headings[headed[-1]], message % quoted(extra))
        yield number, cells


def _best_line(
    grid: Grid, matcher: Matcher, needs: Sequence[Sequence[str]], may_be_two: bool, depth: int
) -> Header | None:
    def header_of(number: int, headings: list[str], *own_lines: list[str]) -> Header:
        fields = matcher.match(headings[: limits.MAX_COLUMNS])
        missing = [need for need in needs if not set(need) & set(fields.values())]
        return Header(grid, number, headings, fields, missing, own_lines)

    best = above = None
    for number, cells in islice(grid.lines(), depth):
        if best and not best.missing and number > best.line + LOOK_AHEAD_ROWS:
            break
        if not any(cells):
            continue
        found = [header := header_of(number, cells)]
        if may_be_two and above and above.line == number - 1 and _are_tiers(above.headings, cells):
            width = max(len(above.headings), len(cells))
            upper, lower = (
                [*each, *[""] * (width - len(each))] for each in (above.headings, cells)
            )
            found.append(header_of(number, list(_joined(upper, lower)), upper, lower))
        best, above = max(filter(None, [best, *found]), key=lambda each: each.score), header
        if number == 0:
            break  # JSON's keys are its header.
    if best and best.fields:
        limits.check_column_count(sum(map(bool, best.headings)))
    return best


def _are_tiers(upper: list[str], lower: list[str]) -> bool:
    """The lower line has only words, and some are under a heading that spans several columns."""
    spans = any(cell and not top for top, cell in zip_longest(upper, lower))
    has_figures = any(cell[:1].isdigit() for cell in lower)
    return spans and sum(map(bool, upper)) > 1 and not has_figures


def _joined(upper: list[str], lower: list[str]) -> Iterator[str]:
    group = ""
    for top, cell in zip(upper, lower, strict=True):
        group = top or (group if cell else "")
        yield TIER.join(dict.fromkeys(filter(None, (group, cell))))


def _is_summary(cells: list[str], width: int) -> bool:
    first, *others = filter(None, cells)
    if _TOTAL.match(first):
        return width > 1 and all(_FIGURE.fullmatch(cell) for cell in others)
    return not others and width > 1 and bool(_FOOTNOTE.match(first))
