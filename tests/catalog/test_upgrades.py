"""A large installation serves at once after an upgrade, and renders its documents meanwhile."""

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.documents import rebuild
from catalog.documents.progress import current_progress
from catalog.models import Event
from catalog.models.documents import Body, DocumentFingerprint
from catalog.resources import BY_MODEL
from catalog.shapes import Shape
from tests.catalog.samples import event
from tests.mirror import Mirror
from tests.world import partner
from unpli.core.sql import Sql


@pytest.fixture
def upgrade(monkeypatch):
    monkeypatch.setattr(rebuild, "FEW", 0)
    monkeypatch.setattr(rebuild, "RECORDS_A_STEP", 2)

    def upgrade(hiding=()):
        events = BY_MODEL[Event]
        monkeypatch.setattr(Event, "internal_fields", frozenset(hiding))
        monkeypatch.setitem(vars(events), "shape", Shape.of_root(Event, events.embeds))
        DocumentFingerprint.objects.update(fingerprint="of earlier code")
        call_command("migrate", verbosity=0)
        assert current_progress()

    return upgrade


def test_a_hidden_field_is_served_at_no_point_of_the_way(world, operator, upgrade):
    made = [event(operator, capacity=80)["id"] for _ in range(5)]
    mirror = Mirror(token := partner(world.a.tenant))
    mirror.follow()
    paths = ("/api/public/events", f"/api/public/events/{made[-1]}")
    etags = {path: token.get(path)["ETag"] for path in paths}
    upgrade(hiding={"capacity"})
    steps = 0
    while current_progress():
        for path, etag in etags.items():
            answer = token.get(path, headers={"If-None-Match": etag})
            assert (answer.status_code, b"capacity" in answer.content) == (200, False)
        assert token.ids("/api/public/events") == made
        next(rebuild.catch_up())  # Each time anew, as after a crash.
        steps += 1
    assert steps == 4
    mirror.follow()
    assert mirror.records == mirror.listed()


def test_what_the_new_code_withholds_is_not_served_before_its_turn(world, operator, upgrade):
    made = event(operator)["id"]
    Sql("UPDATE catalog_event SET status = 'draft'").run()  # As a migration might.
    upgrade()
    assert partner(world.a.tenant).get(f"/api/public/events/{made}").status_code == 404


def test_documents_that_come_out_the_same_are_not_written(operator, upgrade):
    event(operator, schedule={"start_datetime": "2040-06-01T19:00"})
    upgrade()
    with CaptureQueriesContext(connection) as statements:
        rebuild.rebuild_if_outdated()
    written = [each["sql"] for each in statements if each["sql"].startswith(("I", "U", "D", "C"))]
    assert written
    assert all("catalog_documentfingerprint" in each for each in written)


def test_new_code_may_find_a_record_by_more(world, operator, upgrade, monkeypatch):
    made, token = event(operator, alt_id="X-77")["id"], partner(world.a.tenant)
    cursor = token.read("/api/public/changes")["cursor"]
    assert token.ids("/api/public/events", q="x-77") == []
    monkeypatch.setattr("catalog.documents.facets.SEARCHED", ("alt_id",))
    upgrade()
    rebuild.rebuild_if_outdated()
    assert token.ids("/api/public/events", q="x-77") == [made]
    assert token.ids("/api/public/changes", cursor=cursor) == []


def test_a_body_is_stored_compressed(operator):
    event(operator)
    ((stored,),) = Sql("SELECT json FROM catalog_body").rows()
    assert len(stored) < len(Body._base_manager.get().json) / 3
