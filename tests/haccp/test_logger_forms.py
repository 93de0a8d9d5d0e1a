"""Loggers' files whose header or clock is not where it usually is."""

from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
import time_machine

from haccp.loggers.reader import Hints, read_logger
from tests.haccp.kitchens import upload

ROME = ZoneInfo("Europe/Rome")
EXPECTED = [("2026-08-14 08:00", 4.2), ("2026-08-14 08:30", 9.3)]
DATA = "Data:\n\tyyyy-MM-dd hh:mm\tT\tOut of limits\n\t2026-08-14 08:00\t4.2\t\n"
DATA += "\t2026-08-14 08:30\t9.3\tx\n"
MARKERS = "Marker:\n\tNumber\tT\tyyyy-MM-dd hh:mm\t\n"


def readings(text):
    found, report = read_logger(text.encode(), ROME, Hints())
    assert report.errors == []
    return [
        (f"{each.recorded_at.astimezone(ROME):%Y-%m-%d %H:%M}", each.temperature) for each in found
    ]


@pytest.mark.parametrize(
    "form",
    [
        "08:{}:00 14/Aug/2026",
        "8:{} 14/08/2026",
        "08:{}, 2026-08-14",
        "8:{} AM 08/14/2026",
        "08:{} - 14.08.2026",
        "08:{} 14 agosto 2026",
    ],
)
def test_the_time_before_the_date(form):
    text = f"Time;Temperature (C)\n{form.format('00')};4.2\n{form.format('30')};9.3\n"
    assert readings(text) == EXPECTED


@pytest.mark.parametrize("unit", ["°C", "[°C]", "(°C)", "º C", "deg C", "℃"])
def test_a_units_row_outranks_the_headings(unit):
    text = (
        '"Date/Time","No.1","No.2","No.3","No.4"\n'
        '"Date/Time","ch1","ch2","ch3","Cumulative Amount of UV Light"\n'
        f'"","lx","{unit}","%","W/cm2h"\n'
        '"2026-08-14 08:00:00","20.1","4.2","53",""\n'
        '"2026-08-14 08:30:00","20.4","9.3","53","0.000"\n'
    )
    assert readings(text) == EXPECTED


@pytest.mark.parametrize("before", [MARKERS, MARKERS + "\t1\t5.0\t2026-08-14 07:00\t\n"])
def test_the_table_with_most_readings_is_read(before):
    assert readings(before + DATA) == EXPECTED


CASES = Path(__file__).parents[1] / "cases"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("year-first.csv", "14 23:30=3.8 14 23:45=3.9 15 00:00=4.1 15 00:15=4.0"),
        ("units-row.csv", "14 08:00=4.2 14 08:15=4.3"),
        ("marker-table.txt", "14 08:00=4.2 14 08:10=9.3"),
        ("time-before-date.csv", "14 08:00=4.2 14 08:30=4.3"),
        ("hand-sheet.csv", "14 08:00=3.5 14 20:00=9.0 15 08:00=3.8 15 20:00=4.1"),
    ],
)
def test_cases(name, expected):
    text = (CASES / f"logger-{name}").read_text()
    assert (
        " ".join(f"{at.removeprefix('2026-08-')}={value}" for at, value in readings(text))
        == expected
    )
    assert "End Of File" not in str(read_logger(text.encode(), ROME, Hints())[1].warnings)


@pytest.mark.parametrize(
    "text",
    [
        "Giorno;Mattina;Sera;Firma\n14/08/2026;3,5;9;AB\n15/08/2026;;;",
        "Data;ore 8;ore 20\n14/08/2026;3,5;9",
        "Data;°C 08:00;Firma;°C 20:00;Firma\n14/08/2026;3,5;AB;9;AB",
        "Date;Temp AM;Temp PM\n2026-08-14;3.5;9",
        "Data;T chiusura;T apertura\n14/08/2026;9;3,5",
    ],
)
def test_a_column_for_each_round(text):
    assert readings(text) == [("2026-08-14 08:00", 3.5), ("2026-08-14 20:00", 9)]


def test_the_rounds_of_the_point_among_others():
    text = b"Data;Frigo 1 mattina;Frigo 1 sera;Frigo 2 mattina;Frigo 2 sera\n14/08/2026;1;2;3;4"
    found, _report = read_logger(text, ROME, Hints("Frigo 2"))
    assert [each.temperature for each in found] == [3, 4]


@time_machine.travel("2026-12-18")
def test_one_day_year_first():
    assert readings("Time;Temp\n26.08.14 08:00;4.2\n26.08.14 08:30;9.3") == EXPECTED


def test_an_impossible_offset_is_reported():
    _found, report = read_logger(b"Time (GMT+25:00);Temp\n2026-08-14 08:00;4", ROME, Hints())
    assert "no time zone" in report.warnings[0].message


@pytest.mark.parametrize("step", [0, 0.2])
def test_downloads_of_a_clock_that_ignores_summer_time_agree(kitchen, cook, step):
    def download(first, last):
        rows = (f"30/03/2025 {hour:02}:00;{3 + step * hour:.1f}" for hour in range(first, last + 1))
        report = upload(cook, kitchen.fridge, "\n".join(["Data;Temp", *rows])).json()
        assert "UTC+01:00" in report["warnings"][0]["message"]
        return report["created"], report["unchanged"], report["skipped"]

    assert [download(0, 7), download(5, 11), download(11, 12)] == [(8, 0, 0), (4, 3, 0), (1, 1, 0)]


def test_a_footer_gets_one_warning_and_a_line_among_the_readings_its_own():
    rows = "\tTime\tTemp\n\t2025-06-20 13:00\t4\nDoor open\n\t2025-06-20 13:30\t5\n"
    _, report = read_logger(f"{rows}Cert:\n Vers: 1.0\n Sig: af59\n".encode(), ROME, Hints())
    assert [each.line for each in report.warnings] == [3, 5]
    assert "The 3 lines" in report.warnings[1].message


@pytest.mark.parametrize(("first", "warns"), [("2022-05-02", True), ("2026-06-01", False)])
def test_readings_from_before_a_point_was_in_use_get_a_warning(clock, kitchen, first, warns):
    rows = f"Time;Temp\n{first} 13:00;4\n2026-06-09 13:00;4"
    report = upload(kitchen.admin, kitchen.fridge, rows, dryRun=True).json()
    assert report["created"] == 2
    assert ["02/05/2022" in each["message"] for each in report["warnings"]] == [True] * warns
