from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from unpli.core.geo import Point
from unpli.core.tables import CellError, Column, cells, coordinates, dates, read_table
from unpli.core.tables.style import Style

AUGUST_3 = date(2024, 8, 3)


def spellings(parse, value, *texts):
    return [pytest.param(parse, text, value, id=text) for text in texts]


@pytest.mark.parametrize(
    ("parse", "cell", "value"),
    [
        *spellings(dates.moment, AUGUST_3, "3/8/2024", "03.08.24", "03-08-2024", "2024-08-03"),
        *spellings(dates.moment, AUGUST_3, "3 agosto 2024", "Sabato 3 AGO. 2024", "03-Aug-24"),
        *spellings(dates.moment, AUGUST_3, "August 3rd, 2024", "20240803", "45507", "2024/8/3"),
        *spellings(dates.moment, date(2024, 3, 5), "Mar 5, 2024", "mar 5 mar 2024"),
        *spellings(dates.moment, date(2024, 5, 1), "1° maggio 2024", "1º maggio 2024"),
        *spellings(
            dates.moment,
            datetime.fromisoformat("2024-08-03T21:00"),
            *("3/8/2024 21.00", "2024-08-03T21:00:00.000", "3 agosto 2024, ore 21", "45507,875"),
            *("03/08/2024 09:00:00 PM", "3/8/24 - 21:00"),
        ),
        *spellings(
            dates.moment,
            datetime.fromisoformat("2024-08-03T21:00+02:00"),
            *("2024-08-03T19:00:00Z", "2024-08-03 21:00+0200", "3/8/2024 21:00 CEST"),
        ),
        *spellings(
            dates.time_of_day, timedelta(hours=21), "21:00", "21.00", "21", "ore 21", "9 pm"
        ),
        *spellings(dates.time_of_day, timedelta(hours=21), "21,00", "21h00", "2100", "0.875"),
        *spellings(dates.time_of_day, timedelta(minutes=30), "0.30", "12:30 AM", "00:30:00"),
        *spellings(dates.time_of_day, timedelta(hours=24), "24:00"),
        *spellings(
            cells.number, Decimal("1234.5"), "1.234,50 €", "1,234.50", "€ 1 234,5", "1234.5"
        ),
        *spellings(cells.number, Decimal("1234567"), "1.234.567", "1,234,567", "1'234'567"),
        *spellings(cells.number, Decimal("-0.125"), "-0,125", "−0.125", "-1.25E-01"),
        *spellings(cells.measure, 4.125, "4.125", "4,125 °C", "+4.125"),
        *spellings(cells.integer, 1200, "1.200", "1,200", "1200.0", "1.200,00"),
        *spellings(cells.postcode, "00184", "184", "00184", "184.0"),
        *spellings(cells.url, "https://www.example.org/a", "www.example.org/a"),
        *spellings(cells.boolean, True, "Sì", "X", "VERO"),
        *spellings(cells.choice({"già fatto": 1}), 1, "GIA  FATTO"),
        *spellings(cells.list_of(), ("a", "b"), "a, b", "a|b|a", '["a", "b"]'),
        *spellings(cells.list_of(), ("a, b", "c"), "a, b; c"),
        *spellings(coordinates.latitude, 45.5, "45,500", "45.500 N", "45°30'", "45° 30′ 0″ N"),
        *spellings(coordinates.longitude, -9.25, "9°15'W", "-9.25"),
        *spellings(coordinates.point, Point(45.5, 9.25), "(45.5, 9.25)", "45,5 9,25", "45.5,9.25"),
        *spellings(coordinates.point, Point(45.5, 9.25), "POINT (9.25 45.5)"),
    ],
)
def test_a_spelling_is_read(parse, cell, value):
    assert parse(cell, Style([cell])) == value


@pytest.mark.parametrize(
    ("parse", "cell"),
    [
        *((dates.moment, cell) for cell in ("30/02/2024", "3/8", "2024", "3/8/202", "agosto 2024")),
        *((dates.moment, cell) for cell in ("3-4 agosto 2024", "3/8/2024 18:00-23:00")),
        *((dates.time_of_day, cell) for cell in ("25:00", "21:60", "sera", "10:00-12:00")),
        *((cells.number, cell) for cell in ("1,2,3", "12-15", "inf", "1.234.5", "1e999")),
        (cells.integer, "2,5"),
        (cells.integer, "9" * 20),
        (cells.count, "-1"),
        (cells.postcode, "123456"),
        (cells.url, "info@example.org"),
        (cells.url, "javascript://example.org"),
        (cells.url, "vedi allegato"),
        (cells.email, "nessuna"),
        (cells.boolean, "forse"),
        (coordinates.latitude, "4842033"),
        (coordinates.latitude, "45.959.090"),
        (coordinates.point, "45,5"),
    ],
)
def test_a_cell_that_could_be_misread_is_an_error(parse, cell):
    with pytest.raises(CellError) as caught:
        parse(cell, Style([cell]))
    assert caught.value.value is None


@pytest.mark.parametrize(
    ("line", "point", "warnings"),
    [
        ("45.5;9.2", Point(45.5, 9.2), 0),
        ("9.2;45.5", Point(45.5, 9.2), 1),
        ("0;0", None, 0),
        ("45.5;", None, 1),
        ("4842033;9.2", None, 1),
    ],
)
def test_a_position_needs_two_coordinates_in_degrees(line, point, warnings):
    columns = [
        Column("lat", parse=coordinates.latitude),
        Column("lon", parse=coordinates.longitude),
    ]
    table = read_table(f"lat;lon\n{line}".encode(), columns)
    assert coordinates.position(table.rows[0], "lat", "lon") == point
    assert len(table.report.warnings) == warnings
