import pytest

from unpli.core.comuni import name_key
from unpli.core.geo import Point
from unpli.core.tables.places import is_far, is_same_town, province_of, split_town


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Borgoverde (Fraz. Colle)", ("Borgoverde", "Colle", "")),
        ("Borgoverde - loc. Pian dei Larici", ("Borgoverde", "Pian dei Larici", "")),
        ("Frazione Colle, Borgoverde (MB)", ("Borgoverde", "Colle", "MB")),
        ("Edolo (BS) fraz. Cortenedolo", ("Edolo", "Cortenedolo", "BS")),
        ("Montesiro (Besana in Brianza)", ("Besana in Brianza", "Montesiro", "")),
        ("Edolo (Brescia)", ("Edolo", "", "BS")),
        ("Besana in Brianza MB", ("Besana in Brianza", "", "MB")),
        ("Bolzano - Bozen", ("Bolzano - Bozen", "", "")),
        ("Locate di Triulzi", ("Locate di Triulzi", "", "")),
        ("Borgoverde - Valchiara", ("Borgoverde - Valchiara", "", "")),
    ],
)
def test_a_town_is_parted_from_its_hamlet_and_province(text, expected):
    assert split_town(text) == expected


def test_only_a_name_of_one_comune_gives_a_province():
    assert [province_of(each) for each in ("EDOLO", "Castro", "Borgoverde")] == ["BS", "", ""]


@pytest.mark.parametrize(
    ("point", "town", "province", "expected"),
    [
        ((45.7, 9.28), "Besana in Brianza", "", False),
        ((41.9, 12.5), "Besana in Brianza", "MB", True),
        ((43.06, 12.6), "Borgoverde", "PG", False),
        ((0, -7.07), "Borgoverde", "PG", True),
        ((0, -7.07), "Borgoverde", "", False),
        ((38.8, 15.23), "Lipari", "ME", False),
        ((46.0, 8.95), "Lugano", "Ticino", False),
        ((40.0, 18.43), "Castro", "", False),
    ],
)
def test_far_positions(point, town, province, expected):
    assert is_far(Point(*point), town, province) is expected


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("Besana", "Besana in Brianza", True),
        ("Carate Brianza", "Carate", True),
        ("Bozen", "Bolzano", True),
        ("Carate Urio", "Carate Brianza", False),
        ("Bolzano", "Bolzano Novarese", False),
    ],
)
def test_short_names(one, other, expected):
    assert is_same_town(name_key(one), name_key(other)) is expected
