import geojson
import gpxpy
import pytest
from lxml import etree

from catalog.formats.geojson import PLACED
from tests.catalog.samples import FULL, both, event, venue_at, whole_catalogue


def features_in(content):
    collection = geojson.loads(content)
    assert isinstance(collection, geojson.FeatureCollection)
    assert collection.is_valid, collection.errors()
    return collection.features


def test_all_that_has_a_place_is_a_feature(world, operator, anonymous):
    whole_catalogue(operator)
    point, line = {"type": "Point", "coordinates": [9.24, 45.67]}, FULL["routes"]["geometry"]
    both_kinds = {"type": "GeometryCollection", "geometries": [line, point]}
    for name in PLACED:
        query = {"tenant_id": world.a.tenant.pk, "format": "geojson"}
        [feature] = features_in(anonymous.get(f"/api/e015/{name}", query).getvalue())
        assert feature.geometry == {"routes": line, "itineraries": both_kinds}.get(name, point)
        assert feature.id == feature.properties["id"]


def test_an_event_is_where_its_venues_are(operator, fetch):
    venues = [venue_at(operator, 45, lon)["id"] for lon in (9, 10)]
    pk = event(operator, venue_ids=venues)["id"]
    event(operator, "Nowhere")
    spread, nowhere = features_in(fetch("events", "geojson"))
    assert spread.geometry == {"type": "MultiPoint", "coordinates": [[9, 45], [10, 45]]}
    assert (nowhere.geometry, nowhere.properties["name"]) == (None, "Nowhere")
    detail = geojson.loads(fetch(f"events/{pk}", "geojson", lang="en"))
    assert (detail.type, detail.properties["name"]) == ("Feature", "Festa (en)")
    page = geojson.loads(fetch("events", "geojson", per_page=1))
    assert (len(page.features), page.meta["total"], page.meta["last_page"]) == (1, 2, 2)


def test_a_route_is_a_track_with_its_venues(operator, fetch):
    pk = whole_catalogue(operator).routes
    gpx = gpxpy.parse(fetch(f"routes/{pk}", "gpx", lang="en").decode())
    assert (gpx.version, gpx.name, gpx.tracks[0].name) == ("1.1", "Town fair", "Town fair")
    points = [(p.longitude, p.latitude, p.elevation) for p in gpx.walk(only_points=True)]
    assert points == [(9.24, 45.67, None), (9.28, 45.7, 310)]
    [venue] = gpx.waypoints
    assert (venue.longitude, venue.latitude, venue.elevation) == (9.24, 45.67, 250)
    assert venue.description == "Musica & <cucina> (en)"


@pytest.fixture
def tour(operator):
    lines = [[[9, 45], [9.1, 45]], [[0.00001, 45], [180, 45]]]
    geometry = {"type": "MultiLineString", "coordinates": lines}
    route = operator.create("/api/routes", name=both("Anello"), geometry=geometry)
    a, b, c = (venue_at(operator, 45, 9, name=both(name))["id"] for name in "ABC")
    for _ in range(2):
        links = {"venue_ids": [a, c], "route_ids": [route["id"]]}
        pk = operator.create("/api/itineraries", name=both("Giro"), **links)["id"]
        steps = f"/api/itineraries/{pk}/steps"
        operator.create(steps, position=3, venue_id=a, name=both("Arrivo"))
        operator.create(steps, position=2, name=both("Pausa"))
        operator.create(steps, position=1, venue_id=b)
    return pk


def test_an_itinerary_has_its_steps_in_order(tour, fetch):
    gpx = gpxpy.parse(fetch(f"itineraries/{tour}", "gpx").decode())
    assert [each.name for each in gpx.waypoints] == ["B", "Arrivo", "C"]
    assert [each.name for each in gpx.routes[0].points] == ["B", "Arrivo"]
    assert [(each.name, len(each.segments)) for each in gpx.tracks] == [("Anello", 2)]


def test_a_list_keeps_to_the_gpx_schema(tour, fetch):
    root = etree.fromstring(fetch("itineraries", "gpx"))
    tags = [etree.QName(child).localname for child in root]
    assert tags == ["metadata", *["wpt"] * 6, "rte", "rte", "trk", "trk"]
    assert root.xpath("*[last()]/*[last()]/*/@lon") == ["0.00001", "-180"]
