"""Reading a file into rows of parsed values, with a report of all that was not read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from unpli.core.tables import limits
from unpli.core.tables.columns import Column, Matcher, labels
from unpli.core.tables.grids import Grid, StoredNumber, read_grids
from unpli.core.tables.header import Header, HeaderNotFound, body, explain_missing, find_header
from unpli.core.tables.report import CellError, FileRefused, Report
from unpli.core.tables.style import Style

SAMPLED_ROWS = 300
SHOWN_CELLS = 3

_PLACEHOLDERS = frozenset(
    {"-", "--", "---", "–", "—", "/", "//", "?", "n/a", "#n/a", "n/d", "#n/d", "n.d.", "n.d", "nd"}
    | {"null", "nan", "\\n", "non disponibile", "dato non disponibile"}
)


class Row(dict[str, Any]):
    """A line's values by field. A field is absent if its cell was empty or unreadable."""

    __slots__ = ("line", "table", "unreadable")

    def __init__(self, table: "Table", line: int) -> None:
        self.table = table
        self.line = line
        self.unreadable: tuple[str, ...] = ()

    def warn(self, field: str, message: str) -> None:
        self.table.report.warn(self.line, self.table.headings.get(field), message)

    def skip(self, field: str, message: str) -> None:
        """Report that this row cannot be a record; the caller then leaves it out."""
        self.table.report.skip(self.line, self.table.headings.get(field), message)


@dataclass
class Table:
    """`headings` has the file's own heading for each field that the file carries."""

    report: Report
    headings: dict[str, str] = field(default_factory=dict)
    preamble: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)


def read_table(
    source: limits.Source | Grid,
    columns: Sequence[Column],
    *,
    overrides: Mapping[str, str | None] | None = None,
    one_of: Sequence[Sequence[str]] = (),
    filler: Sequence[str] = (),
    report: Report | None = None,
) -> Table:
    """Read any table, or raise `FileRefused`.

    `overrides` maps a heading to a field, or to None to ignore it. The header must have every
    required column, and a field from each group in `one_of`. Rows that lack a required value are
    already counted as skipped; the caller counts the others in `table.report`.
    """
    table = Table(report or Report())
    matcher = Matcher(columns, overrides or {}, filler)
    needs = [*([column.field] for column in columns if column.required), *one_of]
    if isinstance(source, Grid):
        grids = [source]
    else:
        grids = read_grids(limits.read_bytes(source), table.report)
    header = find_header(grids, matcher, needs or [[c.field for c in columns]], table.report)
    if header is None:
        raise FileRefused(_("The file is empty."))
    names, samples = labels(header.headings), _samples(header)
    header = _in_view_of(samples, header, matcher, needs)
    table.report.columns = {name: header.fields.get(i) for i, name in enumerate(names) if name}
    table.report.samples = {name: samples[i][:SHOWN_CELLS] for i, name in enumerate(names) if name}
    if header.missing:
        raise HeaderNotFound(explain_missing(header, columns), table.report)
    if unknown := set(overrides or ()) - set(matcher.overridden(header.headings).values()):
        raise FileRefused(
            _("The file has no column “%(column)s”. Headings found: %(found)s.")
            % {"column": min(unknown), "found": ", ".join(table.report.columns)}
        )
    for position, name in header.fields.items():
        table.headings.setdefault(name, names[position])
    _fill(table, header, {column.field: column for column in columns})
    return table


def _samples(header: Header) -> list[list[str]]:
    """For each heading, the different values in the first rows."""
    lines = [cells for _number, cells in islice(body(header, [], Report()), SAMPLED_ROWS)]
    return [
        [
            cell
            for cell in dict.fromkeys(cells[position] for cells in lines)
            if cell and cell.lower() not in _PLACEHOLDERS
        ]
        for position in range(len(header.headings))
    ]


def _in_view_of(
    samples: list[list[str]], header: Header, matcher: Matcher, needs: Sequence[Sequence[str]]
) -> Header:
    """The header matched again, now that its cells can settle what a heading means."""
    fields = matcher.match(header.headings, samples)
    is_usable = all(set(need) & set(fields.values()) for need in needs)
    return replace(header, fields=fields) if is_usable else header


def _fill(table: Table, header: Header, columns: Mapping[str, Column]) -> None:
    lines = list(islice(body(header, table.preamble, table.report), limits.MAX_ROWS + 1))
    limits.check_row_count(len(lines))
    rows = [Row(table, number) for number, _cells in lines]
    names = labels(header.headings)
    by_position = {i: [cells[i] for _number, cells in lines] for i in header.fields}
    problems: dict[tuple[int, str], str] = {}
    for position, name in header.fields.items():
        column = columns[name]
        similar = [
            by_position[other]
            for other, other_name in header.fields.items()
            if other != position and columns[other_name].parse is column.parse
        ]
        style = Style(by_position[position], names[position], similar)
        for row, error in _parse_column(column, by_position[position], style, rows):
            if column.required and error.value is None:
                problems[row.line, name] = str(error)
            else:
                table.report.warn(row.line, names[position], str(error))
        if style.read_month_first:
            message = _("Dates were read month first, as some of them can only be read so.")
            table.report.warn(header.line or None, names[position], message)
    required = [name for name, column in columns.items() if column.required]
    for row in rows:
        if absent := next((name for name in required if name not in row), None):
            row.skip(absent, problems.get((row.line, absent)) or _("A value is required."))
        else:
            table.rows.append(row)


def _parse_column(
    column: Column, cells: list[str], style: Style, rows: list[Row]
) -> Iterator[tuple[Row, CellError]]:
    """Put a column's values in their rows, and yield each problem."""
    name = column.field
    parsed: dict[tuple[str, bool], tuple[Any, CellError | None]] = {}
    for row, cell in zip(rows, cells, strict=True):
        if not cell:
            continue
        key = (cell, isinstance(cell, StoredNumber))
        if key not in parsed:
            parsed[key] = _parse_cell(column, cell, style)
        value, error = parsed[key]
        if value is not None:
            if name not in row:
                row[name] = value
            elif isinstance(value, tuple):
                row[name] = tuple(dict.fromkeys(row[name] + value))
        elif error:
            row.unreadable += (name,)
        if error:
            yield row, error


def _parse_cell(column: Column, cell: str, style: Style) -> tuple[Any, CellError | None]:
    if cell.lower() in _PLACEHOLDERS:
        return None, None
    try:
        value = column.parse(cell, style)
    except CellError as error:
        return error.value, error.with_traceback(None)
    if column.max_length:
        items = value if isinstance(value, tuple) else (value,)
        if any(isinstance(item, str) and len(item) > column.max_length for item in items):
            return None, CellError(_("The text is longer than %d characters.") % column.max_length)
    return value, None
