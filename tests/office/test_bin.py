"""Deleting, in whichever way, and restoring."""

from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from django.utils import timezone

from catalog.models import BinEntry, Event, MediaFile
from catalog.resources import BY_NAME, RESOURCES
from tenants.models import Domain
from tenants.personal_data import erase, held_about
from tenants.persons import find_person
from tenants.scoping import all_tenants, scope
from tests.catalog.samples import both, encoded, event, picture, venue_at, whole_catalogue
from tests.catalog.transfer.files import exported, load
from tests.isolation.scene import rolled_back
from tests.office.pages import Office
from tests.public_api.test_changes import actions
from tests.world import Api, partner

PUBLIC = [resource.name for resource in RESOURCES if resource.scope]


def undated(value):
    """`updated_at` moves, so that a partner who asks what has changed gets the record again."""
    if isinstance(value, dict):
        return {key: undated(item) for key, item in value.items() if key != "updated_at"}
    return list(map(undated, value)) if isinstance(value, list) else value


def published(token):
    return {name: undated(token.read(f"/api/public/{name}")["data"]) for name in PUBLIC}


def entries():
    with all_tenants():
        return list(BinEntry.objects.filter(part_of=None).order_by("pk"))


def restore(user, *chosen):
    ids = [entry.pk for entry in chosen or entries()]
    answer = Office(user).act("catalog/binentry/", "restore_selected", *ids)
    return " ".join(map(str, answer.context["messages"]))


def poster(api):
    return api.create("/api/media-resources", binary_content=encoded(picture()))


def test_any_record_comes_back_as_it_was_and_changes_reports_both(world, operator):
    made, token = whole_catalogue(operator), partner(world.a.tenant)
    operator.create("/api/events", name=both("Serata"), parent_id=made.events)
    made.stores = operator.create("/api/stores", name=both("Bottega"))["id"]
    operator.change(f"/api/sales-promotions/{made.sales_promotions}", store_id=made.stores)
    before = published(token)
    start = actions(token)[1]

    for name, resource in BY_NAME.items():
        pk, office = getattr(made, name.replace("-", "_")), Office(world.a.north_user)
        with rolled_back():
            page = f"/admin/catalog/{resource.model._meta.model_name}/{pk}/delete/"
            assert office.post(page, {"post": "yes"}).status_code == 302
            assert published(token) != before, name
            deleted, cursor = actions(token, start)
            assert "linked" not in restore(world.a.north_user)
            assert (published(token), entries()) == (before, []), name
            if resource.scope:
                assert (name, pk, "delete") in deleted
                assert (name, pk, "upsert") in actions(token, cursor)[0]


@pytest.mark.parametrize("order", [1, -1])
def test_all_that_a_script_deletes_comes_back_in_any_order(world, operator, order):
    whole_catalogue(operator)
    before = published(token := partner(world.a.tenant))
    with scope(world.a.tenant):
        for resource in sorted(RESOURCES[::order], key=lambda each: each.name == "stores"):
            resource.model.objects.all().delete()
    assert not any(published(token).values())
    for _round in range(2):  # A part waits for what it is part of.
        for entry in entries():
            restore(world.a.north_user, entry)
    assert (published(token), entries()) == (before, [])


def test_a_bulk_deletion_comes_back_with_what_it_took_along(world, operator):
    made, office = whole_catalogue(operator), Office(world.a.north_user)
    other = operator.create("/api/itineraries", name=both("Altro"))["id"]
    before = published(token := partner(world.a.tenant))
    office.act("catalog/itinerary/", "delete_selected", made.itineraries, other, post="yes")
    assert [entry.kind for entry in entries()] == ["itinerary", "itinerary"]
    step = f"/api/itineraries/{made.itineraries}/steps/{made.itinerary_steps}"
    assert operator.get(step).status_code == 404
    assert "2 records are back" in restore(world.a.north_user)
    assert operator.get(step).status_code == 200
    assert published(token) == before


def test_what_an_import_removes_comes_back(world, operator):
    load(operator, "events", "nome;data;telefono\nSagra;01/06/2040;0364 900111\n")
    before = published(token := partner(world.a.tenant))
    sheet = exported(operator, "events").decode()
    load(operator, "events", sheet.replace("0364 900111", ""))
    assert [entry.kind for entry in entries()] == ["contact"]
    restore(world.a.north_user)
    assert published(token) == before


def test_the_bin_holds_only_its_domain_unless_a_shared_record_is_linked(
    world, admin, operator, turns
):
    own, shared = (operator.create("/api/venues", name=both(name))["id"] for name in "AB")
    event(operator, venue_ids=[own])
    pk = event(admin, venue_ids=[shared])["id"]
    for venue, turn in ((own, world.a.north.pk), (shared, None)):
        turns.clear()
        operator.delete(f"/api/venues/{venue}")
        assert restore(world.a.north_user).count("is back") == 1
        assert set(turns) == {turn}
    assert admin.read(f"/api/events/{pk}")["venue_ids"] == [shared]

    operator.delete(f"/api/venues/{own}")
    turns.clear()
    Office(world.a.admin).post(f"/admin/catalog/binentry/{entries()[0].pk}/restore/")
    assert (set(turns), entries()) == ({world.a.north.pk}, [])


def test_a_picture_is_hidden_in_the_bin_and_comes_back_at_its_url(world, operator, client):
    media = poster(operator)
    content = client.get(media["file_url"]).content
    assert operator.delete(f"/api/media-resources/{media['id']}").status_code == 204
    assert [each.get(media["file_url"]).status_code for each in (client, operator)] == [404, 404]
    call_command("prune", stdout=StringIO())
    restore(world.a.north_user)
    assert client.get(media["file_url"]).content == content


def test_a_picture_that_nothing_shows_does_not_come_back_public(world, operator, client):
    media = poster(operator)
    draft = event(operator, status="draft", media_resource_ids=[media["id"]])
    operator.delete(f"/api/events/{draft['id']}")
    operator.delete(f"/api/media-resources/{media['id']}")
    restore(world.a.north_user, entries()[-1])
    assert [each.get(media["file_url"]).status_code for each in (client, operator)] == [404, 200]


def test_a_seasons_last_date_brings_the_season_back(world, operator):
    dates = {"start_datetime": "2040-06-01", "end_datetime": "2040-08-31"}
    made = event(
        operator, schedule=dates | {"event_occurrences": [{"start_datetime": "2040-07-01"}]}
    )
    before, [schedule] = published(token := partner(world.a.tenant)), made["schedules"]
    path = f"/api/schedules/{schedule['id']}"
    operator.delete(f"{path}/occurrences/{schedule['event_occurrences'][0]['id']}")
    restore(world.a.north_user)
    assert published(token) == before
    operator.change(path, event_occurrences=[{"start_datetime": "2040-07-02"}])
    assert entries() == []  # A date that another replaces was edited.


def test_restoring_says_which_linked_record_has_gone(world, operator, admin):
    names = ("Nel cestino", "Sparito", "Spostato")
    venues = [venue_at(operator, 45.7, 9.2, name=both(name))["id"] for name in names]
    pk = event(operator, "Palio", venue_ids=venues)["id"]
    for path in (f"events/{pk}", f"venues/{venues[0]}", f"venues/{venues[1]}"):
        operator.delete(f"/api/{path}")
    admin.change(f"/api/venues/{venues[2]}", domain_id=world.a.south.pk, geolocation_id=None)
    palio, binned, gone = entries()
    Office(world.a.north_user).act("catalog/binentry/", "delete_selected", gone.pk, post="yes")
    said = restore(world.a.north_user, palio)
    for expected in ("is back", "“Nel cestino” (venue), which is in", "has gone", "has changed"):
        assert expected in said
    assert operator.read(f"/api/events/{pk}")["venue_ids"] == []
    restore(world.a.north_user, binned)
    assert operator.read(f"/api/events/{pk}")["venue_ids"] == venues[:1]


def test_what_cannot_come_back_stays_and_says_why(world, operator):
    restaurant = operator.create("/api/restaurants", name=both("Osteria"))
    operator.delete(f"/api/restaurants/{restaurant['id']}")
    other = operator.create("/api/restaurants", store_id=restaurant["store_id"])
    operator.delete(f"/api/tags/{operator.create('/api/tags', name='Storia')['id']}")
    operator.create("/api/tags", name="storia")
    said = restore(world.a.north_user)
    assert ("has another one" in said, "already in the list" in said) == (True, True)
    operator.delete(f"/api/restaurants/{other['id']}")
    operator.delete(f"/api/stores/{restaurant['store_id']}")
    assert "First restore “Osteria” (store)" in restore(world.a.north_user, entries()[0])
    assert len(entries()) == 4


def test_another_domain_neither_sees_nor_restores_it(world, operator):
    operator.delete(f"/api/events/{event(operator, 'Palio')['id']}")
    [entry] = entries()
    for user in (world.a.south_user, world.b.admin):
        office = Office(user)
        assert "Palio" not in office.text("catalog/binentry/")
        restore(user, entry)
        for page in ("restore", "delete"):
            office.post(f"/admin/catalog/binentry/{entry.pk}/{page}/", {"post": "yes"})
    assert entries() == [entry]
    assert "Palio" in Office(world.a.admin).text("catalog/binentry/")


def test_prune_empties_the_bin_after_30_days(world, operator):
    for age in (30, 29):
        operator.delete(f"/api/media-resources/{poster(operator)['id']}")
        with all_tenants():
            newest = BinEntry.objects.filter(pk=entries()[-1].pk)
            newest.update(deleted_at=timezone.now() - timedelta(age))
    call_command("prune", stdout=(output := StringIO()))
    assert "Deleted 1 records in the bin." in output.getvalue()
    with all_tenants():
        assert [file.pk for file in MediaFile.objects.all()] == [e.record_id for e in entries()]
    assert len(entries()) == 1


def test_a_domain_is_deleted_whatever_is_in_its_bin(world, admin):
    path = f"/api/admin/tenants/{world.a.tenant.pk}/domains"
    pk = admin.create(path, name="Breve")["id"]
    event(Api(world.a.admin, x_domain_id=pk))
    with scope(world.a.tenant):
        Event.objects.all().delete()
        assert admin.delete(f"{path}/{pk}").status_code == 204
        assert (entries(), Domain.objects.count()) == ([], 2)


def test_a_persons_address_in_the_bin_is_exported_and_pointed_out(world, operator):
    person = world.a.south_user
    contact = operator.create("/api/contacts", type="email", value=person.email)
    operator.delete(f"/api/contacts/{contact['id']}")
    person = find_person(person.email)
    assert len(held_about(person)["catalog_binentry"]) == 1
    assert erase(person)["catalog_binentry"] == [entries()[0].pk]
