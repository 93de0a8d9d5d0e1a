"""The order of a column's dates, and the zones that files name."""

from datetime import date, datetime, timedelta

import pytest

from unpli.core.tables import CellError, dates
from unpli.core.tables.date_order import Evidence, Order
from unpli.core.tables.style import Style
from unpli.core.tables.zones import zone_named_in


@pytest.mark.parametrize(
    "odd",
    [
        *("12/13/14 agosto 2027", "11-13-15 ago", "12/13/14 di agosto", "12/13/14 e 15 agosto"),
        *("12/13/08/2027", "12/13/14/08/2027", "5 giugno 2027 ore 10.15.30", "02/30/27"),
        "45/06/27",
    ],
)
def test_what_is_no_date_in_figures_does_not_turn_a_column(odd):
    assert dates.day("05/06/27", Style(["05/06/27", odd])) == date(2027, 6, 5)


@pytest.mark.parametrize(
    ("log", "order"),
    [
        ("26.08.14 26.08.14 26.08.15 26.08.15", Order.YEAR_FIRST),
        ("26/08/15 26/08/14 26/08/13", Order.YEAR_FIRST),
        ("25-12-31 26-01-01", Order.YEAR_FIRST),
        ("26.08.13 26.08.14 26.08.17 26.08.18", Order.YEAR_FIRST),
        ("12.08.14 12.08.15", Order.YEAR_FIRST),
        ("03/04/25 03/04/25 03/05/25 03/05/25 03/08/25 03/08/25", Order.MONTH_FIRST),
        ("31.12.25 01.01.26", Order.DAY_FIRST),
        ("26.08.2014 26.08.2015", Order.DAY_FIRST),
        ("01/04/25 01/05/25 01/06/25", Order.DAY_FIRST),
        ("03/01/25 03/01/25 02/06/25 02/06/25", Order.DAY_FIRST),
    ],
)
def test_a_log_advances_day_by_day(log, order):
    assert Style(log.split(), is_log=True).dates.order is order
    assert Style(log.split()).dates.order is Order.DAY_FIRST


@pytest.mark.parametrize(
    ("heading", "cell", "day", "evidence"),
    [
        ("Data (aa/mm/gg)", "26/08/14", date(2026, 8, 14), Evidence.FORMAT),
        ("Date (MM/DD/YYYY)", "03/04/2025", date(2025, 3, 4), Evidence.FORMAT),
        ("Date (MM/DD/YYYY)", "13/04/2025", date(2025, 4, 13), Evidence.CELLS),
        ("Date (yy-mm-dd)", "03/04/2025", date(2025, 4, 3), Evidence.NONE),
        ("Date (yyyy-mm-dd)", "03/04/25", date(2025, 4, 3), Evidence.NONE),
    ],
)
def test_a_stated_format_holds_if_the_dates_fit_it(heading, cell, day, evidence):
    style = Style([cell], heading)
    assert (dates.day(cell, style), style.dates.evidence) == (day, evidence)


@pytest.mark.parametrize(
    ("zone", "hours"),
    [("UTC", 0), ("CEST", 2), ("EET", 2), ("GMT+02:00", 2), ("UTC −4", -4), ("UTC+05.30", 5.5)],
)
def test_a_cell_and_a_heading_read_a_zone_alike(zone, hours):
    assert dates.moment(f"4/7/2026 21:00 {zone}", Style()).utcoffset() == timedelta(hours=hours)
    assert zone_named_in(f"Time ({zone})").utcoffset(None) == timedelta(hours=hours)


@pytest.mark.parametrize("zone", ["UTC+01:75", "UTC+14:30", "GMT-25"])
def test_an_offset_that_no_place_has_is_not_read(zone):
    assert zone_named_in(f"Time ({zone})") is None
    with pytest.raises(CellError):
        dates.moment(f"4/7/2026 21:00 {zone}", Style())


@pytest.mark.parametrize("name", ["Europe/London", "America/Argentina/Salta"])
def test_a_zone_by_its_name(name):
    assert zone_named_in(f"Date/Time ({name})").key == name


def test_a_range_of_hours_is_no_offset():
    for cell in ("4/7/2026 09:00-12:00", "4 luglio 2026 ore 21:00-01:00", "4/7/2026 9-12"):
        with pytest.raises(CellError):
            dates.moment(cell, Style())
    for cell in ("2026-07-04T09:00-04:00", "4/7/2026 09:00:00-04:00", "4/7/2026 09:00 -04:00"):
        assert dates.moment(cell, Style()) == datetime.fromisoformat("2026-07-04T13:00Z")
