import pytest
import segno
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from lxml import html

from benchmarks.haccp_kitchen import day
from haccp.services.menus import published_menu
from tests.haccp.kitchens import refused, register_rows, set_up

WATER = {"name": {"it": "Acqua", "en": "Water"}, "section": "Bevande", "noAllergensConfirmed": True}


@pytest.fixture
def kitchen(clock, tenant):
    """It has published a soup, made with its one lot, and water."""
    made = set_up(tenant)
    made.lot = f"/api/products/{made.admin.read('/api/products')['products'][0]['id']}"
    lot = made.admin.change(made.lot, supplier="Orto Segreto")["product"]["id"]
    made.soup = {"name": {"it": "Zuppa", "en": "Soup"}, "price": 6.5, "section": "first_courses"}
    made.soup |= {"thawed": True, "productIds": [lot], "declaredAllergens": ["Glutine"]}
    body = {"name": {"it": "Cena"}, "startDate": day(), "endDate": day(4), "isPublished": True}
    menu = made.admin.create("/api/menus", **body, dishes=[made.soup, WATER])["menu"]
    made.menu, made.key, made.page = f"/api/menus/{menu['id']}", menu["key"], f"/menu/{menu['key']}"
    return made


def shown(path, **query):
    response = Client().get(path, query)
    assert response.status_code == 200
    return " ".join(html.fromstring(response.content).text_content().split())


def test_a_dishs_allergens_follow_its_products_at_once(kitchen):
    def allergens():
        return kitchen.admin.read(kitchen.menu)["menu"]["dishes"][0]["allergens"]

    assert allergens() == ["gluten", "celery"]
    kitchen.admin.change(kitchen.lot, allergens=["milk"])
    assert allergens() == ["gluten", "milk"]
    kitchen.admin.delete(kitchen.lot)
    assert "Zuppa * 6,50 € Contiene: Glutine Latte" in shown(kitchen.page, lang="it")
    assert "Soup * 6.50 € Contains: Gluten Milk" in shown(kitchen.page, lang="en")
    menu = kitchen.admin.read(kitchen.menu)["menu"]
    assert kitchen.admin.change(kitchen.menu, **menu)["menu"]["dishes"] == menu["dishes"]


def test_none_must_be_confirmed_by_a_person(kitchen, cook):
    bread = {"dishes": [{"name": {"it": "Pane"}}]}
    assert list(refused(kitchen.admin.put(kitchen.menu, bread))) == [
        "dishes.0.noAllergensConfirmed"
    ]
    assert kitchen.admin.read(kitchen.menu)["menu"]["dishes"][1]["confirmedBy"] == "Admin Prova"
    kitchen.admin.change(kitchen.menu, isPublished=False, **bread)
    refused(kitchen.admin.put(kitchen.menu, {"isPublished": True}))
    refused(cook.put(kitchen.menu, {"dishes": [WATER]}), 403)


def test_allergens_emptied_after_publication_are_not_shown_as_none(kitchen):
    kitchen.admin.change(kitchen.menu, dishes=[kitchen.soup | {"declaredAllergens": []}])
    kitchen.admin.change(kitchen.lot, allergens=[])
    assert "Ask the staff" in shown(kitchen.page)
    assert "Soup" not in shown(kitchen.page, hide="fish")


@pytest.mark.parametrize(
    "bad",
    [
        *({"price": price} for price in (-1, "caro", 1.234, "NaN")),
        {"section": "merende"},
        {"name": "Zuppa"},
        {"declaredAllergens": ["aglio"]},
        {"productIds": ["00000000-0000-0000-0000-000000000000"]},
        {"noAllergensConfirmed": True},
    ],
)
def test_a_bad_dish_is_named(kitchen, bad):
    details = refused(kitchen.admin.put(kitchen.menu, {"dishes": [kitchen.soup | bad]}))
    assert list(details) == [f"dishes.0.{key}" for key in bad]


def test_a_guest_hides_dishes(kitchen):
    text = shown(kitchen.page, hide=["celery", "unknown"])
    assert ("Soup" in text, "Water" in text, "Dishes hidden: 1" in text) == (False, True, True)


@pytest.mark.parametrize("end", ["", "/avviso"])
def test_the_public_pages_show_nothing_else_and_markup_stays_text(kitchen, end):
    name = "<script>alert(1)</script>"
    kitchen.admin.change(kitchen.menu, dishes=[kitchen.soup | {"name": {"it": name}}, WATER])
    page = Client().get(kitchen.page + end).text
    assert name in shown(kitchen.page + end)
    for secret in (name, "Orto Segreto", "L-77", "Prova", "Risotto", *kitchen.soup["productIds"]):
        assert secret not in page
    kitchen.admin.change(kitchen.menu, isPublished=False)
    draft, unknown = (Client().get(path + end) for path in (kitchen.page, "/menu/%00"))
    assert (draft.status_code, draft.content) == (404, unknown.content)


def test_the_notice_has_the_table_and_the_code_of_the_page(kitchen):
    page = html.fromstring(Client().get(f"{kitchen.page}/avviso").content)
    marks = [cell.text for cell in page.xpath("//tbody[1]/tr[2]/td")]
    assert [number for number, mark in enumerate(marks, 1) if mark] == [1, 9]
    code = segno.make_qr(f"http://testserver{kitchen.page}", error="m")
    assert page.xpath("//img/@src") == [code.svg_data_uri(scale=4, border=4, light="#fff")]


def test_another_tenant_has_no_such_menu(kitchen, tenant):
    assert [dish.name for dish in published_menu(kitchen.key, tenant).dishes] == ["Soup", "Water"]
    assert published_menu(kitchen.key, tenant.pk + 1) is None


def test_recall_and_register_keep_what_was_served(kitchen, clock):
    served = [day(), day(1)]
    clock(1)
    kitchen.admin.change(kitchen.menu, dishes=[WATER])
    clock(3)
    kitchen.admin.change(kitchen.lot, lot="L-78", allergens=["fish"])
    kitchen.admin.delete(kitchen.lot)
    kitchen.admin.delete(kitchen.menu)
    [lot] = kitchen.admin.read("/api/recalls", lot="l-77")["lots"]
    assert [(dish["name"]["it"], dish["days"]) for dish in lot["dishes"]] == [("Zuppa", served)]
    rows = [row[:5] for row in register_rows(kitchen.admin)]
    assert ["Cena", "Zuppa", "10/06/26–11/06/26", "Glutine, Sedano", "Sedano L-77"] in rows
    assert "Zuppa" not in str(register_rows(kitchen.admin, startDate=day(-1)))
    assert "lot" in refused(kitchen.admin.get("/api/recalls"))


def test_more_rows_take_no_more_queries(kitchen):
    def queries():
        with CaptureQueriesContext(connection) as seen:
            for path in ("menus", "recalls?lot=L", "audit/register", "audit/compliance"):
                assert kitchen.admin.get(f"/api/{path}").status_code == 200
            shown(kitchen.page)
        return len(seen)

    before, admin = queries(), kitchen.admin
    for path, key in ((kitchen.lot, "product"), (kitchen.menu, "menu")):
        admin.create(path.rpartition("/")[0], **admin.read(path)[key])
    admin.create("/api/conservation-points", **admin.read("/api/conservation-points")["points"][0])
    assert queries() == before
