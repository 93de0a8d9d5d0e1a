"""Reading a file into rows of parsed values, with a report of all that was not read."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _

from unpli.core.tables import limits
from unpli.core.tables.columns import Column, Matcher, labels
from unpli.core.tables.grids import Formula, Grid, read_grids
from unpli.core.tables.header import HeaderNotFound, explain_missing, find_headers
from unpli.core.tables.report import CellError, FileRefused, Report, quoted
from unpli.core.tables.sections import BodyLine, Context, Sheets, on_sheet, plain_lines
from unpli.core.tables.style import Style

#: Of a column's different values, this many are judged, from its top to its bottom.
SAMPLED_ROWS = 300
SHOWN_CELLS = 3

_PLACEHOLDERS = frozenset(
    {"", "-", "--", "---", "–", "—", "/", "//", "?", "n/a", "n/d", "n.d.", "n.d", "nd"}
    | {"null", "nan", "\\n", "non disponibile", "dato non disponibile"}
)
_SPREADSHEET_ERRORS = frozenset(
    {"#n/a", "#n/d", "#ref!", "#rif!", "#value!", "#valore!", "#div/0!", "#name?", "#nome?"}
    | {"#num!", "#null!", "#nullo!", "#error!", "#spill!", *("#" * n for n in range(4, 20))}
)


class Row(dict[str, Any]):
    """A line's values by field. A field is absent if its cell was empty or unreadable."""

    __slots__ = ("_warned", "context", "line", "sheet", "table", "unreadable")

    def __init__(
        self, table: "Table", line: int, context: Context | None = None, sheet: str = ""
    ) -> None:
        self.table, self.line = table, line
        self.context, self.sheet = context or Context(), sheet
        self.unreadable: tuple[str, ...] = ()
        self._warned: tuple[tuple[str, int], ...] = ()

    def warn(self, field: str, message: str) -> None:
        self.warn_under(self.table.headings.get(field), field, message)

    def warn_under(self, heading: str | None, field: str, message: str) -> None:
        """For a field that several columns may have."""
        report = self.table.report
        self._warned += ((field, len(report.warnings)),)
        report.warn(self.line, heading, on_sheet(self.sheet, message))

    def add_to_warning(self, field: str, consequence: str) -> None:
        """To the row's last warning on `field`, so that cause and effect are read together."""
        if (index := dict(self._warned).get(field)) is None:
            self.warn(field, consequence)
        else:
            cause = (warnings := self.table.report.warnings)[index]
            warnings[index] = replace(cause, message=f"{cause.message} {consequence}")

    def skip(self, field: str, message: str) -> None:
        """Report that this row cannot be a record; the caller then leaves it out."""
        heading = self.table.headings.get(field)
        self.table.report.skip(self.line, heading, on_sheet(self.sheet, message))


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
    names: Collection[str] = (),
    exact: str = "",
) -> Table:
    """Read any table, or raise `FileRefused`.

    `overrides` maps a heading to a field, or to None to ignore it. The header must have every
    required column, and a field from each group in `one_of`. Rows that lack a required value are
    already counted as skipped; the caller counts the others in `table.report`.

    With `names`, the fields that name a record, the file may be laid out for people: see `Sheets`,
    also for `exact`.
    """
    table = Table(report := report or Report())
    by_field = {column.field: column for column in columns}
    matcher = Matcher(columns, overrides or {}, filler)
    needs = [*([column.field] for column in columns if column.required), *one_of]
    if isinstance(source, Grid):
        grids = [source]
    else:
        whole = [column.field for column in columns if column.is_json]
        grids = read_grids(limits.read_bytes(source), report, whole)
    headers = find_headers(grids, matcher, needs or [list(by_field)], report, bool(names))
    if not headers:
        raise FileRefused(_("The file is empty."))
    header = headers[0]
    if names:
        sheets = Sheets(headers, names, exact)
        headings, lines = sheets.headings, sheets.lines(table.preamble, report)
    else:
        headings, lines = header.headings, plain_lines(header, table.preamble, report)
    cells = [[line.cells[position] for line in lines] for position in range(len(headings))]
    samples = list(map(_sample, cells))
    # Now that its cells can settle what a heading means.
    fields = matcher.match(headings, samples)
    if all(set(need) & set(fields.values()) for need in needs):
        fields |= _stand_ins(matcher.spares(headings, samples, fields), fields, cells)
        header = replace(header, fields=fields)
    _describe(report, shown := labels(headings), header.fields, samples)
    if header.missing:
        raise HeaderNotFound(explain_missing(header, columns), report)
    if unknown := set(overrides or ()) - set(matcher.overridden(headings).values()):
        raise FileRefused(
            _("The file has no column “%(column)s”. Headings found: %(found)s.")
            % {"column": min(unknown), "found": ", ".join(report.columns)}
        )
    read = [_Read(by_field[name], shown[i], cells[i]) for i, name in header.fields.items()]
    _fill(table, read, lines, header.line)
    return table


@dataclass
class _Read:
    """One of the file's columns, and what it is read as."""

    column: Column
    heading: str
    cells: list[str]


def _sample(cells: list[str]) -> list[str]:
    values = list(dict.fromkeys(cells))
    spread = values[:SHOWN_CELLS] + values[SHOWN_CELLS :: len(values) // SAMPLED_ROWS + 1]
    return [cell for cell in spread if cell.lower() not in _PLACEHOLDERS]


def _stand_ins(
    spares: Mapping[int, str], fields: Mapping[int, str], cells: list[list[str]]
) -> dict[int, str]:
    """The spare columns that have a value in a row where the best one has none."""
    best = {name: position for position, name in fields.items()}
    return {
        position: name
        for position, name in spares.items()
        if any(
            first.lower() in _PLACEHOLDERS and second.lower() not in _PLACEHOLDERS
            for first, second in zip(cells[best[name]], cells[position], strict=True)
        )
    }


def _describe(
    report: Report, names: list[str], fields: Mapping[int, str], samples: list[list[str]]
) -> None:
    report.columns = {name: fields.get(i) for i, name in enumerate(names) if name}
    report.samples = {
        name or _("column %d") % (i + 1): samples[i][:SHOWN_CELLS]
        for i, name in enumerate(names)
        if name or samples[i]
    }


def _fill(table: Table, read: list[_Read], lines: list[BodyLine], header_line: int) -> None:
    rows = [Row(table, line.number, line.context, line.sheet) for line in lines]
    problems: dict[tuple[int, str], str] = {}
    for each in read:
        column, report = each.column, table.report
        first = table.headings.setdefault(column.field, each.heading)
        similar = [o.cells for o in read if o is not each and o.column.parse is column.parse]
        style, outranked = Style(each.cells, each.heading, similar), Counter[str]()
        for row, error in _parse_column(each, style, rows, outranked):
            if column.required and error.value is None:
                problems[id(row), column.field] = str(error)
            else:
                row.warn_under(each.heading or first, column.field, str(error))
        if style.read_month_first:
            message = _("Dates were read month first, as some of them can only be read so.")
            report.warn(header_line or None, each.heading, message)
        if outranked:
            message = _(
                "Cells left out, as “%(first)s” has a value there: %(count)d, such as %(cell)s."
            )
            facts = {
                "first": first,
                "count": outranked.total(),
                "cell": quoted(next(iter(outranked))),
            }
            report.warn(None, each.heading, message % facts)
    required = [each.column.field for each in read if each.column.required]
    for row in rows:
        if absent := next((name for name in required if name not in row), None):
            row.skip(absent, problems.get((id(row), absent)) or _("A value is required."))
        else:
            table.rows.append(row)


def _parse_column(
    read: _Read, style: Style, rows: list[Row], outranked: Counter[str]
) -> Iterator[tuple[Row, CellError]]:
    """Put a column's values in their rows, and yield each problem."""
    column, name = read.column, read.column.field
    parsed: dict[tuple[str, type], tuple[Any, CellError | None]] = {}
    for row, cell in zip(rows, read.cells, strict=True):
        if not cell:
            continue
        if (key := (cell, type(cell))) not in parsed:
            parsed[key] = _parse_cell(column, cell, style)
        value, error = parsed[key]
        if value is not None:
            if name not in row:
                row[name] = value
            elif column.many and isinstance(value, tuple):
                row[name] = tuple(dict.fromkeys(row[name] + value))
            elif value != row[name]:
                outranked[cell] += 1
        elif error and name not in row:
            row.unreadable += (name,)
        if error:
            yield row, error


def _parse_cell(column: Column, cell: str, style: Style) -> tuple[Any, CellError | None]:
    if (lowered := cell.lower()) in _PLACEHOLDERS:
        return None, None
    if lowered in _SPREADSHEET_ERRORS:
        return None, CellError(_("%s is a spreadsheet's error, not a value.") % quoted(cell))
    if isinstance(cell, Formula):
        message = _("%s is a formula with no result: open the file in a spreadsheet and save it.")
        return None, CellError(message % quoted(cell))
    try:
        value = column.parse(cell, style)
    except CellError as error:
        return error.value, error.with_traceback(None)
    if column.max_length:
        items = value if isinstance(value, tuple) else (value,)
        if any(isinstance(item, str) and len(item) > column.max_length for item in items):
            return None, CellError(_("The text is longer than %d characters.") % column.max_length)
    return value, None
