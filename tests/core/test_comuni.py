import pytest

from unpli.core import comuni
from unpli.core.geo import Point, distance_km
from unpli.core.tables.coordinates import in_italy


def test_nearly_all_have_a_position_of_their_own():
    table = comuni.all_comuni()
    assert len({each.cadastral_code for each in table}) == len(table) == 7896
    assert sum(each.has_own_position for each in table) >= 0.97 * len(table)
    assert all(each.has_own_position for each in table if each.is_capital)
    assert all(in_italy(each.position) for each in table)


@pytest.mark.parametrize(
    ("name", "province", "code", "position"),
    [
        ("ROMA", "", "H501", (41.89, 12.49)),
        ("Bozen", "", "A952", (46.50, 11.35)),
        ("Bolzano/Bozen", "bz", "A952", (46.50, 11.35)),
        ("forli'", "", "D704", (44.22, 12.04)),
        ("Reggio di Calabria", "", "H224", (38.11, 15.65)),
        ("Olbia", "OT", "G015", (40.92, 9.50)),
    ],
)
def test_finding_one(name, province, code, position):
    found = comuni.find(name, province)
    assert found.cadastral_code == code
    assert distance_km(found.position, Point(*position)) < 5


def test_a_shared_name_needs_its_province():
    assert {each.province for each in comuni.named("Castro")} == {"BG", "LE"}
    assert comuni.find("Castro") is None
    assert comuni.find("Castro", "LE").region == "Puglia"
    assert comuni.find("Borgoverde") is None


def test_provinces_and_regions():
    assert len(comuni.in_province("mb")) == 55
    assert len(comuni.in_region("valle d'aosta")) == 74
    assert comuni.in_region("") == []
