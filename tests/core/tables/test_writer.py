import io
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

from unpli.core.tables import Column, cells, dates, read_table, write_csv, write_xlsx

COLUMNS = [
    Column("text"),
    Column("amount", parse=cells.number),
    Column("when", parse=dates.moment),
    Column("flag", parse=cells.boolean),
    Column("items", parse=cells.list_of()),
]
HEADER = [column.field for column in COLUMNS]
SECOND_HALF_PAST_TWO = datetime.fromisoformat("2026-10-25T02:30+01:00")
ROWS = [
    ["=1+1", Decimal("-1.125"), date(2024, 3, 4), True, ("a", "b")],
    ["'@home", Decimal(1200), datetime.fromisoformat("2024-03-04T05:00"), False, ("a, b",)],
    ['Città; "due"\nrighe', Decimal("0.5"), SECOND_HALF_PAST_TWO, True, ("-a;b", "c")],
    ["<r>&</r>", Decimal(0), date(1999, 12, 31), False, ("[x]",)],
]


@pytest.mark.parametrize("write", [write_csv, lambda rows: write_xlsx({"a/b": rows})])
def test_what_is_written_is_read_back(write):
    table = read_table(write([HEADER, *ROWS]), COLUMNS)
    assert [[row[field] for field in HEADER] for row in table] == ROWS
    assert table.report.warnings == []


def test_csv_is_in_the_form_of_italian_excel_and_holds_no_formula():
    content = write_csv([["a", "b", "c"], ["=1+1", -2.5, "+39 031"]])
    assert content.decode() == "\ufeffa;b;c\r\n'=1+1;-2,5;'+39 031\r\n"


def test_a_workbook_holds_no_formula_and_no_text_cut_short():
    content = write_xlsx({"a": [["a", "b"], ["=1+1", "x" * 40_000]]})
    formula, long = openpyxl.load_workbook(io.BytesIO(content)).active[2]
    assert (formula.value, formula.data_type) == ("=1+1", "s")
    assert long.value == "[long-texts 1]"
    assert read_table(content, [Column("a"), Column("b")]).rows[0]["b"] == "x" * 40_000
