from decimal import Decimal
from io import BytesIO

import lxml.html
import openpyxl
import pytest

from tests.structures.planner import STRUCTURES, SUMMER, Planner, faults, id_of, price

QUOTES = "/api/v1/quotes"
FULL_PRICE = price(
    20,
    deposit=300,
    city_tax_per_night=1.5,
    utilities_flat=60,
    age_rules={"city_tax_exempt_units": ["leaders"]},
)


@pytest.fixture
def house(keeper):
    return keeper.structure("Casa Alpina", prices=[FULL_PRICE])


@pytest.fixture
def calc(leader, camp, house):
    def call(structure=house, **overrides):
        body = {"event_id": id_of(camp), "structure_id": structure["id"], "overrides": overrides}
        return leader.post(f"{QUOTES}/calc", body)

    return call


def test_a_calculation(calc, leader, camp, house):
    def line(kind, description, unit_amount, quantity, **metadata):
        return {
            "option_id": house["cost_options"][0]["id"],
            "type": kind,
            "description": description,
            "currency": "EUR",
            "unit_amount": unit_amount,
            "quantity": quantity,
            "metadata": metadata,
            "total": unit_amount * quantity,
        }

    response = calc(participants={"lc": 18, "eg": None, "parents": 2}, days=None, nights=2)
    assert b'"subtotal":1320.0,' in response.content
    assert response.json() == {
        "currency": "EUR",
        "totals": {
            "subtotal": 1320,
            "utilities": 60,
            "city_tax": 54,
            "deposit": 300,
            "total": 1434,
        },
        "breakdown": [
            line("per_person_day", "Costo per persona/giorno", 20, 66, people=22, days=3),
            line("utilities", "Servizi/utenze", 60, 1),
            line("city_tax", "Tassa di soggiorno", 1.5, 36, taxable_people=18, nights=2),
            line("deposit", "Caparra", 300, 1),
        ],
        "scenarios": {"best": 1362.3, "realistic": 1434, "worst": 1577.4},
        "inputs": {
            "event_id": id_of(camp),
            "structure_id": house["id"],
            "participants": {"lc": 18, "eg": 0, "rs": 0, "leaders": 4},
            "people_total": 22,
            "taxable_people": 18,
            "days": 3,
            "nights": 2,
            "cost_band": "expensive",
            "cost_options": house["cost_options"],
            "rules": {
                "city_tax_exempt_units": ["leaders"],
                "scenario_margins": {"best": 0.05, "worst": 0.1},
            },
            "overrides": {"participants": {"lc": 18}, "nights": 2},
        },
    }
    assert leader.read(f"{camp}/quotes") == []


def test_days_and_nights_follow_each_other(calc, leader, camp):
    def length(**overrides):
        inputs = calc(**overrides).json()["inputs"]
        return inputs["days"], inputs["nights"]

    assert length() == (4, 3)
    assert length(days=6) == length(nights=5) == length(days=6, nights=5) == (6, 5)
    assert length(days=1) == (1, 0)
    leader.edit(camp, end_date="2027-07-10")
    assert length() == (1, 0)


def test_bad_overrides(calc):
    assert faults(calc(days=3, nights=3)) == ["body.overrides"]
    assert faults(calc(days=0, nights=0)) == ["body.overrides.days", "body.overrides.nights"]
    assert faults(calc(nights=1.5)) == ["body.overrides.nights"]
    assert faults(calc(participants={"lc": -1})) == ["body.overrides.participants.lc"]


def test_all_options_add_up_and_share_their_exemptions(calc, keeper):
    prices = [
        price(10, "per_person_night", city_tax_per_night=1),
        price(500, "forfait", utilities_flat=0, age_rules={"city_tax_exempt_units": ["LC"]}),
    ]
    quote = calc(keeper.structure("Due prezzi", prices=prices)).json()
    assert [
        (each["description"], each["total"], each["metadata"]) for each in quote["breakdown"]
    ] == [
        ("Costo per persona/notte", 720, {"people": 24, "nights": 3}),
        ("Tassa di soggiorno", 12, {"taxable_people": 4, "nights": 3}),
        ("Forfait", 500, {}),
        ("Servizi/utenze", 0, {}),
    ]
    assert quote["totals"]["total"] == 1232


def test_no_options_give_zeros_and_mixed_currencies_no_quote(calc, keeper):
    empty = calc(keeper.structure("Gratis")).json()
    assert (empty["currency"], empty["breakdown"], set(empty["totals"].values())) == (
        "EUR",
        [],
        {0},
    )
    assert (empty["inputs"]["taxable_people"], empty["inputs"]["cost_band"]) == (24, None)
    mixed = keeper.structure("Confine", prices=[price(1), price(1, currency="CHF")])
    assert faults(calc(mixed)) == ["body.structure_id"]


def test_unknown_ids(world, calc, leader, camp, house):
    assert calc({"id": house["id"] + 1}).status_code == 404
    assert leader.post(f"{camp}/quotes", {"structure_id": house["id"] + 1}).status_code == 404
    assert leader.post(f"{QUOTES}/calc", {"event_id": 0, "structure_id": 1}).status_code == 403
    saved = leader.create(f"{camp}/quotes", structure_id=house["id"])
    assert leader.get(f"{QUOTES}/{saved['id'] + 1}").status_code == 404
    assert Planner(world.b.admin).get(f"{QUOTES}/{saved['id']}").status_code == 404


def test_a_saved_quote_never_changes(calc, keeper, leader, camp, house, settings):
    saved = leader.create(f"{camp}/quotes", structure_id=house["id"], overrides={"nights": 2})
    assert saved == calc(nights=2).json() | {
        "id": saved["id"],
        "event_id": id_of(camp),
        "structure_id": house["id"],
        "scenario": "realistic",
        "created_at": saved["created_at"],
    }
    keeper.put(f"{STRUCTURES}/{house['id']}/cost-options", [price(99)])
    leader.edit(camp, participants={"rs": 1}, end_date="2027-08-01")
    settings.SCENARIO_MARGIN_WORST = Decimal("0.5")
    assert leader.read(f"{QUOTES}/{saved['id']}") == saved
    assert calc().json()["scenarios"]["worst"] == 99 * 23 * 1.5


def test_the_list_is_newest_first_with_the_plain_total(leader, camp, house):
    for scenario in ("base", "worst"):
        saved = leader.create(f"{camp}/quotes", structure_id=house["id"], scenario=scenario)
    newest, oldest = leader.read(f"{camp}/quotes")
    shared = ("id", "event_id", "structure_id", "scenario", "currency", "created_at")
    assert newest == {n: saved[n] for n in shared} | {
        "structure_name": "Casa Alpina",
        "total": 2070,
    }
    assert oldest["scenario"] == "realistic"
    body = {"structure_id": house["id"], "scenario": "rosy"}
    assert faults(leader.post(f"{camp}/quotes", body)) == ["body.scenario"]


def test_the_largest_quote_is_saved_and_exported(keeper, leader):
    crowd = dict.fromkeys(("lc", "eg", "rs", "leaders"), 100_000)
    camp = leader.camp("1900-01-01", "2999-12-31", participants=crowd)
    palace = keeper.structure("Reggia", prices=[price("9999999999.99")])
    saved = leader.create(f"{camp}/quotes", structure_id=palace["id"])
    assert leader.read(f"{QUOTES}/{saved['id']}") == saved
    for kind in ("xlsx", "html"):
        assert leader.get(f"{QUOTES}/{saved['id']}/export?format={kind}").status_code == 200


def test_candidates_side_by_side(keeper, leader, camp, house):
    leader.edit(camp, budget_total=1000)
    cheap = keeper.structure("Prato", [SUMMER], [price(5)], latitude=46, longitude=10)
    mixed = keeper.structure("Confine", prices=[price(1), price(1, currency="CHF")])
    for each in (mixed, house, cheap, keeper.structure("Senza prezzi")):
        leader.shortlist(camp, each)
    leader.book(leader.camp(), house)
    compared = leader.read(f"{camp}/quotes/compare", lat=46, lon=10)
    shown = ("structure_name", "total", "cost_per_person", "within_budget", "is_free", "fits")
    assert [tuple(each[name] for name in shown) for each in compared] == [
        ("Prato", 480, 20, True, True, True),
        ("Casa Alpina", 2070, 86.25, False, False, False),
        ("Confine", None, None, None, True, False),
        ("Senza prezzi", None, None, None, True, False),
    ]
    assert (compared[0]["distance_km"], compared[0]["status"]) == (0, "to_contact")
    assert (compared[1]["totals"]["deposit"], compared[1]["scenarios"]["worst"]) == (300, 2277)


@pytest.fixture
def export(keeper, leader):
    house = keeper.structure("=1+1", prices=[FULL_PRICE], address="@SUM(A1)")
    camp = leader.camp(title="<script>alert(1)</script>")
    saved = leader.create(f"{camp}/quotes", structure_id=house["id"], scenario="worst")
    return lambda **params: leader.get(f"{QUOTES}/{saved['id']}/export", params)


def test_the_workbook_is_the_default_and_names_stay_text(export):
    response = export()
    assert response["Content-Type"].endswith("spreadsheetml.sheet")
    assert response["Content-Disposition"].endswith('.xlsx"')
    sheet = openpyxl.load_workbook(BytesIO(response.content))["Preventivo"]
    rows = {row[0]: row[1:] for row in sheet.values}
    assert (rows["Struttura"][0], rows["Evento"][0]) == ("=1+1", "<script>alert(1)</script>")
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}
    assert rows["Tassa di soggiorno"][3] == 90
    assert rows["Costo per persona/giorno"] == ("24 persone × 4 giorni", 96, 20, 1920)
    assert (rows["Totale"][3], rows["Scenario prudente"][3]) == (2070, 2277)
    assert faults(export(format="pdf")) == ["query.format"]


def test_the_page_is_in_italian_and_names_stay_text(export):
    response = export(format="html")
    assert response["Content-Type"] == "text/html; charset=utf-8"
    page = lxml.html.fromstring(response.content)
    assert page.findtext(".//h1") == "Preventivo"
    assert page.findall(".//script") == []
    for text in ("<script>alert(1)</script>", "=1+1", "Totale2.070,00 €", "dal 10/07/2027"):
        assert text in page.text_content()
