import pytest

from tests.structures.planner import STRUCTURES, SUMMER, Planner, faults, price

NEW = {"name": "Base del Garda", "slug": "base-del-garda", "type": "mixed"}


def path_of(structure):
    return f"{STRUCTURES}/{structure['id']}"


def test_a_structure_is_always_whole(keeper, anonymous):
    made = keeper.create(f"{STRUCTURES}/", **NEW, province="vr", latitude=45.5, unknown=1)
    assert made == NEW | {
        "id": made["id"],
        "province": "VR",
        "address": None,
        "latitude": 45.5,
        "longitude": None,
        "created_at": made["created_at"],
        "estimated_cost": None,
        "cost_band": None,
        "availabilities": [],
        "cost_options": [],
    }
    assert made["created_at"].endswith("Z")
    assert anonymous.read(path_of(made)) == made
    assert anonymous.read(f"{STRUCTURES}/by-slug/base-del-garda") == made
    assert anonymous.read(f"{STRUCTURES}/by-slug/base-del-garda", include="details") == made


def test_the_list_is_a_bare_array_newest_first(keeper, anonymous):
    made = [keeper.structure(name) for name in ("Prima", "Seconda")]
    assert anonymous.read(STRUCTURES) == made[::-1]


@pytest.mark.parametrize("tail", ["999", "by-slug/nowhere", "-1", str(10**30), "999/busy"])
def test_an_unknown_structure_is_404(house, anonymous, tail):
    response = anonymous.get(f"{STRUCTURES}/{tail.replace('999', str(house['id'] + 1))}")
    assert (response.status_code, response.json()) == (404, {"detail": "Structure not found"})


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(("slug", slug) for slug in ("Casa", "casa_bella", "-casa", "casa--bella", "")),
        *(("province", province) for province in ("BSX", "B", "1A", "")),
        *(("latitude", 90.1), ("longitude", -181), ("latitude", "NaN")),
        *(("type", "tent"), ("name", " "), ("name", None)),
    ],
)
def test_a_bad_field_is_named(keeper, field, value):
    assert faults(keeper.post(STRUCTURES, NEW | {field: value})) == [f"body.{field}"]


def test_a_slug_is_unique_within_its_tenant(world, keeper, house):
    keeper.create(STRUCTURES, **NEW)
    assert keeper.post(STRUCTURES, NEW).status_code == 400
    assert keeper.patch(path_of(house), {"slug": NEW["slug"]}).status_code == 400
    assert keeper.edit(path_of(house), slug=house["slug"]) == house
    Planner(world.b.admin).create(STRUCTURES, **NEW)


def test_who_may_write(world, anonymous, leader, house, settings):
    writes = [
        ("post", STRUCTURES),
        *((method, path_of(house)) for method in ("patch", "put", "delete")),
        *((m, f"{path_of(house)}/availabilities") for m in ("post", "put")),
        *((m, f"{path_of(house)}/cost-options") for m in ("post", "put")),
        ("post", f"{STRUCTURES}/import"),
    ]
    for method, path in writes:
        assert getattr(anonymous, method)(path).status_code == 401
        assert getattr(leader, method)(path).status_code == 403
    Planner(world.a.admin).structure("Di un admin")
    Planner(world.a.south_user).edit(path_of(house), name="Of every domain")
    settings.ALLOW_NON_ADMIN_STRUCTURE_EDIT = True
    leader.structure("Di un ospite")


def test_visitors_and_superadmins_get_the_default_tenant_or_name_one(world, house, settings):
    Planner(world.superadmin, x_tenant_id=world.b.tenant.pk).structure("Altrove")
    visitor = Planner()
    assert visitor.found() == Planner(world.superadmin).found() == ["Casa Alpina"]
    assert visitor.found(tenant_id=world.b.tenant.pk) == ["Altrove"]
    assert Planner(world.b.guest).found(tenant_id=world.a.tenant.pk) == ["Altrove"]
    assert visitor.get(STRUCTURES, {"tenant_id": "x"}).status_code == 404
    settings.DEFAULT_TENANT = "b"
    assert visitor.found() == ["Altrove"]


def test_an_installation_with_no_tenant_has_no_structures(anonymous):
    assert anonymous.read(STRUCTURES) == []


def test_an_edit_changes_only_what_it_sends(keeper, house):
    edited = keeper.edit(path_of(house), address="Via Roma 1", province=None)
    assert edited == house | {"address": "Via Roma 1", "province": None}


def test_rows_are_added_one_at_a_time(keeper, house):
    opening = keeper.create(f"{path_of(house)}/availabilities", season="summer", units=["LC", "EG"])
    assert list(opening.items())[1:] == [
        *(("season", "summer"), ("units", ["LC", "EG"])),
        *(("capacity_min", None), ("capacity_max", None)),
    ]
    body = price("12.505", currency="chf", city_tax_per_night=1.5, utilities_flat=10)
    response = keeper.post(f"{path_of(house)}/cost-options", body)
    assert b'"utilities_flat":10.0' in response.content
    option = response.json()
    assert option == body | {
        "id": option["id"],
        "amount": 12.51,
        "currency": "CHF",
        "deposit": None,
        "age_rules": None,
    }
    assert keeper.read(path_of(house)) == house | {
        "availabilities": [opening],
        "cost_options": [option],
        "estimated_cost": 24.01,
        "cost_band": "expensive",
    }


@pytest.mark.parametrize(
    ("rows", "body", "fault"),
    [
        ("availabilities", SUMMER | {"season": "monsoon"}, "season"),
        ("availabilities", SUMMER | {"units": []}, "units"),
        ("availabilities", SUMMER | {"units": ["LC", "XX"]}, "units.1"),
        ("availabilities", SUMMER | {"capacity_min": -1}, "capacity_min"),
        ("availabilities", SUMMER | {"capacity_min": 9, "capacity_max": 8}, "capacity_max"),
        ("cost-options", price(0), "amount"),
        ("cost-options", price(0.004), "amount"),
        ("cost-options", price(1e30), "amount"),
        ("cost-options", price(1, "hourly"), "model"),
        ("cost-options", price(1, currency="EURO"), "currency"),
        ("cost-options", price(1, deposit=-1), "deposit"),
        ("cost-options", price(1, age_rules={"under": [1e308]}), "age_rules"),
        ("cost-options", price(1, age_rules=[1]), "age_rules"),
        ("cost-options", price(1, age_rules={"city_tax_exempt_units": "lc"}), "age_rules"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_replaced(keeper, rows, body, fault):
    house = keeper.structure("Casa", [SUMMER], [price(5)])
    path, good = f"{path_of(house)}/{rows}", SUMMER | price(7)
    assert faults(keeper.post(path, body)) == [f"body.{fault}"]
    assert faults(keeper.put(path, [good, body])) == [f"body.1.{fault}"]
    assert keeper.read(path_of(house)) == house


def test_put_replaces_the_set_and_keeps_its_own_ids(keeper):
    house = keeper.structure("Casa", [SUMMER], [price(5, deposit=50), price(6)])
    other = keeper.structure("Altra", prices=[price(9)])
    kept, dropped, foreign = (o["id"] for o in house["cost_options"] + other["cost_options"])
    items = [price(1, id=kept), price(2, id=foreign), price(3), price(4, id=kept)]
    rows = keeper.put(f"{path_of(house)}/cost-options", items).json()
    assert [(row["amount"], row["deposit"]) for row in rows] == [(n, None) for n in (1, 2, 3, 4)]
    assert rows[0]["id"] == kept
    assert {row["id"] for row in rows[1:]}.isdisjoint({kept, dropped, foreign})
    assert keeper.read(path_of(other)) == other
    assert keeper.put(f"{path_of(house)}/availabilities", []).json() == []
    assert keeper.read(path_of(house))["cost_options"] == rows


def test_a_deleted_structure_drops_off_lists_and_tasks(keeper, leader, camp, house):
    leader.shortlist(camp, house)
    leader.create(f"{camp}/tasks", structure_id=house["id"], notes="Richiamare")
    assert keeper.delete(path_of(house)).status_code == 204
    assert keeper.get(path_of(house)).status_code == 404
    after = leader.read(camp, include="tasks")
    assert after["candidates"] == []
    assert (after["tasks"][0]["structure_id"], after["tasks"][0]["notes"]) == (None, "Richiamare")


def test_a_structure_with_bookings_or_quotes_stays(keeper, leader, camp, house):
    booking = leader.book(camp, house)
    assert keeper.delete(path_of(house)).status_code == 409
    leader.delete(booking)
    leader.create(f"{camp}/quotes", structure_id=house["id"])
    assert keeper.delete(path_of(house)).status_code == 409
    leader.delete(camp)
    assert keeper.delete(path_of(house)).status_code == 204


def test_busy_shows_confirmed_dates_and_nothing_else(anonymous, leader, camp, house):
    leader.book(camp, house)
    leader.book(leader.camp("2027-01-02", "2027-01-05"), house)
    leader.shortlist(leader.camp("2027-03-01", "2027-03-02"), house)
    assert anonymous.read(f"{path_of(house)}/busy") == [
        {"start_date": "2027-01-02", "end_date": "2027-01-05"},
        {"start_date": "2027-07-10", "end_date": "2027-07-13"},
    ]
