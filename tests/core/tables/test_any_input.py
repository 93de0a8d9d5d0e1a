"""Whatever the bytes, the reader gives a table or a refusal that says something."""

from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fuzzing import damaged
from unpli.core.tables import (
    CellError,
    Column,
    FileRefused,
    cells,
    coordinates,
    dates,
    read_table,
    write_csv,
    write_xlsx,
)
from unpli.core.tables.encoding import tidy
from unpli.core.tables.style import Style

PARSERS = [
    *(cells.code, cells.number, cells.measure, cells.integer, cells.boolean, cells.postcode),
    *(cells.url, cells.email, cells.json, cells.list_of(cells.count)),
    *(dates.moment, dates.time_of_day),
    *(coordinates.latitude, coordinates.point),
]
COLUMNS = [Column("name", required=True)] + [
    Column(f"c{number}", parse=parse) for number, parse in enumerate(PARSERS)
]
HEADER = [column.field for column in COLUMNS]
ROW = ["Sagra", "7.0", "1.234,5", "4,1", "12", "sì", "184", "a.it", "a@b.it", "{}", "1; 2"]
ROW += ["3/8/2024 21:00+02:00", "21.30", "45°30'", "45.1, 9.2"]
FRAGMENTS = [*"0123456789/.,:-+ '°[]\"e²٣", "2024", "12", "ago", "T", "pm", "99999", "POINT("]


def assert_read_or_refused(data):
    try:
        table = read_table(data, COLUMNS)
    except FileRefused as refusal:
        message = str(refusal)
    else:
        assert all("name" in row for row in table)
        assert table.report.skipped == len(table.report.errors)
        return
    assert message.endswith(".")


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.binary(max_size=200)
    | damaged(write_csv([HEADER, ROW, ROW]))
    | damaged(b'[{"name": "Sagra", "c1": 1.5, "c8": {"a": [1]}}, {"name": null}]')
)
def test_any_bytes_are_read_or_refused(data):
    assert_read_or_refused(data)


@settings(derandomize=True, deadline=None, max_examples=10)
@given(damaged(write_xlsx({"a": [HEADER, ROW]})))
def test_a_damaged_workbook_is_read_or_refused(data):
    assert_read_or_refused(data)


@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.lists(st.sampled_from(FRAGMENTS), min_size=1, max_size=12).map("".join))
def test_any_cell_gives_a_value_or_a_cell_error(cell):
    for parse in PARSERS:
        with suppress(CellError):
            is_list_of_nothing = "list_of" in parse.__qualname__ and not any(map(str.isalnum, cell))
            assert parse(cell, Style([cell])) is not None or is_list_of_nothing


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.text(max_size=20).map(lambda text: tidy(f"{text}xx").strip()))
def test_any_text_survives_a_csv_export(text):
    table = read_table(write_csv([["name", "c5"], [text, "20100"]]), COLUMNS)
    assert table.rows == [{"name": text, "c5": "20100"}]
