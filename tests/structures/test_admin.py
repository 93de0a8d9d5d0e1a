from io import BytesIO

import lxml.html
import openpyxl
from django.test import Client

from tests.structures.planner import STRUCTURES, SUMMER, id_of, price
from tests.world import PASSWORD

PAGES = "/admin/structures"


def signed_in(user):
    client = Client()
    client.post("/admin/login/", {"username": user.email, "password": PASSWORD})
    return client


def submit(client, path, **changes):
    """Send a page's form as a browser would, with `changes`. `__` stands for `-` in a name."""
    page = lxml.html.fromstring(client.get(path).content)
    (form,) = (each for each in page.forms if each.get("id", "").endswith("_form"))
    data = {}
    for name, value in form.form_values():
        data.setdefault(name, []).append(value)
    return client.post(path, data | {k.replace("__", "-"): v for k, v in changes.items()})


def test_an_operator_adds_a_structure_with_its_rows(world, anonymous):
    office, path = signed_in(world.a.north_user), f"{PAGES}/structure/add/"
    form = {
        **{"name": "Casa L/C", "type": "house", "province": "bs"},
        **{"availabilities__TOTAL_FORMS": 1, "availabilities__0__season": "summer"},
        **{"availabilities__0__units": ["LC", "EG"], "availabilities__0__capacity_min": 9},
        **{"cost_options__TOTAL_FORMS": 1, "cost_options__0__model": "forfait"},
        **{"cost_options__0__amount": "300", "cost_options__0__currency": "eur"},
        "cost_options__0__exempt": ["leaders"],
    }
    refused = submit(office, path, **form, availabilities__0__capacity_max=8)
    assert "less than the minimum" in refused.text
    assert submit(office, path, **form).status_code == 302
    assert "Another structure has this slug" in submit(office, path, **form, slug="casa-l-c").text
    (made,) = anonymous.read(STRUCTURES)
    assert (made["slug"], made["province"], made["estimated_cost"]) == ("casa-l-c", "BS", 300)
    assert made["availabilities"][0]["units"] == ["LC", "EG"]
    assert made["cost_options"][0]["age_rules"] == {"city_tax_exempt_units": ["leaders"]}


def test_saving_an_untouched_form_changes_nothing(world, keeper):
    prices = [price(5, age_rules={"city_tax_exempt_units": ["lc"]})]
    house = keeper.structure("Casa", [SUMMER | {"units": ["RS", "LC"]}], prices, latitude=45.1)
    response = submit(signed_in(world.a.admin), f"{PAGES}/structure/{house['id']}/change/")
    assert (response.status_code, keeper.read(STRUCTURES)) == (302, [house])


def test_a_booked_structure_stays_and_its_camp_is_not_named(world, leader, camp, house):
    leader.book(camp, house)
    path = f"{PAGES}/structure/{house['id']}/delete/"
    response = signed_in(world.a.admin).post(path, {"post": "yes"})
    assert (response.status_code, leader.found()) == (200, ["Casa Alpina"])
    assert "Vacanze di Branco" not in response.text


def test_the_selected_structures_are_exported(world, keeper, house):
    keeper.structure("Altra")
    action = {"action": "export", "_selected_action": house["id"]}
    response = signed_in(world.a.admin).post(f"{PAGES}/structure/", action)
    sheet = openpyxl.load_workbook(BytesIO(response.content)).active
    assert [row[1] for row in sheet.values] == ["name", "Casa Alpina"]


def test_only_a_superadmin_opens_a_camp_and_may_hand_it_over(world, leader, camp):
    path = f"{PAGES}/camp/{id_of(camp)}/change/"
    assert signed_in(world.a.admin).get(path).status_code == 403
    root = signed_in(world.superadmin)
    assert "at least one owner" in submit(root, path, members__0__role="viewer").text
    heir = {"members__1__user": world.a.admin.pk, "members__1__role": "owner"}
    submit(root, path, members__0__role="viewer", members__TOTAL_FORMS=2, **heir)
    assert [each["role"] for each in leader.read(f"{camp}/members")] == ["viewer", "owner"]
