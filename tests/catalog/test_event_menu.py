"""An event keeps the key of a kitchen's menu, and no more of it."""

from catalog.models import Event
from catalog.services.next_year import copy_for_next_year
from tenants.scoping import scope
from tests.catalog.samples import both, event
from tests.catalog.transfer.files import counts, exported, load
from tests.e015.feeds import read_feed
from tests.world import Api, partner

KEY = "abcdefgh23"


def test_the_key_reaches_partners_and_not_next_year(operator, world):
    made = event(operator, menu=KEY)
    event(operator)
    assert partner(world.a.tenant).read(f"/api/public/events/{made['id']}")["menu"] == KEY
    events = read_feed("events", world.a.tenant).findall("Event")
    assert [each.findtext("Menu") for each in events] == [KEY, None]
    with scope(world.a.tenant):
        assert copy_for_next_year(Event.objects.get(pk=made["id"])).menu == ""


def test_dishes_are_no_key(operator):
    response = operator.post("/api/events", {"name": both("Sagra"), "menu": "polenta e osei"})
    assert (response.status_code, set(response.json()["errors"])) == (422, {"menu"})


def test_the_key_survives_a_sheet(operator, world):
    event(operator, menu=KEY)
    sheet, sibling = exported(operator, "events"), Api(world.a.south_user)
    assert counts(load(operator, "events", sheet)) == {"unchanged": 1}
    load(sibling, "events", sheet)
    assert [each["menu"] for each in sibling.read("/api/events")["data"]] == [KEY]


def test_a_sheet_may_give_the_address_and_a_column_of_dishes_is_not_taken_for_it(operator):
    for name, cell in (("Sagra", f"https://example.org/menu/{KEY}"), ("Cena", "Polenta e funghi")):
        report = load(operator, "events", f"nome;data;menù\n{name};12/07/2031;{cell}\n")
        assert counts(report) == {"created": 1}
    assert [each["menu"] for each in operator.read("/api/events")["data"]] == [KEY, ""]
