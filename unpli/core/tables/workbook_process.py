"""A script that turns the workbook on standard input into JSON on standard output."""

import io
import sys
from contextlib import suppress
from datetime import timedelta
from typing import Any

import orjson
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY_BYTES = 2 * 1024**3
#: Where our own workbooks keep a text too long for a cell, and what that cell says instead.
LONG_TEXTS_SHEET, LONG_TEXT = "long-texts", "[long-texts %d]"


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [
        (sheet.name, _rows(workbook.get_sheet_by_name(sheet.name)))
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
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


def _restore_long_texts(sheets: list[tuple[str, list[list[Any]]]], pieces: CalamineSheet) -> None:
    texts = {LONG_TEXT % n: "".join(map(str, row)) for n, row in enumerate(pieces.to_python(), 1)}
    for _name, rows in sheets:
        for row in rows:
            row[:] = [texts.pop(cell, cell) for cell in row]  # Once each, so it cannot multiply.


def _duration(value: timedelta) -> str:
    minutes, seconds = divmod(round(value.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


if __name__ == "__main__":
    main()
