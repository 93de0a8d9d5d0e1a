"""Each way in which Django can write a row is scoped, audited and published, or raises."""

from contextlib import nullcontext, suppress
from copy import deepcopy
from types import SimpleNamespace

import orjson
import pytest
from asgiref.sync import async_to_sync as run
from django.core import serializers
from django.db import connection, transaction
from django.db.models import F, Model, QuerySet, Value
from django.db.models.deletion import Collector
from django.db.models.functions import Coalesce

from catalog.documents.render import Renderer
from catalog.models import Document, Event, Itinerary, ItineraryStep, Venue
from catalog.models.documents import Body
from catalog.resources import BY_MODEL
from tenants.models import AuditEntry
from tenants.scoping import ScopeError, all_tenants, scope
from tenants.writes import LinkError, write_batch
from tenants.writes.rows import read_rows
from tests.catalog.samples import both

Step, Link = ItineraryStep, Event.venues.through
MODELS = (Event, Venue, Itinerary, Step)
NEW = both("Nuovo")


def make_rows(tenant, domain):
    with scope(tenant, domain), write_batch():
        venue, spare = (Venue.objects.create(name=both(name)) for name in ("Piazza", "Parco"))
        event = Event.objects.create(name=both("Festa"))
        event.venues.add(venue)
        tour, other_tour = (Itinerary.objects.create(name=both(name)) for name in "AB")
        step = Step.objects.create(itinerary=tour, position=1, venue=venue)
    return SimpleNamespace(
        venue=venue,
        spare=spare,
        event=event,
        other_tour=other_tour,
        tour=tour,
        step=step,
        new={"tenant_id": tenant.pk, "domain_id": domain.pk, "name": NEW},
        link={"event_id": event.pk, "venue_id": spare.pk},
    )


def renamed(row):
    row.name = NEW
    return row


def collect(row):
    collector = Collector("default")
    collector.collect([row])
    collector.delete()


def load(pk, fields):
    for each in serializers.deserialize(
        "python", [{"model": "catalog.event", "pk": pk, "fields": fields}]
    ):
        each.save()


def through_any_queryset(name, rows):
    def one(r, model=Event, row="event"):
        return rows(model).filter(pk=getattr(r, row).pk)

    ways = {
        "create": lambda r: rows(Event).create(**r.new),
        "bulk_create": lambda r: rows(Event).bulk_create([Event(**r.new), Event(**r.new)], 1),
        "bulk_create with id": lambda r: rows(Event).bulk_create([Event(pk="9999", **r.new)]),
        "get_or_create": lambda r: rows(Event).get_or_create(alt_id="new", defaults=r.new),
        "update_or_create": lambda r: rows(Event).update_or_create(r.new, pk=r.event.pk),
        "update": lambda r: one(r).update(name=NEW),
        "update with F": lambda r: one(r, Step, "step").update(position=F("position") + 1),
        "update by a join": lambda r: rows(Event).filter(venues=r.venue).update(name=NEW),
        "bulk_update": lambda r: rows(Event).bulk_update([renamed(r.event)], ["name"]),
        "delete": lambda r: one(r).delete(),
        "cascade": lambda r: one(r, Itinerary, "tour").delete(),
        "set null": lambda r: one(r, Venue, "venue").delete(),
        "_raw_delete": lambda r: one(r, Venue, "spare")._raw_delete("default"),
        "aupdate": lambda r: run(one(r).aupdate)(name=NEW),
        "adelete": lambda r: run(one(r).adelete)(),
        "abulk_create": lambda r: run(rows(Event).abulk_create)([Event(**r.new)]),
    }
    return {f"{name} {way}": write for way, write in ways.items()}


WAYS = {
    **through_any_queryset("objects", lambda model: model.objects.all()),
    **through_any_queryset("_base_manager", lambda model: model._base_manager.all()),
    **through_any_queryset("QuerySet", QuerySet),
    "save": lambda r: renamed(r.event).save(),
    "asave": lambda r: run(renamed(r.event).asave)(),
    "save some fields": lambda r: renamed(r.event).save(update_fields=["name"]),
    "save over an id": lambda r: Event(pk=r.event.pk, name=NEW, created_at=r.event.created_at).save(
        update_fields=["name"]
    ),
    "save_base": lambda r: renamed(r.event).save_base(),
    "deserialised": lambda r: load(r.event.pk, r.new | {"venues": [r.spare.pk]}),
    "deserialised, new": lambda r: load(None, r.new),
    "delete": lambda r: r.venue.delete(),
    "Model.delete": lambda r: Model.delete(r.tour),
    "collector": lambda r: collect(r.venue),
    "children add": lambda r: r.other_tour.steps.add(r.step),
    "children aadd": lambda r: run(r.other_tour.steps.aadd)(r.step),
    "children add, one by one": lambda r: r.other_tour.steps.add(r.step, bulk=False),
    "children set": lambda r: r.other_tour.steps.set([r.step]),
    "children set, one by one": lambda r: r.other_tour.steps.set([r.step], bulk=False),
    "children create": lambda r: r.tour.steps.create(position=2),
    "children update": lambda r: r.tour.steps.update(position=2),
    "links add": lambda r: r.event.venues.add(r.spare),
    "links aadd": lambda r: run(r.event.venues.aadd)(r.spare),
    "links remove": lambda r: r.event.venues.remove(r.venue),
    "links clear": lambda r: r.event.venues.clear(),
    "links set": lambda r: r.event.venues.set([r.spare]),
    "links create": lambda r: r.event.venues.create(name=NEW),
    "reverse links add": lambda r: r.spare.events.add(r.event),
    "reverse links remove": lambda r: r.venue.events.remove(r.event),
    "reverse links clear": lambda r: r.venue.events.clear(),
    "reverse links set": lambda r: r.spare.events.set([r.event], clear=True),
    "through create": lambda r: Link.objects.create(**r.link),
    "through get_or_create": lambda r: Link.objects.get_or_create(**r.link),
    "through bulk_create": lambda r: Link.objects.bulk_create([Link(**r.link)]),
    "through save": lambda r: Link(**r.link).save(),
    "through delete": lambda r: Link.objects.filter(event=r.event).delete(),
    "through instance delete": lambda r: Link.objects.get(event=r.event).delete(),
    # Our nullable keys hide their reverse managers, which are all that have these two.
    "nullable remove": lambda r: steps_at(r.venue).remove(r.step),
    "nullable remove, one by one": lambda r: steps_at(r.venue).remove(r.step, bulk=False),
    "nullable clear": lambda r: steps_at(r.venue).clear(),
    "nullable clear, one by one": lambda r: steps_at(r.venue).clear(bulk=False),
    "nullable set": lambda r: steps_at(r.spare).set([r.step]),
}


def steps_at(venue):
    field = Step._meta.get_field("venue")
    return field.related_accessor_class(field.remote_field).related_manager_cls(venue)


def stored():
    return {
        (model._meta.db_table, str(pk)): row | {"updated_at": None}
        for model in MODELS
        for pk, row in read_rows(model, [*model._base_manager.values_list("pk", flat=True)]).items()
    }


def assert_published():
    for model in MODELS:
        resource, ids = BY_MODEL[model], [*model._base_manager.values_list("pk", flat=True)]
        bodies = Body._base_manager.filter(resource=resource.code).values_list("json", flat=True)
        published = {record["id"]: record for record in map(orjson.loads, map(bytes, bodies))}
        assert published == Renderer().render(resource.shape, ids)


@pytest.fixture
def rows(world):
    return make_rows(world.a.tenant, world.a.north)


@pytest.mark.parametrize("way", WAYS)
def test_a_write_is_scoped_audited_and_published(world, rows, way):
    def write():
        WAYS[way](deepcopy(rows))

    before, last = stored(), AuditEntry._base_manager.latest("id").pk
    with pytest.raises(ScopeError), transaction.atomic():
        write()
    for elsewhere in (scope(world.b.tenant), scope(world.a.tenant, world.a.south)):
        # A scoped queryset finds no such row, which is no error.
        with suppress(ScopeError, LinkError), transaction.atomic(), elsewhere:
            write()
        assert stored() == before

    with scope(world.a.tenant, world.a.north):
        write()
    after = stored()
    changed = {key for key in before | after if before.get(key) != after.get(key)}
    trail = AuditEntry._base_manager.filter(pk__gt=last)
    assert changed
    assert set(trail.values_list("table", "record_id")) == changed
    assert_published()


def base(row):
    return type(row)._base_manager.filter(pk=row.pk)


MOVES = {
    "children add": lambda r, far: far.tour.steps.add(r.step),
    "children taken": lambda r, far: r.tour.steps.add(far.step),
    "links add": lambda r, far: r.event.venues.add(far.venue),
    "reverse links add": lambda r, far: r.venue.events.add(far.event),
    "through": lambda r, far: Link.objects.create(event=r.event, venue=far.venue),
    "key": lambda r, far: base(r.step).update(venue=far.venue),
    "owners": lambda r, far: base(r.event).update(**far.new),
    "expression": lambda r, far: base(r.event).update(
        tenant=Value(far.event.tenant_id), domain=Coalesce(far.event.domain_id, 0)
    ),
    "bulk_update": lambda r, far: QuerySet(Event).bulk_update(
        [Event(pk=r.event.pk, **far.new)], ["tenant", "domain"]
    ),
}


@pytest.mark.parametrize("way", MOVES)
def test_no_write_joins_two_owners(world, rows, way):
    a, b = world.a, world.b
    for far in (make_rows(b.tenant, b.north), make_rows(a.tenant, a.south)):
        before = stored()
        for reach in (nullcontext(), scope(a.tenant, a.north), scope(a.tenant), all_tenants()):
            with pytest.raises((ScopeError, LinkError)), transaction.atomic(), reach:
                MOVES[way](deepcopy(rows), deepcopy(far))
        assert stored() == before


REFUSED = {
    "a new id": lambda r: base(r.spare).update(id=F("id") + 1000),
    "an edited link": lambda r: Link.objects.update(venue=r.spare),
    "an upsert": lambda r: QuerySet(Event).bulk_create(
        [renamed(r.event)], update_conflicts=True, update_fields=["name"], unique_fields=["id"]
    ),
    "ignored conflicts": lambda r: Event.objects.bulk_create([r.event], ignore_conflicts=True),
    "an edited trail": lambda r: AuditEntry._base_manager.update(action="x"),
    "a shortened trail": lambda r: QuerySet(AuditEntry).delete(),
    "a forged trail": lambda r: AuditEntry(created_at=r.event.created_at).save_base(),
}


@pytest.mark.parametrize("way", REFUSED)
def test_what_could_not_be_recorded_is_refused(rows, way):
    with all_tenants(), pytest.raises(TypeError, match=r"cannot|conflict options"):
        REFUSED[way](rows)


def test_a_derived_table_is_scoped_too(world, rows):
    for reach in (nullcontext(), scope(world.b.tenant)):
        with pytest.raises(ScopeError), transaction.atomic(), reach:
            Document._base_manager.update(is_public=False)


def test_a_deletion_unlinks_the_tenants_own_rows_from_within_a_domain(world, rows):
    with scope(world.a.tenant):
        tour = Itinerary.objects.create(name=NEW)
        tour.venues.add(rows.spare)
        step = tour.steps.create(position=1, venue=rows.spare)
    with scope(world.a.tenant, world.a.north):
        rows.spare.delete()
    entry = AuditEntry._base_manager.filter(table=Step._meta.db_table, record_id=step.pk).last()
    assert (entry.action, entry.after["venue_id"]) == ("UPDATE", None)
    assert_published()


def test_a_row_that_comes_to_match_after_the_check_is_left_alone(world, rows):
    def interfere(execute, sql, *args):
        if sql.startswith('UPDATE "catalog_venue"'):
            connection.cursor().execute("UPDATE catalog_venue SET alt_id = 'x'")
        return execute(sql, *args)

    with scope(world.a.tenant):
        base(rows.venue).update(alt_id="x")
        with connection.execute_wrapper(interfere):
            assert Venue.objects.filter(alt_id="x").update(name=NEW) == 1
