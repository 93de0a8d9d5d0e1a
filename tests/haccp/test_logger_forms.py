"""Loggers' files whose header or clock is not where it usually is."""

from zoneinfo import ZoneInfo

import pytest

from haccp.loggers.reader import Hints, read_logger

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
