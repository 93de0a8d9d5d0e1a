"""Public files as their publishers wrote them."""

import csv
import io

import pytest

from catalog.transfer.layouts import LAYOUTS, VENUE_CELLS
from catalog.transfer.reading.rows import read_rows
from tests.catalog.transfer.files import counts, dates_of, exported, load, only
from tests.e015.feeds import read_feed
from tests.world import Api, partner
from unpli.core.tables import write_csv

pytestmark = pytest.mark.realdata

FACTS = ["name", "start_date", "end_date", "images", *VENUE_CELLS]


def load_twice(api, resource, path):
    first, second = (load(api, resource, path.read_bytes(), path.name) for _ in range(2))
    assert (second["created"], second["updated"], second["unchanged"]) == (0, 0, first["created"])
    assert counts(load(api, resource, exported(api, resource))) == {"unchanged": first["created"]}
    return counts(first)


def test_lombardys_festivals_reach_the_feed(operator, world, real_data):
    def in_feed(**filters):
        feed = read_feed("events", world.a.tenant, domain_id=world.a.north.pk, **filters)
        return len(feed.findall("Event"))

    def seen_by(side, domain):
        return partner(side.tenant, domain).read("/api/public/events")["total"]

    report = load_twice(operator, "events", real_data / "lombardia_sagre_2024.csv")
    assert report == {"created": 2640, "skipped": 1}
    assert in_feed() == 2640
    assert in_feed(lat=45.7, lon=9.2833, radius=10) == 67
    assert in_feed(occurs_from="2024-08-15", occurs_to="2024-08-15") == 72
    [choirs] = operator.read("/api/events", alt_id="18438")["data"]
    assert dates_of(choirs) == ["2024-08-18 20:30 > 08-19 01:00"]
    assert seen_by(world.a, world.a.north) == 2640
    assert seen_by(world.a, world.a.south) == seen_by(world.b, world.b.north) == 0


def test_tuscanys_museums(operator, real_data):
    assert load_twice(operator, "venues", real_data / "toscana_musei.csv") == {"created": 715}
    assert operator.read("/api/geolocations")["total"] == 628


def test_italys_holidays(operator, real_data):
    assert load_twice(operator, "events", real_data / "festivita_italiane.ics") == {"created": 73}
    events = operator.read("/api/events", per_page=100)["data"]
    rules = [rule for event in events for rule in event["schedules"][0]["recurrences"]]
    assert [(r["frequency"], r["count"], r["until"]) for r in rules] == [
        ("yearly", None, None)
    ] * 10
    assert dates_of(events[0]) == ["2008-03-23 00:00 > 03-23 23:59"]


def test_a_stage_of_the_via_francigena(operator, real_data):
    path = real_data / "francigena_garlasco_pavia.gpx"
    assert load_twice(operator, "routes", path) == {"created": 1}
    route = only(operator, "routes")
    assert (route["name"]["it"], len(route["geometry"]["coordinates"])) == (path.stem, 489)
    assert round(route["distance"], 1) == 25.4


def test_lombardy_with_posters_moves_to_other_domains(operator, world, real_data):
    def facts(api):
        table = read_rows(LAYOUTS["events"], exported(api, "events"), {})
        return [[row[name] for name in FACTS] for row in table]

    header, *rows = csv.reader(io.StringIO((real_data / "lombardia_sagre_2024.csv").read_text()))
    rows = [[*row, f"https://example.org/{row[0]}.jpg"] for row in rows]
    assert load(operator, "events", write_csv([[*header, "Locandina"], *rows]))["created"] == 2640
    assert operator.read("/api/media-resources")["total"] == 2640
    query = {"tenant_id": world.a.tenant.pk, "domain_id": world.a.north.pk, "period": "all"}
    feed, expected = operator.get("/api/e015/events", query).getvalue(), facts(operator)
    for user, file in (
        (world.a.south_user, exported(operator, "events")),
        (world.b.north_user, feed),
    ):
        assert counts(load(Api(user), "events", file)) == {"created": 2640}
        assert facts(Api(user)) == expected
