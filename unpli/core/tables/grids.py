"""A file as rows of text cells, recognised by its content."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

import orjson
from django.utils.translation import gettext as _

from unpli.core.tables import limits, workbooks
from unpli.core.tables.encoding import decode, tidy
from unpli.core.tables.report import FileRefused, Report

# The comma comes last so that a one-column list keeps the commas in its names.
SEPARATORS = ";\t|,"

_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[;,\t]*$', re.IGNORECASE)
_GUARDED_FORMULA = re.compile(r"'+[=+\-@]")
# Also after a comment or a code fence, which make it invalid JSON and not a table.
_JSON = re.compile(r'\s*(?:(?:```|//|/\*|#).*\n\s*)?(\[\s*[{\[\]]|\{\s*["}])')

# A route's geometry is one cell, and can outgrow the default of 128 kB.
csv.field_size_limit(limits.MAX_BYTES)

Line = tuple[int, list[str]]


class StoredNumber(str):
    """A number that the file stored as one, so its point is surely a decimal point."""


@dataclass(frozen=True)
class Grid:
    """One way to see a file: a workbook's sheet, or a text split at one separator."""

    lines: Callable[[], Iterable[Line]]
    sheet: str = ""


def read_grids(data: bytes, report: Report) -> list[Grid]:
    if workbooks.is_workbook(data):
        return [
            Grid(partial(_typed_lines, rows, first_line=1), name)
            for name, rows in workbooks.read_sheets(data)
        ]
    text = decode(data, report)
    if _JSON.match(text):
        # The keys stand on line 0, so that a message's line is the object's position.
        return [Grid(partial(_typed_lines, _json_rows(text), first_line=0))]
    if re.match(r"\s*<[?!a-zA-Z]", text):
        raise FileRefused(
            _("The file is XML or a web page, not a table: save it as CSV, XLSX, XLS or ODS.")
        )
    if text.count("\n") > 10 * limits.MAX_ROWS:
        limits.check_row_count(text.count("\n"))
    lines = [line + "\n" for line in text.split("\n")]
    separators = SEPARATORS
    if (declared := _DECLARED_SEPARATOR.match(lines[0])) and declared[1] != '"':
        separators, lines[0] = declared[1], "\n"
    return [Grid(partial(_split_lines, lines, separator)) for separator in separators]


def parse_json(text: str) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as error:
        raise FileRefused(
            _("The file is not valid JSON: see line %(line)d, character %(character)d.")
            % {"line": error.lineno, "character": error.colno}
        ) from None


def grid_of(objects: list[dict[str, Any]], lines: Sequence[int] = ()) -> Grid:
    """Objects already parsed, such as GeoJSON's properties: on `lines`, else numbered from 1."""
    numbers = [0, *(lines or range(1, len(objects) + 1))]
    cells = [cells for _number, cells in _typed_lines(_object_rows(objects), first_line=0)]
    return Grid(partial(zip, numbers, cells, strict=True))


def _split_lines(lines: list[str], separator: str) -> Iterator[Line]:
    position = lines_read_again = 0
    while position < len(lines):
        start = position
        rest = map(lines.__getitem__, range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                yield position + 1, [_text_cell(cell) for cell in cells]
                position = start + reader.line_num
        except csv.Error:
            # A stray quotation mark must not swallow the rows after it.
            lines_read_again += start + reader.line_num - position
            if lines_read_again > 20 * len(lines):
                raise FileRefused(
                    _("Quotation marks are not closed, from line %d or before.") % (position + 1)
                ) from None
            yield position + 1, _split_leniently(lines[position], separator)
            position += 1


def _split_leniently(line: str, separator: str) -> list[str]:
    mark = re.escape(separator)
    cells = re.findall(rf' *+"((?:[^"]|"")*+)" *{mark}|([^{mark}]*){mark}', line[:-1] + separator)
    return [_text_cell(inside.replace('""', '"') or bare) for inside, bare in cells]


def _text_cell(cell: str) -> str:
    cell = cell.strip()
    if cell[:1] == "'" and _GUARDED_FORMULA.match(cell):
        return cell[1:]
    if cell[:2] == '="' and cell[-1] == '"' and cell[2:-1].isdigit():
        return cell[2:-1]  # Excel's way to keep leading zeros.
    return cell


def _typed_lines(rows: list[list[Any]], first_line: int) -> Iterator[Line]:
    for number, row in enumerate(rows, first_line):
        yield number, [_typed_cell(value) for value in row]


def _typed_cell(value: Any) -> str:
    if isinstance(value, str):
        return tidy(value).strip() if value else ""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return StoredNumber(format(Decimal(repr(value)), "f").removesuffix(".0"))
    try:
        return tidy(orjson.dumps(value).decode())
    except orjson.JSONEncodeError:
        raise FileRefused(_("The file's values are nested too deeply.")) from None


def _json_rows(text: str) -> list[list[Any]]:
    document = parse_json(text)
    if isinstance(document, dict):
        # Portals wrap the array: {"data": [...]}, {"records": [...]}.
        arrays = [value for value in document.values() if isinstance(value, list)]
        document = max(arrays, key=len, default=None)
    if not isinstance(document, list) or not all(isinstance(item, dict) for item in document):
        raise FileRefused(_("A JSON file must hold an array of objects, one for each row."))
    return _object_rows(document)


def _object_rows(objects: list[dict[str, Any]]) -> list[list[Any]]:
    limits.check_row_count(len(objects))
    flat = [dict(_flatten(item)) for item in objects]
    keys = list({key: None for item in flat for key in item})
    if len(keys) > limits.MAX_COLUMNS:
        raise FileRefused(_("The file has more than %d columns.") % limits.MAX_COLUMNS)
    return [keys, *([item.get(key) for key in keys] for item in flat)]


def _flatten(item: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Open one level, so that `{"name": {"it": …}}` has a column `name.it`."""
    for key, value in item.items():
        if isinstance(value, dict) and "coordinates" not in value:
            yield from ((f"{key}.{inner}", cell) for inner, cell in value.items())
        else:
            yield key, value
