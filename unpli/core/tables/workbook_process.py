"""A script that turns the workbook on standard input into JSON on standard output."""

import io
import re
import sys
import zipfile
from contextlib import suppress
from datetime import timedelta
from typing import Any
from xml.etree import ElementTree

import orjson
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY_BYTES = 2 * 1024**3
#: Where our own workbooks keep a text too long for a cell, and what that cell says instead.
LONG_TEXTS_SHEET, LONG_TEXT = "long-texts", "[long-texts %d]"
#: The key of the object that stands for a formula with no result.
FORMULA = "\0formula"

_CELL = re.compile(r"([A-Z]{1,3})([1-9]\d{0,5})")


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data := sys.stdin.buffer.read()))
    sheets = [
        (sheet.name, _rows(workbook.get_sheet_by_name(sheet.name)))
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    with suppress(zipfile.BadZipFile, KeyError, ElementTree.ParseError):  # It is not XLSX.
        _mark_cells_without_value(dict(sheets), zipfile.ZipFile(io.BytesIO(data)))
    if LONG_TEXTS_SHEET in workbook.sheet_names:
        _restore_long_texts(sheets, workbook.get_sheet_by_name(LONG_TEXTS_SHEET))
    sys.stdout.buffer.write(orjson.dumps(sheets, default=_duration))


def _rows(sheet: CalamineSheet) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    # A cell merged down several rows, such as a town's name, belongs to each of them.
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row) and any(row):
                row[left] = rows[top][left]
    for row in rows:
        while row and row[-1] == "":
            row.pop()
    return rows


def _mark_cells_without_value(sheets: dict[str, list[list[Any]]], book: zipfile.ZipFile) -> None:
    """The parser gives `#N/A`, and a formula that was never computed, as empty cells."""
    links = ElementTree.fromstring(book.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(book.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        content = book.read("xl/" + paths[link].removeprefix("/xl/"))
        rows = sheets.get(sheet.get("name", ""))
        if rows is None or not re.search(rb't="e"|[<:]f[ >]', content):
            continue
        for cell in ElementTree.fromstring(content).iterfind(".//{*}c"):
            formula, value = cell.findtext("{*}f"), cell.findtext("{*}v")
            is_uncomputed = formula is not None and not value and cell.get("t") != "str"
            if (is_uncomputed or cell.get("t") == "e") and (
                at := _CELL.fullmatch(cell.get("r", ""))
            ):
                y = int(at[2]) - 1
                x = sum((ord(c) - 64) * 26**n for n, c in enumerate(reversed(at[1]))) - 1
                rows += [[] for _row in range(y + 1 - len(rows))]
                rows[y] += [""] * (x + 1 - len(rows[y]))
                rows[y][x] = value or {FORMULA: f"={formula}"}


def _restore_long_texts(sheets: list[tuple[str, list[list[Any]]]], pieces: CalamineSheet) -> None:
    texts = {LONG_TEXT % n: "".join(map(str, row)) for n, row in enumerate(pieces.to_python(), 1)}
    for _name, rows in sheets:
        for row in rows:
            row[:] = [
                texts.pop(str(cell), cell) for cell in row
            ]  # Once each, so it cannot multiply.


def _duration(value: timedelta) -> str:
    minutes, seconds = divmod(round(value.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


if __name__ == "__main__":
    main()
