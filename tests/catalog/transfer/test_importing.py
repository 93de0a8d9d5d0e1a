"""What an import does to the catalogue: matching, updating, and all or nothing."""

import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from catalog.models import Event, Venue
from catalog.transfer import LAYOUTS, import_file, importable_fields, importer
from tenants.models import AuditEntry
from tenants.scoping import ScopeError, scope
from tenants.writes.bulk import bulk_writes
from tests.catalog.samples import both
from tests.catalog.transfer.files import (
    counts,
    dates_of,
    load,
    only,
    records,
    refusal,
    send,
    warned,
)
from tests.world import Api
from unpli.core.tables.importing import ImportOptions

FESTIVALS = """id;nome;descrizione;data;ora;luogo;indirizzo;comune;lat;lon;telefono
1;Sagra del riso;Risotti;04/07/2026;19:00;Villa Cusani;Via Caprotti 1;Carate;45,67;9,24;0362 900123
2;Concerto;;05/07/2026;21:00;VILLA CUSANI;via Caprotti, 1;Carate;45,67;9,24;
3;Mercato;;06/07/2026;;;Piazza Umberto;Besana;;;
"""


def test_events_get_dates_and_share_their_venue(operator, world):
    assert counts(load(operator, "events", FESTIVALS)) == {"created": 3}
    rice, concert, market = records(operator, "events")
    assert rice["name"] == {"it": "Sagra del riso", "en": "Sagra del riso"}
    assert (rice["alt_id"], rice["domain_id"]) == ("1", world.a.north.pk)
    assert dates_of(rice) == ["2026-07-04 19:00"]
    assert dates_of(market) == ["2026-07-06 00:00 > 07-06 23:59"]
    assert rice["venue_ids"] == concert["venue_ids"]
    assert rice["venues"][0]["geolocation"]["x_coord"] == 9.24
    assert market["venues"][0]["name"]["it"] == "Piazza Umberto, Besana"
    assert len(records(operator, "venues")) == 2


@pytest.mark.parametrize("resource", LAYOUTS)
@pytest.mark.parametrize("mapping", [[], ["id="]])
def test_a_second_run_writes_nothing(operator, world, resource, mapping):
    load(operator, resource, FESTIVALS, map=mapping)
    before = records(operator, resource)
    with scope(world.a.tenant):
        audited = AuditEntry.objects.filter(table__startswith="catalog").count()
        assert counts(load(operator, resource, FESTIVALS, map=mapping)) == {"unchanged": 3}
        assert AuditEntry.objects.filter(table__startswith="catalog").count() == audited > 0
    assert records(operator, resource) == before


def test_an_update_keeps_what_was_added_since(operator):
    load(operator, "events", FESTIVALS)
    rice, concert, _market = records(operator, "events")
    operator.change(f"/api/events/{rice['id']}", name=both("Sagra del riso", "Rice"), capacity=90)
    operator.change(f"/api/events/{concert['id']}", description=both("Jazz"))
    edited = FESTIVALS.replace("del riso;Risotti;04", "del risotto;Risotti;11")
    edited = edited.replace("Concerto", "Gran concerto").replace("900123", "900999")
    assert counts(load(operator, "events", edited)) == {"updated": 2, "unchanged": 1}
    rice, concert, _market = records(operator, "events")
    assert (rice["name"], rice["capacity"]) == (both("Sagra del risotto", "Rice"), 90)
    assert dates_of(rice) == ["2026-07-11 19:00"]
    assert concert["name"]["en"] == "Gran concerto"
    assert concert["description"] == both("Jazz")
    assert only(operator, "contacts")["value"] == "0362 900999"
    assert len(records(operator, "schedules")) == 3


def test_a_shared_part_is_replaced_and_not_edited(operator):
    load(operator, "venues", "id;nome;comune\n1;Villa;Carate")
    store = operator.create(
        "/api/stores", name=both("Bar"), address_id=only(operator, "venues")["address_id"]
    )
    load(operator, "venues", "id;nome;comune\n1;Villa;Besana")
    assert only(operator, "venues")["address"]["city"] == "Besana"
    assert operator.read(f"/api/stores/{store['id']}")["address"]["city"] == "Carate"


def test_an_event_that_moves_leaves_its_old_venue_to_the_others(operator):
    load(operator, "events", FESTIVALS)
    load(operator, "events", "id;nome;luogo;comune\n2;Concerto;Oratorio;Carate")
    rice, concert, _market = records(operator, "events")
    assert [venue["name"]["it"] for venue in rice["venues"] + concert["venues"]] == [
        "Villa Cusani",
        "Oratorio",
    ]
    assert concert["venues"][0]["geolocation"] is None


def test_a_venue_is_found_by_its_name_alone(operator):
    load(operator, "events", FESTIVALS)
    load(operator, "events", "nome;dove\nMostra;villa cusani")
    assert records(operator, "events")[-1]["venues"][0]["address"]["street"] == "Via Caprotti 1"


def test_without_ids_rows_match_by_name_place_and_date(operator):
    header = "nome;comune;data;ora\n"
    load(operator, "events", header + "Festa;Carate;4/7/2026;19")
    rows = "FESTA;Carate;4/7/2026;20\nFesta;Besana;4/7/2026;19\nFesta;Carate;4/7/2027;19"
    assert counts(load(operator, "events", header + rows)) == {"created": 2, "updated": 1}


def test_rows_that_share_an_id(operator):
    rows = ["1;Festa;4/7/2026", "1;Festa;4/7/2026", "1;Festa;11/7/2026", "1;Fiera;4/7/2026"]
    text = "\n".join(["id;nome;data", *rows])
    report = load(operator, "events", text)
    assert counts(report) == {"created": 2, "skipped": 2}
    assert warned(report) == [(3, "id")]
    assert [error["line"] for error in report["errors"]] == [5]
    assert [day[:10] for day in dates_of(only(operator, "events"))] == ["2026-07-04", "2026-07-11"]
    assert counts(load(operator, "events", text)) == {"unchanged": 2, "skipped": 2}


def test_a_code_that_many_rows_share_is_not_an_id(operator):
    report = load(operator, "stores", "codice;nome\n" + "\n".join(f"7;Bar {n}" for n in range(9)))
    assert (counts(report), report["columns"]["codice"]) == ({"created": 9}, None)


def test_two_lists_numbered_from_one_do_not_overwrite_each_other(operator):
    first = "id;nome;comune\n1;Duomo;Pisa\n2;Torre;Pisa"
    second = "id;nome;comune\n1;Arena;Verona\n2;Ponte;Verona"
    load(operator, "venues", first)
    assert counts(load(operator, "venues", second)) == {"created": 2}
    assert counts(load(operator, "venues", first)) == {"unchanged": 2}


def test_a_hotel_and_its_restaurant_share_one_store(operator):
    load(operator, "accommodations", "id;nome;comune\n1;Posta;Siena\n2;Sole;Siena")
    report = load(operator, "restaurants", "id;nome;comune\n1;Luna;Siena\n2;Sole;Siena")
    assert counts(report) == {"created": 2}
    names = [store["name"]["it"] for store in records(operator, "stores")]
    assert names == ["Posta", "Sole", "Luna"]


def test_bad_cells_and_rows_are_named(operator):
    text = "nome;data;email;lat;lon\nFesta;31/02/2026;no;4842033;1612472\n;1/1/2026;;;\n"
    report = load(operator, "events", text)
    assert counts(report) == {"created": 1, "skipped": 1}
    assert sorted(warned(report)) == [(2, "data"), (2, "email"), (2, "lat"), (2, "lon")]
    assert [(error["line"], error["column"]) for error in report["errors"]] == [(3, "nome")]


def test_dry_and_strict_runs_write_nothing(operator):
    assert counts(load(operator, "events", FESTIVALS, dry_run="true")) == {"created": 3}
    assert "line 5" in refusal(operator, "events", FESTIVALS + "4;;x", strict="true")
    assert records(operator, "events") == records(operator, "venues") == []


def test_a_file_with_no_usable_header_is_refused(operator):
    message = refusal(operator, "events", "alfa;beta\n1;2")
    assert "“alfa”" in message
    assert "denominazione" in message
    assert counts(load(operator, "events", "alfa;beta\n1;2", map="beta=name")) == {"created": 1}


def test_an_interrupted_import_leaves_nothing(world, monkeypatch):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(importer, "ROWS_A_BATCH", 1)
    with scope(world.a.tenant):
        with pytest.raises(KeyboardInterrupt):
            import_file("events", FESTIVALS.encode(), ImportOptions(progress=interrupt))
        assert not Event.objects.exists()
        assert not Venue.objects.exists()


def test_an_import_stays_in_its_domain(operator, admin, world):
    load(operator, "events", FESTIVALS, domain_id=world.a.south.pk)
    assert counts(load(admin, "events", FESTIVALS, domain_id=world.a.south.pk)) == {"created": 3}
    assert counts(load(admin, "events", FESTIVALS)) == {"created": 3}
    assert counts(load(Api(world.b.north_user), "events", FESTIVALS)) == {"created": 3}
    domains = [event["domain_id"] for event in records(admin, "events")]
    assert domains[::3] == [world.a.north.pk, world.a.south.pk, None]
    assert send(admin, "events", FESTIVALS, domain_id=world.b.north.pk).status_code == 422
    assert send(Api(world.a.guest), "events", FESTIVALS).status_code == 403


def test_bulk_writes_cannot_leave_the_scope(operator, world):
    pk = operator.create("/api/venues", name=both("Villa"))["id"]
    with scope(world.a.tenant, world.a.south):
        with pytest.raises(ScopeError), bulk_writes() as writes:
            writes.update(Venue, pk, {"capacity": 1})
        with pytest.raises(ScopeError), bulk_writes() as writes:
            writes.create(Venue, {"name": both("Villa"), "domain_id": world.a.north.pk})


def test_the_command(world, tmp_path):
    (path := tmp_path / "feste.csv").write_text(FESTIVALS)
    arguments = ["import_catalog", "events", path, "--tenant=a"]
    call_command(*arguments, "--domain=south", "--json", stdout=(output := StringIO()))
    assert counts(json.loads(output.getvalue())) == {"created": 3}
    assert len(records(Api(world.a.south_user), "events")) == 3
    with pytest.raises(CommandError, match="north, south"):
        call_command(*arguments, "--domain=west")


@pytest.mark.parametrize("resource", LAYOUTS)
def test_each_field_has_a_label_of_its_own(resource):
    labels = importable_fields(resource)
    assert len(set(labels.values()) - {""}) == len(labels) == len(LAYOUTS[resource].columns)
