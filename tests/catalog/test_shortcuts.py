"""The ways that save time at a federation's size give the answers of the plain ones."""

from datetime import UTC, datetime, timedelta
from random import Random

import orjson
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog import services
from catalog.documents import query, selection
from catalog.models import Event
from tenants.models import AuditEntry
from tenants.scoping import scope
from tenants.writes.rows import read_rows
from tests.catalog.samples import both, event, venue_at
from tests.world import partner


def day(ahead):
    return (datetime.now(UTC).date() + timedelta(ahead)).isoformat()


@pytest.fixture
def events(operator):
    chance = Random(0)
    for _ in range(30):
        start = chance.choice([-20, -1, 0, 1, 1, 3, 10, 50, 200])
        schedule = {"start_datetime": f"{day(start)}T{chance.choice([10, 20])}:00"}
        schedule |= chance.choice(
            [{}, {}, {"end_datetime": day(start + 30)}, {"recurrences": [{"frequency": "weekly"}]}]
        )
        away = chance.choice([0, 0.02, 0.2, 2, 8])
        event(
            operator,
            chance.choice(["Sagra", "Fiera"]),
            schedule=chance.choice([schedule] * 5 + [None]),
            venue_ids=[venue_at(operator, 45 - away, 9)["id"]] * chance.choice([0, 1, 1, 1]),
            status=chance.choice(["published", "published", "cancelled", "draft"]),
        )


def test_looking_ever_further_and_looking_by_keys_change_no_page(world, events, monkeypatch):
    monkeypatch.setattr("public_api.kept_pages.pages.get", lambda key: None)
    token = partner(world.a.tenant, world.a.north)
    searches = [
        sort | narrowing
        for sort in ({"sort": "next_date"}, {"sort": "distance", "lat": 45, "lon": 9})
        for narrowing in (
            *({}, {"q": "sagra"}, {"status": "cancelled"}, {"occurs_from": day(2)}),
            {"occurs_from": day(0), "occurs_to": day(5)},
        )
    ]

    def pages():
        return [
            ([record["id"] for record in page["data"]], page["total"])
            for params in searches
            for number in (1, 2, 3, 6, 20)
            for page in [token.read("/api/public/events", **params, per_page=4, page=number)]
        ]

    plain = pages()
    assert all(ids for ids, _total in plain[::5])
    monkeypatch.setattr(selection, "FEW", 1)
    monkeypatch.setattr(query, "FEW_KEYS", 0)
    assert pages() == plain


def test_the_terms_in_the_index_are_those_in_the_records(world, operator):
    for italian, english in (
        (["Sagra", "città"], ["Festival", "città"]),
        (["sagra", "Citta", "vino"], ["Sagra"]),
        (["Sagra"], []),
    ):
        terms = {"it": italian, "en": english}
        event(operator, tags=terms, categories={"it": english, "en": italian}, status="draft")
    operator.create("/api/restaurants", name=both("Osteria"), tags={"it": ["Zuppa"], "en": []})
    with scope(world.a.tenant):
        indexed = services.classifications()
    assert indexed == operator.read("/api/classifications")
    assert indexed["tags"]["it"] == ["Citta", "Sagra", "vino", "Zuppa"]


def test_the_entry_of_a_new_record_is_stored_briefly_and_loads_whole(world, operator):
    made = event(operator, capacity=0, license="")["id"]
    with scope(world.a.tenant):
        entries = AuditEntry.objects.filter(table="catalog_event")
        (stored,), loaded = entries.values_list("after", flat=True), entries.get().after
    assert loaded == orjson.loads(orjson.dumps(read_rows(Event, [made])[made]))
    assert stored["capacity"] == 0
    assert len(stored) < len(loaded) / 2


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL plans by the tables' sizes")
@pytest.mark.parametrize(("path", "index"), [("events", "tenant"), ("changes", "revision")])
def test_a_list_is_read_in_order_from_its_own_index(world, path, index):
    token = partner(world.a.tenant)
    with CaptureQueriesContext(connection) as queries:
        token.read(f"/api/public/{path}")
    (listing,) = (each["sql"] for each in queries if "ORDER BY" in each["sql"])
    plan = str(connection.cursor().execute(f"EXPLAIN QUERY PLAN {listing}").fetchall())
    assert f"document_by_{index}" in plan
    assert "TEMP B-TREE" not in plan
