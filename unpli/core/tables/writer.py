"""Writing tables that Italian Excel opens correctly and that the reader takes back unchanged."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

import xlsxwriter
from django.utils import timezone
from django.utils.translation import gettext as _

from unpli.core.tables.cells import join_list
from unpli.core.tables.workbook_process import LONG_TEXT, LONG_TEXTS_SHEET
from unpli.core.text import clean

MAX_XLSX_CELL_LENGTH = 32_767

_FORMULA = re.compile(r"\s*'*[=+\-@]")

Rows = Iterable[Sequence[Any]]


def write_csv(rows: Rows) -> bytes:
    """UTF-8 with a mark, semicolons and decimal commas. The first row is the header."""
    output = io.StringIO()
    csv.writer(output, delimiter=";").writerows(map(_csv_cell, row) for row in rows)
    return output.getvalue().encode("utf-8-sig")


def write_xlsx(sheets: Mapping[str, Rows], finish: Callable[[Any], None] | None = None) -> bytes:
    """One sheet for each name, its first row in bold. Text is never taken for a formula.

    `finish` gets the XlsxWriter workbook once the cells are written, to add charts to it.
    """
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "nan_inf_to_errors": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        formats = {
            date: workbook.add_format({"num_format": "dd/mm/yyyy"}),
            datetime: workbook.add_format({"num_format": "dd/mm/yyyy hh:mm"}),
            time: workbook.add_format({"num_format": "hh:mm"}),
        }
        long_texts: list[str] = []
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", name)[:31])
            sheet.freeze_panes(1, 0)
            widths: dict[int, int] = {}
            for y, row in enumerate(rows):
                for x, value in enumerate(map(_plain, row)):
                    if isinstance(value, str) and len(value) > MAX_XLSX_CELL_LENGTH:
                        long_texts.append(value)
                        value = LONG_TEXT % len(long_texts)
                    if value != "":
                        style = bold if y == 0 else formats.get(type(value))
                        _write_xlsx_cell(sheet, y, x, value, style)
                        widths[x] = max(widths.get(x, 8), len(str(value)))
            for x, width in widths.items():
                sheet.set_column(x, x, min(width + 2, 50))
        if finish:
            finish(workbook)
        if long_texts:
            _write_long_texts(workbook.add_worksheet(LONG_TEXTS_SHEET), long_texts)
    return output.getvalue()


def _write_long_texts(sheet: Any, texts: list[str]) -> None:
    """Each in pieces along a hidden row, from which the reader puts it back in its cell."""
    sheet.hide()
    for y, text in enumerate(texts):
        for x, start in enumerate(range(0, len(text), MAX_XLSX_CELL_LENGTH)):
            _write_xlsx_cell(sheet, y, x, text[start : start + MAX_XLSX_CELL_LENGTH], None)


def _write_xlsx_cell(sheet: Any, y: int, x: int, value: Any, style: Any) -> None:
    if not isinstance(value, str):
        sheet.write(y, x, value, style)
    elif value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would take this text for ready-made markup, and not escape it.
        sheet.write_rich_string(y, x, value[:1], value[1:2], value[2:])
    else:
        sheet.write_string(y, x, value, style)


def _plain(value: Any) -> Any:
    """Text, a number, or a naive local date or time."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, datetime) and timezone.is_aware(value):
        local = timezone.localtime(value)
        # The hour that the clocks repeat in autumn needs its offset.
        return local.isoformat() if local.fold else local.replace(tzinfo=None)
    if isinstance(value, int | float | Decimal | date | time):
        return value
    if isinstance(value, list | tuple):
        value = join_list([str(item) for item in value])
    return clean(str(value))


def _csv_cell(value: Any) -> str:
    value = _plain(value)
    if isinstance(value, str):
        return f"'{value.lstrip()}" if _FORMULA.match(value) else value
    if isinstance(value, float | Decimal):
        digits = format(Decimal(str(value)), "f").replace(".", ",")
        # With exactly three decimals, the comma could be read as a thousands mark.
        return f"{digits}0" if digits[-4:-3] == "," else digits
    if isinstance(value, datetime | time):
        return str(value.replace(microsecond=0)).removesuffix(":00")
    return str(value)
