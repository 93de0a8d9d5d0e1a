"""What the pages say before a deletion and after a save, and what the audit list finds."""

import pytest

from catalog.services.neighbours import is_same_name
from tests.catalog.samples import both, event, venue_at
from tests.office.pages import Office
from tests.routes import openapi
from tests.world import Api, partner

DAY = "2040-06-09"


def on(api, name, day=DAY, **body):
    return event(api, name, schedule={"start_datetime": f"{day}T10:00"}, **body)["id"]


def said_on_saving(user, **changes):
    office = Office(user)
    typed = {"name_it": "Sagra del risotto", "dates-start_datetime_day": DAY}
    typed["dates-start_datetime_time"] = "21:00"
    assert office.submit("catalog/event/add/", typed | changes).status_code == 302
    return " ".join(map(str, office.get("/admin/").context["messages"]))


def test_a_lookalike_in_the_domain_is_named_and_the_save_goes_on(world, operator):
    on(operator, "42ª SAGRA DEL RISOTTO 2040", status="draft")
    on(operator, "Sagra del risotto di luglio", "2040-07-01")
    on(operator, "Sagra della polenta")
    on(Api(world.a.south_user), "La sagra del risotto")
    said = said_on_saving(world.a.north_user)
    assert "42ª SAGRA" in said
    assert [word for word in ("luglio", "polenta", "La sagra") if word in said] == []
    assert len(operator.ids("/api/events")) == 4


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ("Festa della birra", "BIRRA in festa!", True),
        ("Festa della birra", "Festa della bira", True),
        ("Festa della birra", "Festa della trippa", False),
        ("Sagra del bue", "Sagra del riso", False),
        ("Sagra dell'uva", "Sagra del bue", False),
        ("1 x 1", "2 x 3", False),
    ],
)
def test_what_counts_as_the_same_name(one, other, is_same):
    assert is_same_name(one, other) is is_same


def test_published_events_within_15_km_on_those_days_are_shown(world, operator):
    south, abroad = Api(world.a.south_user), Api(world.b.north_user)
    near, far = ([venue_at(south, lat, 9.24)["id"]] for lat in (45.80, 45.82))
    address = south.create("/api/addresses", city="Seregno")["id"]
    in_town = south.create("/api/venues", name=both("Sala"), address_id=address)["id"]
    on(south, "Vicino", venue_ids=near)
    on(south, "Senza coordinate", venue_ids=[in_town])
    on(south, "Lontano", venue_ids=far)
    on(south, "Bozza", venue_ids=near, status="draft")
    on(south, "Domani", "2040-06-10", venue_ids=near)
    on(abroad, "Straniero", venue_ids=[venue_at(abroad, 45.67, 9.24)["id"]])
    said = said_on_saving(world.a.north_user, venues=venue_at(operator, 45.67, 9.24)["id"])
    assert said.index("Senza coordinate") < said.index("Vicino") < said.index("14 km")
    assert [word for word in ("Lontano", "Bozza", "Domani", "Straniero") if word in said] == []


def test_the_deletion_page_names_what_uses_a_record(world, operator, admin):
    venue = venue_at(operator, 45.7, 9.2)["id"]
    event(operator, "Palio", venue_ids=[venue])
    event(admin, "Della federazione", venue_ids=[venue])
    office = Office(world.a.north_user)
    bulk = office.act("catalog/venue/", "delete_selected", venue).text
    for shown in (office.text(f"catalog/venue/{venue}/delete/"), bulk):
        assert ("Palio" in shown, "Della federazione" in shown) == (True, False)
        assert "1 record that is not listed here" in shown


def test_calling_off_keeps_an_event_public_and_a_draft_hidden(world, operator):
    live, draft = on(operator, "Palio"), on(operator, "Bozza", status="draft")
    office, token = Office(world.a.north_user), partner(world.a.tenant)
    links = office.page(f"catalog/event/{live}/change/").xpath("//a/@href")
    assert f"/agenda/a/north/{live}" in links
    office.save(f"catalog/event/{live}/change/", {"_call_off": "", "abstract_it": "Piove"})
    assert "not published: 1" in office.act("catalog/event/", "call_off", draft).text
    shown = token.read(f"/api/public/events/{live}")
    assert (shown["status"], shown["abstract"]["it"]) == ("cancelled", "Piove")
    assert operator.read(f"/api/events/{draft}")["status"] == "draft"


def test_calling_off_a_festival_says_that_its_programme_is_still_on(world, operator):
    festival, office = on(operator, "Palio"), Office(world.a.north_user)
    items = [on(operator, name, parent_id=festival) for name in ("Corteo", "Corsa", "Cena")]
    assert "still on: 2" in office.act("catalog/event/", "call_off", festival, items[0]).text


def test_the_audit_list_shows_and_finds_names(world, operator):
    villa = venue_at(operator, 45.7, 9.2, name=both("Villa Cusani"))["id"]
    path = f"/api/events/{event(operator, 'Città in festa')['id']}"
    operator.change(path, name=both("Palio"))
    operator.change(path, venue_ids=[villa])
    office = Office(world.a.admin)
    assert "Villa Cusani" in office.text(f"{path.replace('/api/events', 'catalog/event')}/history/")
    operator.delete(path)
    found = office.get("/admin/tenants/auditentry/", {"q": "CITTA festa"})
    assert found.context["cl"].result_count == 4
    assert "Palio" in found.text


def test_a_typed_comune_gets_its_province_and_the_map_opens_on_it(world, operator):
    office = Office(world.a.north_user)
    office.save("catalog/venue/add/", {"name_it": "Villa", "address-city": "Edolo"})
    [venue] = operator.read("/api/venues")["data"]
    assert venue["address"]["province"] == "BS"
    [centre] = office.page(f"catalog/venue/{venue['id']}/change/").xpath("//@data-town")
    assert centre.startswith("[46.1")


def test_the_api_reference_opens_with_a_guide_and_orders_every_group():
    document = openapi()
    used = {tag for path in document["paths"].values() for o in path.values() for tag in o["tags"]}
    listed = [tag["name"] for tag in document["tags"]]
    assert (listed[:2], set(listed)) == (["public", "e015"], used)
    assert "For partners" in document["info"]["description"]
