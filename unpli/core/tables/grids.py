"""A file as rows of text cells, recognised by its content."""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any

import orjson
from django.utils.translation import gettext as _

from unpli.core.tables import limits, workbooks
from unpli.core.tables.documents import (
    MAX_DEPTH,
    Several,
    arrays_in,
    flattened,
    levels_in,
    object_of,
    parse_json,
    parse_xml,
)
from unpli.core.tables.encoding import decode, tidy
from unpli.core.tables.report import FileRefused, Report
from unpli.core.tables.workbook_process import FORMULA

# The comma comes last so that a one-column list keeps the commas in its names.
SEPARATORS = ";\t|,"
#: Of a document's arrays, only the longest are looked at.
MAX_ARRAYS = 30

_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[;,\t]*$', re.IGNORECASE)
_GUARDED_FORMULA = re.compile(r"'+[=+\-@]")
_FORMULA = re.compile(r"=(?:[A-Z.]+\(|\$?[A-Z]{1,2}\$?\d|\w+!)")
_FENCE = re.compile(r"\A\s{0,9}```\w*|```\s{0,9}\Z")
_WEB_PAGE = re.compile(
    r"\A\s*<(table|body|meta|div)\b|<(!doctype html|html|workbook)\b", re.IGNORECASE
)
# Also after a comment, which makes it invalid JSON and not a table.
_JSON = re.compile(r'\s*(?:(?://|/\*|#).*\n\s*)?(\[\s*[{\[\]]|\{\s*["}])')

# A route's geometry is one cell, and can outgrow the default of 128 kB.
csv.field_size_limit(limits.MAX_BYTES)

Line = tuple[int, list[str]]


class StoredNumber(str):
    """A number that the file stored as one, so its point is surely a decimal point."""


class Formula(str):
    """A formula whose result is not in the file."""


class Listed(str):
    """A JSON array of a record's `items`, which a column of single texts joins."""

    items: list[str]

    def __new__(cls, text: str, items: list[str]) -> "Listed":
        listed = super().__new__(cls, text)
        listed.items = items
        return listed


@dataclass(frozen=True)
class Grid:
    """One way to see a file: a workbook's sheet, or a text split at one separator."""

    lines: Callable[[], Iterable[Line]]
    sheet: str = ""
    #: Of JSON or XML, where no line is a title or a note.
    is_document: bool = False
    is_last_resort: bool = False


def read_grids(data: bytes, report: Report, whole: Collection[str] = ()) -> list[Grid]:
    """`whole` are the members of a JSON record that stay in one cell."""
    if workbooks.is_workbook(data):
        return [
            Grid(partial(_typed_lines, rows, first_line=1), name)
            for name, rows in workbooks.read_sheets(data)
        ]
    text = without_fence(decode(data, report))
    if _JSON.match(text):
        arrays = sorted(arrays_in(parse_json(text)), key=lambda array: -len(array[1]))
        if not arrays:
            raise FileRefused(_("A JSON file must hold an array of objects, one for each row."))
        return [
            replace(grid_of(objects, whole=whole), sheet=path)
            for path, objects in arrays[:MAX_ARRAYS]
        ]
    if re.match(r"\s*<[?!a-zA-Z]", text):
        return _xml_grids(text)
    if text.count("\n") > 10 * limits.MAX_ROWS:
        limits.check_row_count(text.count("\n"))
    lines = [line + "\n" for line in text.split("\n")]
    separators = SEPARATORS
    if (declared := _DECLARED_SEPARATOR.match(lines[0])) and declared[1] != '"':
        separators, lines[0] = declared[1], "\n"
    return [Grid(partial(_split_lines, lines, separator)) for separator in separators]


def without_fence(text: str) -> str:
    """A file that was copied from a chat or a web page keeps its code fence."""
    return _FENCE.sub("", text) if "```" in text[:20] + text[-20:] else text


def grid_of(
    objects: list[dict[str, Any]], lines: Sequence[int] = (), whole: Collection[str] = ()
) -> Grid:
    """Objects already parsed, such as GeoJSON's properties: on `lines`, else numbered from 1."""
    limits.check_row_count(len(objects))
    flat = [flattened(item, whole) for item in objects]
    keys = list({key: None for item in flat for key in item})
    limits.check_column_count(len(keys))
    rows: list[list[Any]] = [keys, *([item.get(key) for key in keys] for item in flat)]
    # The keys stand on line 0, so that a message's line is the object's position.
    numbers = [0, *(lines or range(1, len(objects) + 1))]
    cells = [cells for _number, cells in _typed_lines(rows, first_line=0)]
    return Grid(partial(zip, numbers, cells, strict=True), is_document=True)


def _xml_grids(text: str) -> list[Grid]:
    """The elements that repeat, and as a last resort each that holds them."""
    levels = [] if _WEB_PAGE.search(text[:2000]) else list(levels_in(parse_xml(text)))
    if not levels:
        raise FileRefused(
            _("The file is a web page, or XML with no records: save it as CSV, XLSX, XLS or ODS.")
        )
    grids: list[Grid] = []
    for level in reversed(levels[:MAX_DEPTH]):
        # The one element that holds a long list is no record, however it is named.
        if grids and len(levels[-1]) > MAX_ARRAYS:
            break
        grid = grid_of(list(map(object_of, level)), [each.sourceline for each in level])
        grids.append(replace(grid, is_last_resort=len(levels[-1]) > 1 and len(level) == 1))
    return grids[::-1]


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
    if cell[:1] == "=" and _FORMULA.match(cell):
        return Formula(cell)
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
    if isinstance(value, dict) and FORMULA in value:
        return Formula(value[FORMULA])
    try:
        text = tidy(orjson.dumps(value).decode())
    except orjson.JSONEncodeError:
        raise FileRefused(_("The file's values are nested too deeply.")) from None
    return Listed(text, list(map(_typed_cell, value))) if isinstance(value, Several) else text
