"""A table's rows as people lay them out: on several sheets, under titles, with ditto marks."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from unpli.core.markup import unescaped
from unpli.core.tables import limits
from unpli.core.tables.header import Header, body
from unpli.core.tables.months import MONTH_NAME, WEEKDAY_NAME
from unpli.core.tables.report import Report, quoted
from unpli.core.text import fold

_DITTO = frozenset(
    {'"', '""', '" "', "''", "〃", "”", "“", "″", "„", "»", '-"-'}
    | {"idem", "idem.", "id.", "c.s.", "come sopra", "idem come sopra"}
)
_TIME_TITLE = re.compile(
    rf"(?:(?:{MONTH_NAME}|{WEEKDAY_NAME}|20\d\d)|\d\d?°?|[\W_]"
    r"|(?:mese|anno|eventi|manifestazioni|appuntamenti|programma|calendario|mesi|di|del|in|e|da|ad?)\b)++"
)
_TIME_WORD = re.compile(rf"{MONTH_NAME}|{WEEKDAY_NAME}|(?<![\d/.-])20\d\d(?![/.-]\d\d[/.-])")
_GROUP_TITLE = re.compile(r"(gruppo|zona|sezione|area|categoria|provincia|comune)( di .*|:.*)|.*:")
_NOTE = re.compile(r"[*(]|(n\.? ?b\.?|attenzione|per (info|prenot)\w*|info)\b|(\S+ ){5,}.*[.!]$")


class Context(NamedTuple):
    """What stands around a row, and may give it a month, a year or a town."""

    sheet: str = ""
    #: The lines above the header, and then the titles among the rows; the nearest is last.
    titles: tuple[str, ...] = ()
    #: The title that the row is directly under, if it is among the rows.
    section: str = ""
    #: Words alone on a line since then, which may be a title that was not recognised.
    stray: str = ""


@dataclass(slots=True)
class BodyLine:
    number: int
    cells: list[str]
    context: Context
    #: Its sheet's name, if the table has several.
    sheet: str


def plain_lines(header: Header, preamble: list[str], report: Report) -> list[BodyLine]:
    above: list[str] = []
    lines = list(islice(body(header, above, report), limits.MAX_ROWS + 1))
    limits.check_row_count(len(lines))
    preamble += above
    context = Context(header.grid.sheet, tuple(above[-5:]))
    return [BodyLine(number, cells, context, "") for number, cells in lines]


class Sheets:
    """The rows of every sheet, under the first one's headings and those that the others add.

    `names` are the fields that name a record. A row that has the field `exact` was written by a
    program, and is taken as it is.
    """

    def __init__(self, headers: Sequence[Header], names: Collection[str], exact: str) -> None:
        self.headers, self.names, self.exact = headers, names, exact
        self.headings = list(headers[0].headings)
        self._fields = dict(headers[0].fields)
        self._positions = [range(len(self.headings)), *map(self._place, headers[1:])]

    def _place(self, header: Header) -> list[int]:
        positions: list[int] = []
        for own, heading in enumerate(header.headings):
            field = header.fields.get(own)
            alike = [i for i, each in enumerate(self.headings) if fold(each) == fold(heading)]
            alike += [i for i, each in self._fields.items() if each == field]
            if (position := next((i for i in alike if i not in positions), None)) is None:
                position = len(self.headings)
                self.headings.append(heading)
            positions.append(position)
        return positions

    def lines(self, preamble: list[str], report: Report) -> list[BodyLine]:
        found: list[BodyLine] = []
        for header, positions in zip(self.headers, self._positions, strict=True):
            sheet = header.grid.sheet if self.headers[1:] else ""
            own = Report()
            lines = list(_Sheet(header, self.names, self.exact, own).read(preamble))
            for each in own.warnings:
                report.warn(each.line, each.column, on_sheet(sheet, each.message))
            for line in lines if sheet else ():
                cells = dict(zip(positions, line.cells, strict=False))
                line.cells = [cells.get(i, "") for i in range(len(self.headings))]
                line.sheet = sheet
            found += lines
            limits.check_row_count(len(found))
        return found


def on_sheet(sheet: str, message: str) -> str:
    return (
        _("Sheet “%(sheet)s”: %(message)s") % {"sheet": sheet, "message": message}
        if sheet
        else message
    )


def is_time_title(text: str) -> bool:
    """`GIUGNO`, `Eventi di luglio 2027`, `Sabato 14 agosto`."""
    plain = fold(text[:80])
    return bool(_TIME_TITLE.fullmatch(plain) and _TIME_WORD.search(plain))


class _Sheet:
    def __init__(self, header: Header, names: Collection[str], exact: str, report: Report) -> None:
        self.header, self.report = header, report
        self.names = [i for i, field in header.fields.items() if field in names]
        self.exact = next((i for i, field in header.fields.items() if field == exact), None)

    def read(self, preamble: list[str]) -> Iterator[BodyLine]:
        lines = plain_lines(self.header, preamble, self.report)
        is_typed = not self.header.grid.is_document
        if is_typed and sum(map(bool, self.header.headings)) > 1:
            lines = list(self._without_titles(lines))
        above: list[str] = []
        for line in lines:
            if self.exact is None or not line.cells[self.exact]:
                if "&" in "".join(line.cells):
                    line.cells = [
                        each if each[:1] in "[{" else unescaped(each) for each in line.cells
                    ]
                if is_typed:
                    self._repeat_above(line, above)
            above = line.cells
            yield line

    def _repeat_above(self, line: BodyLine, above: list[str]) -> None:
        if _DITTO.isdisjoint(map(str.lower, line.cells)):
            return
        for position, (heading, cell) in enumerate(
            zip(self.header.headings, line.cells, strict=False)
        ):
            if cell.lower() in _DITTO:
                line.cells[position] = above[position] if above else ""
                if not line.cells[position]:
                    message = _("%s repeats the cell above, but there is none.") % quoted(cell)
                    self.report.warn(line.number, heading, message)

    def _lone(self, cells: list[str]) -> int | None:
        """Its one cell. A month's title is alone even beside a row number that is not read."""
        read = [position for position in self.header.fields if cells[position]]
        return read[0] if len(read) == 1 and is_time_title(cells[read[0]]) else _only_cell(cells)

    def _without_titles(self, lines: list[BodyLine]) -> Iterator[BodyLine]:
        """A line with one cell is judged by its neighbours: a record, a title or a note."""
        lone = [self._lone(line.cells) for line in lines]
        full = [line.cells for line, at in zip(lines, lone, strict=True) if at is None]
        if len(full) in (0, len(lines)):
            yield from lines
            return
        # A day or a town may be written once, in its own column, for all the rows below.
        grouping = {at for at in self.header.fields if not any(cells[at] for cells in full)}
        has_lower_case = any(cells[at] != cells[at].upper() for cells in full for at in self.names)
        context, carried = lines[0].context, dict[int, str]()
        for index, (line, at) in enumerate(zip(lines, lone, strict=True)):
            text = "" if at in (None, self.exact) else line.cells[at or 0]
            if text and at in grouping and not _NOTE.match(fold(text)):
                carried[at or 0] = text
            elif text and (is_time_title(text) or _is_title(text, lines, index, has_lower_case)):
                titles = (*(each for each in context.titles if each != text), text)
                context = Context(context.sheet, titles[:5] + titles[5:][-20:], text)
                if not is_time_title(text):
                    message = _("%s is a title or a note, and is not a record.") % quoted(text)
                    self.report.warn(line.number, None, message)
            else:
                if text and at not in self.names and text[0].isalpha():
                    context = context._replace(stray=text)
                for position, value in carried.items():
                    line.cells[position] = value
                line.context = context
                yield line


def _is_title(text: str, lines: list[BodyLine], index: int, has_lower_case: bool) -> bool:
    """By its words, or by standing out above a record: set apart, or alone in capitals."""
    if _GROUP_TITLE.fullmatch(fold(text)) or _NOTE.match(fold(text)):
        return True
    if index + 1 == len(lines) or _only_cell(lines[index + 1].cells) is not None:
        return False
    above, line, below = lines[max(index - 1, 0)], lines[index], lines[index + 1]
    lines_above = 1 + "".join(above.cells).count("\n")
    is_set_apart = line.number - above.number > lines_above or below.number - line.number > 1
    return is_set_apart or (text.isupper() and has_lower_case)


def _only_cell(cells: list[str]) -> int | None:
    if cells.count("") != len(cells) - 1:
        return None
    return next(position for position, cell in enumerate(cells) if cell)
