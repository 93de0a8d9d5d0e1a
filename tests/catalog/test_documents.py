"""Stored documents are never stale, whichever way a write comes."""

import os
from contextlib import suppress
from datetime import UTC, datetime

import orjson
import pytest
from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import ProtectedError
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog import models
from catalog.documents.graph import Graph
from catalog.documents.rebuild import rebuild
from catalog.documents.render import Renderer
from catalog.documents.visibility import unhidden_ids
from catalog.models.documents import Body, PointFacet, SpanFacet, TermFacet, TextFacet
from catalog.resources import RESOURCES
from catalog.services import carry_along
from tenants.scoping import scope
from tenants.writes import LinkError, write_batch
from tests.catalog.samples import both, event, whole_catalogue
from tests.mirror import Mirror
from tests.world import Api, partner
from unpli.core.signals import server_starting

#: A column of each kind of record, and how to give it a new value.
EDITS = {
    "label": str,
    "name": lambda number: both(f"Nome {number}"),
    "x_coord": float,
    "start_datetime": lambda number: datetime(2026, 1, 1 + number % 28, tzinfo=UTC),
    "interval": lambda number: number + 1,
    "cuisine": str,
    "beds": int,
}


def edit(row, number, world):
    name = next(name for name in reversed(EDITS) if hasattr(row, name))
    # Round `save()`, as an admin action or a script would go.
    type(row).objects.filter(pk=row.pk).update(**{name: EDITS[name](number)})


def change_status(row, number, world):
    row.status = ("draft", "published", "draft", "cancelled")[number % 4]
    row.save()


def relink(row, number, world):
    resource = next(each for each in RESOURCES if each.model is type(row))
    if not (
        links := [link for link in resource.shape.links if link.id_key and not link.is_to_parent]
    ):
        return
    link = links[number % len(links)]
    targets = [None, *link.target.objects.order_by("pk")]
    target = targets[number // 7 % len(targets)]
    if link.is_many:
        getattr(row, link.name).set([target] if target else [])
    else:
        setattr(row, link.name, target)
        row.save()


def copy(row, number, world):
    if not isinstance(row, models.StoreExtension | models.MediaResource):
        row.pk, row._state.adding = None, True
        row.save()


def move(row, number, world):
    previous, row.domain = row.domain_id, (None, world.a.north, world.a.south)[number % 3]
    row.save()
    carry_along(row, previous)


def delete(row, number, world):
    row.delete()


def switch_domain(row, number, world):
    world.a.south.is_active = bool(number % 2)
    world.a.south.save()


WRITES = st.tuples(
    st.sampled_from(
        [
            edit,
            edit,
            change_status,
            change_status,
            relink,
            relink,
            copy,
            move,
            delete,
            switch_domain,
        ]
    ),
    st.sampled_from(RESOURCES),
    st.integers(0, 170),
)


def stored():
    return {
        "documents": set(models.Document.objects.values_list("id", "revision", "is_public")),
        **{
            table.__name__: {
                tuple(v for k, v in row.items() if k != "id") for row in table.objects.values()
            }
            for table in (TextFacet, TermFacet, PointFacet, SpanFacet)
        },
    }


def assert_fresh():
    for resource in RESOURCES:
        ids = list(resource.model.objects.values_list("pk", flat=True))
        documents = models.Document.objects.filter(resource=resource.code)
        bodies = Body.objects.filter(resource=resource.code).values_list("json", flat=True)
        served = {record["id"]: record for record in map(orjson.loads, bodies)}
        public = [each.record_id for each in documents if each.is_public]
        assert served == Renderer().render(resource.shape, public), resource.name
        unhidden = {each.record_id for each in documents if not each.is_withheld}
        assert unhidden == unhidden_ids(Graph(), resource.model, ids), resource.name


def test_random_writes_leave_documents_fresh_and_mirrors_exact(world, admin, operator):
    for api in (operator, Api(world.a.south_user), admin):
        whole_catalogue(api)
    readers = [partner(world.a.tenant), partner(world.a.tenant, world.a.north)]
    starts = [Mirror(api) for api in readers]
    for mirror in starts:
        mirror.follow()

    @settings(max_examples=int(os.environ.get("UNPLI_EXAMPLES", "8")))
    @given(st.lists(WRITES, min_size=10, max_size=10))
    def run(writes):
        mirrors = [start.copy() for start in starts]
        with transaction.atomic(), scope(world.a.tenant):
            for write, resource, number in writes:
                rows = list(resource.model.objects.order_by("pk"))
                with suppress(LinkError, ProtectedError), write_batch():
                    if rows:
                        write(rows[number % len(rows)], number, world)
                assert_fresh()
                for mirror in mirrors:
                    mirror.follow()
                    assert mirror.records == mirror.listed()
            before = stored()
            rebuild()
            assert stored() == before
            transaction.set_rollback(True)

    run()


def test_drafts_and_their_parts_never_leave_the_private_api(world, operator, anonymous):
    made = vars(whole_catalogue(operator))

    def published():
        feed = {"tenant_id": world.a.tenant.pk, "format": "json"}
        return {each.name for each in RESOURCES if anonymous.ids(f"/api/e015/{each.name}", **feed)}

    def set_status(status, *names):
        for name in names:
            operator.change(f"/api/{name}/{made[name.replace('-', '_')]}", status=status)

    assert len(published()) == 16
    set_status("draft", "venues", "events", "routes", "stores")
    token = partner(world.a.tenant)
    [itinerary] = token.read("/api/public/itineraries")["data"]
    [step], [promotion] = itinerary["steps"], token.read("/api/public/sales-promotions")["data"]
    assert not any(itinerary[key] for key in ("venues", "venue_ids", "event_ids", "routes"))
    assert not any(step[key] for key in ("venue", "venue_id", "event_id", "route_id", "venue_ids"))
    assert not any(promotion[key] for key in ("store", "store_id", "stores", "store_ids"))
    assert token.ids("/api/public/itineraries", q="cantu") == []
    assert token.ids("/api/public/itineraries", lat=45.67, lon=9.24) == []
    assert operator.read(f"/api/itineraries/{made['itineraries']}")["venue_ids"] == [made["venues"]]

    set_status("draft", "itineraries", "sales-promotions")
    assert published() == set()
    assert token.read("/api/public/search/tags", tag="storia")["total"] == 0
    for name in ("venues", "events", "routes", "itineraries"):
        operator.delete(f"/api/{name}/{made[name]}")
    assert published() == set()

    set_status("published", "stores")
    assert published() == {
        *("stores", "restaurants", "accommodations"),
        *("addresses", "geolocations", "contacts", "media-resources"),
    }


def test_a_write_that_is_rolled_back_leaves_no_document(world):
    with scope(world.a.tenant):
        with suppress(ZeroDivisionError), transaction.atomic():
            models.Event.objects.create(name=both("Festa"))
            assert models.Document.objects.count() == 1
            raise ZeroDivisionError
        assert models.Document.objects.count() == 0


def test_loaddata_publishes(world, tmp_path):
    fields = {"tenant": world.a.tenant.pk, "name": both("Festa")}
    fixture = tmp_path / "events.json"
    fixture.write_bytes(orjson.dumps([{"model": "catalog.event", "pk": 7, "fields": fields}]))
    call_command("loaddata", fixture, verbosity=0)
    assert partner(world.a.tenant).ids("/api/public/events", q="festa") == [7]


@pytest.mark.parametrize("upgrade", ["settings", "command"])
def test_a_rebuild_moves_only_what_comes_out_differently(world, operator, settings, upgrade):
    changed, same = event(operator)["id"], event(operator)["id"]
    mirror = Mirror(partner(world.a.tenant))
    mirror.follow()
    with connection.cursor() as cursor:
        cursor.execute("UPDATE catalog_event SET capacity = 5 WHERE id = %s", [changed])
    server_starting.send(sender=None)
    assert mirror.api.read("/api/public/changes", cursor=mirror.cursor)["data"] == []

    if upgrade == "settings":
        settings.TIME_ZONE = "Europe/Vatican"
        server_starting.send(sender=None)
    else:
        call_command("rebuild_documents", verbosity=0)
    assert mirror.api.ids("/api/public/changes", cursor=mirror.cursor) == [changed]
    assert mirror.api.read(f"/api/public/events/{changed}")["capacity"] == 5
    assert mirror.api.ids("/api/public/events", q="festa") == [changed, same]


def test_a_text_that_spells_the_origin_mark_is_left_alone(world, operator):
    made = event(operator, '"\\u0001/media/x', abstract=both("\x01/media/x"))
    assert partner(world.a.tenant).read(f"/api/public/events/{made['id']}") == made
