"""KML and KMZ files."""

import io
import zipfile

import pytest

from tests.catalog.transfer.files import counts, load, only, refusal

TOWER = "<name>Torre civica</name><Point><coordinates>9.28,45.70,0</coordinates></Point>"
LINE = "<LineString><coordinates>9.28,45.70,0 9.29,45.71,0</coordinates></LineString>"
RING = "<name>Anello del faggio</name>"


def kml(*placemarks):
    body = "".join(f"<Placemark>{each}</Placemark>" for each in placemarks)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2" '
        f'xmlns:gx="http://www.google.com/kml/ext/2.2"><Document>{body}</Document></kml>'
    )


def kmz(text):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", text)
    return packed.getvalue()


@pytest.mark.parametrize("saved", [str, kmz, lambda text: text.encode("utf-16")])
def test_points_are_venues_and_lines_are_routes(operator, saved):
    for resource, name in (("venues", "Torre civica"), ("routes", "Anello del faggio")):
        report = load(operator, resource, saved(kml(TOWER, RING + LINE)))
        assert (counts(report), len(report["warnings"])) == ({"created": 1}, 1)
        assert only(operator, resource)["name"]["it"] == name


@pytest.mark.parametrize(
    "shape",
    [
        f"<MultiGeometry><Point><coordinates>9,45</coordinates></Point>{LINE}</MultiGeometry>",
        "<LineString><coordinates>\n9.28, 45.70\n9.29, 45.71\n</coordinates></LineString>",
        "<gx:Track><gx:coord>9.28 45.7 0</gx:coord><gx:coord>9.29 45.71 0</gx:coord></gx:Track>",
    ],
)
def test_the_ways_to_write_a_line(operator, shape):
    load(operator, "routes", kml(RING + shape))
    assert only(operator, "routes")["geometry"]["coordinates"] == [[9.28, 45.7], [9.29, 45.71]]


def test_extended_data_are_columns(operator):
    data = '<ExtendedData><Data name="Comune"><value>Borgoverde</value></Data></ExtendedData>'
    load(operator, "venues", kml(TOWER + data))
    venue = only(operator, "venues")
    assert venue["address"]["city"] == "Borgoverde"
    assert (venue["geolocation"]["x_coord"], venue["geolocation"]["y_coord"]) == (9.28, 45.7)


def test_a_broken_file_is_refused(operator):
    assert "KML" in refusal(operator, "venues", kml(TOWER)[:-9])
