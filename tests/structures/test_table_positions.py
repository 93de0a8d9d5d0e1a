import pytest

from tests.structures.test_tables import catalogue, counts, places, upload

FIELDS = "Name,{},Description\nPrato del Mulino,45.91,9.41,Prato pianeggiante con fontana\n"


def imported_position(client, headings):
    response = upload(client, FIELDS.format(headings))
    assert (counts(response), places(response, "errors")) == ([1, 0, 0, 0], [])
    (meadow,) = catalogue(client).values()
    return meadow["latitude"], meadow["longitude"]


@pytest.mark.parametrize(
    "headings",
    [
        "CenterLat,CenterLon",
        "CENTRELAT,CENTRELONG",
        "centroid_lat,centroid_lng",
        "Latitudine del centro,Longitudine del centro",
        "marker.lat,marker.lng",
        "decimalLatitude,decimalLongitude",
        "lat_punto,lon_punto",
    ],
)
def test_a_position_under_a_maps_headings(keeper, headings):
    assert imported_position(keeper, headings) == (45.91, 9.41)


@pytest.mark.parametrize("headings", ["MinLat,MinLon", "Lato centro,Lunghezza"])
def test_a_corner_or_a_size_is_no_position(keeper, headings):
    assert imported_position(keeper, headings) == (None, None)


def test_the_town_gives_the_province_and_checks_the_position(keeper):
    text = "Nome;Comune;Lat;Lon\nBaita;Edolo (Fraz. Mù);46.18;10.33\nPrato;Edolo;41.9;12.5"
    assert (3, "Lat") in places(upload(keeper, text), "warnings")
    found = {
        (each["name"], each["province"], each["latitude"]) for each in catalogue(keeper).values()
    }
    assert found == {("Baita", "BS", 46.18), ("Prato", "BS", None)}
