"""GPX and GeoJSON files."""

import json

from tests.catalog.transfer.files import counts, load, only, records, refusal, warned

GPX = """<?xml version="1.0" encoding="ISO-8859-1"?>
<gpx xmlns="http://www.topografix.com/GPX/1/1" version="1.1">
<wpt lat="45.5" lon="9.5"><ele>250</ele><name>Fontana</name><desc>È potabile</desc></wpt>
<trk><name>Anello</name>
<trkseg><trkpt lat="45" lon="9"><ele>100.004</ele></trkpt><trkpt lat="45.1" lon="9"/></trkseg>
<trkseg><trkpt lat="46" lon="9"/><trkpt lat="x" lon="9"/><trkpt lat="46.1" lon="9"/></trkseg></trk>
<rte><rtept lat="44" lon="9"/><rtept lat="44.1" lon="9"/></rte>
</gpx>"""
LINE = {"type": "LineString", "coordinates": [[9, 45, 100, 17], [9, 45.1, 110, 18]]}
SQUARE = {"type": "Polygon", "coordinates": [[[9, 45], [9, 46], [10, 46], [10, 45], [9, 45]]]}
GEOJSON = json.dumps(
    {
        "type": "FeatureCollection",
        "features": [
            {"type": "Feature", "id": n, "geometry": geometry, "properties": {"NOME": name}}
            for n, name, geometry in [
                (1, "Rocca", {"type": "Point", "coordinates": [9.24, 45.67]}),
                (2, "Parco", SQUARE),
                (3, "Sentiero", LINE),
                (4, "Torre", {"type": "Point", "coordinates": [1612472, 4842033]}),
            ]
        ],
    }
)


def test_each_track_is_a_route(operator):
    report = load(operator, "routes", GPX.encode("latin-1"), "Valle.gpx")
    assert (3, None) in warned(report)
    assert (6, "geometry") in warned(report)
    ring, unnamed = records(operator, "routes")
    assert (ring["name"]["it"], unnamed["name"]["it"]) == ("Anello", "Valle 2")
    assert ring["geometry"]["coordinates"][0] == [[9, 45, 100], [9, 45.1]]
    assert (ring["distance"], unnamed["distance"]) == (22.24, 11.12)
    assert counts(load(operator, "routes", GPX, "Valle.gpx")) == {"unchanged": 2}


def test_a_track_of_the_same_name_elsewhere_is_another_route(operator):
    load(operator, "routes", GPX)
    assert counts(load(operator, "routes", GPX.replace('lon="9"', 'lon="11"'))) == {"created": 2}


def test_a_new_track_is_measured_again(operator):
    load(operator, "routes", GPX)
    load(operator, "routes", GPX.replace("44.1", "44.2"))
    assert records(operator, "routes")[1]["distance"] == 22.24


def test_waypoints_are_venues(operator):
    load(operator, "venues", GPX)
    venue = only(operator, "venues")
    assert (venue["description"]["it"], venue["geolocation"]["altitude"]) == ("È potabile", 250)


def test_geojson_points_and_areas_are_venues(operator):
    assert warned(load(operator, "venues", GEOJSON)) == [(3, None), (4, "geometry")]
    places = [venue["geolocation"] for venue in records(operator, "venues")]
    assert [each and (each["x_coord"], each["y_coord"]) for each in places] == [
        (9.24, 45.67),
        (9.5, 45.5),
        None,
    ]


def test_geojson_and_wkt_lines_are_routes(operator):
    load(operator, "routes", GEOJSON)
    load(operator, "routes", json.dumps(LINE), "Crinale.geojson")
    load(operator, "routes", "nome;wkt\nArgine;LINESTRING (9 45, 9 45.1)")
    found = [(route["name"]["it"], route["distance"]) for route in records(operator, "routes")]
    assert found == [("Sentiero", 11.12), ("Crinale", 11.12), ("Argine", 11.12)]


def test_refusals(operator, tmp_path):
    (secret := tmp_path / "secret").write_text("hidden")
    entity = f'<!DOCTYPE gpx [<!ENTITY x SYSTEM "{secret.as_uri()}">]><gpx '
    with_entity = GPX.replace("<gpx ", entity).replace("Anello", "&x;")
    assert "entities" in refusal(operator, "routes", with_entity)
    assert "not valid GPX" in refusal(operator, "routes", GPX[:-20])
    assert "not valid JSON" in refusal(operator, "venues", f"// Luoghi\n{GEOJSON}")
    assert "no points" in refusal(operator, "venues", json.dumps(LINE))
