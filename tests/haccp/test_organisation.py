from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.haccp.kitchens import assert_shape, hire, refused, set_up

FLAGS = {"totalCount": int, "canEdit": True, "canDelete": True}


def names(client, path, key, **params):
    body = client.read(path, **params)
    assert body["totalCount"] == len(body[key])
    return [row.get("name") or row["firstName"] for row in body[key]]


def new_point(kitchen, kind="fridge", target=4, categories=("beverages",), **more):
    body = {"name": "Nuovo", "departmentId": kitchen.department, "pointType": kind} | more
    return kitchen.admin.post(
        "/api/conservation-points", body | {"targetTemperature": target, "categories": categories}
    )


def test_departments_are_listed_sorted_and_filtered(kitchen):
    admin = kitchen.admin
    created = admin.create("/api/departments", name="bar", managerId=str(admin.member.id))
    assert_shape(created, {"success": True, "department": {"id": str, "isActive": True}})
    cellar = admin.create("/api/departments", name="Èremo")["department"]["id"]
    shape = {"departments": [{"name": str}], "canCreate": True} | FLAGS
    assert_shape(admin.read("/api/v1/departments/"), shape)

    def listed(**params):
        return names(admin, "/api/departments", "departments", **params)

    assert listed() == ["bar", "Cucina", "Èremo"]
    assert listed(order="desc") == ["Èremo", "Cucina", "bar"]
    assert listed(sortBy="createdAt") == ["Cucina", "bar", "Èremo"]
    changed = admin.change(f"/api/departments/{cellar}", isActive=False)
    assert_shape(changed, {"success": True, "department": {"name": "Èremo", "isActive": False}})
    assert listed() == ["bar", "Cucina"]
    assert listed(includeInactive="true") == ["bar", "Cucina", "Èremo"]
    assert "staff" not in admin.read("/api/departments", includeStaff="false")["departments"][1]
    assert "name" in refused(admin.post("/api/departments", {"name": "EREMO"}))


@pytest.mark.parametrize(
    "query",
    [
        "departments?sortBy=size",
        "departments?order=up",
        "departments?includeInactive=maybe",
        "staff?role=chef",
        "staff?departmentId=7",
        "conservation-points?pointType=oven",
        "audit/logs?limit=0",
        "audit/logs?offset=-1",
        "audit/logs?startDate=yesterday",
        "audit/logs?endDate=2020-01-01&startDate=2021-01-01",
        "security/events?resolved=perhaps",
    ],
)
def test_a_bad_parameter_is_named(fresh, query):
    assert list(refused(fresh.admin.get(f"/api/{query}"))) == [query.split("?")[1].split("=")[0]]


def test_a_department_in_use_is_deactivated_and_an_empty_one_erased(kitchen):
    body = kitchen.admin.delete(f"/api/departments/{kitchen.department}").json()
    shape = {"success": True, "message": str, "affectedStaff": 1, "affectedTasks": 2}
    assert_shape(body, shape | {"deactivated": True})
    empty = kitchen.admin.create("/api/departments", name="Bar")["department"]["id"]
    assert kitchen.admin.delete(f"/api/departments/{empty}").json()["deactivated"] is False
    for gone in (empty, uuid4(), "7"):
        refused(kitchen.admin.get(f"/api/departments/{gone}"), 404)


def test_staff_is_filtered(kitchen):
    admin = kitchen.admin
    left = hire(kitchen.company, "collaboratore", categories=["Camerieri"])
    assert admin.delete(f"/api/staff/{left.member.id}").json()["deactivated"] is True
    shape = {"staff": [{"id": str}], "canInvite": True, "roles": [str], "categories": [str]}
    assert_shape(admin.read("/api/staff"), shape | FLAGS)

    def listed(**params):
        return names(admin, "/api/staff", "staff", **params)

    assert listed() == ["Capo", "Admin"]
    assert listed(role="Dipendente") == listed(category="cuochi") == ["Capo"]
    assert listed(departmentId=kitchen.department) == ["Capo"]
    assert listed(category="Camerieri") == []
    assert listed(category="Camerieri", includeInactive="true") == ["Collaboratore"]


def test_a_member_who_leaves_hands_back_their_department(kitchen, manager):
    path = f"/api/departments/{kitchen.department}"
    kitchen.admin.change(path, managerId=str(manager.member.id))
    kitchen.admin.delete(f"/api/staff/{manager.member.id}")
    assert kitchen.admin.read(path)["department"]["managerId"] is None
    assert "managerId" in refused(kitchen.admin.put(path, {"managerId": str(manager.member.id)}))


def test_the_last_admin_stays(kitchen):
    path = f"/api/staff/{kitchen.admin.member.id}"
    refused(kitchen.admin.put(path, {"role": "dipendente"}), 409)
    refused(kitchen.admin.delete(path), 409)
    assert "email" in refused(kitchen.admin.put(path, {"email": "new@example.org"}))
    hire(kitchen.company, "admin")
    assert kitchen.admin.change(path, role="dipendente")["member"]["role"] == "dipendente"


def test_a_manager_neither_makes_nor_touches_an_admin(kitchen, manager, cook):
    second = hire(kitchen.company, "admin")
    refused(manager.put(f"/api/staff/{manager.member.id}", {"role": "admin"}), 403)
    refused(manager.put(f"/api/staff/{second.member.id}", {"role": "dipendente"}), 403)
    refused(manager.delete(f"/api/staff/{second.member.id}"), 403)
    manager.change(f"/api/staff/{cook.member.id}", role="responsabile")
    assert cook.read("/api/departments")["canCreate"] is True


def test_points_are_filtered(kitchen):
    admin, path = kitchen.admin, "/api/conservation-points"
    lists = {key: [{"id": str}] for key in ("points", "types", "departments")}
    assert_shape(admin.read(path), lists | {"canCreate": True} | FLAGS)
    bar = admin.create("/api/departments", name="Bar")["department"]["id"]
    created = new_point(kitchen, departmentId=bar)
    assert_shape(created.json(), {"success": True, "point": {"maxTemperature": 25.0}})
    admin.change(f"{path}/{kitchen.fridge}", isActive=False)
    assert names(admin, path, "points", departmentId=bar) == ["Nuovo"]
    assert names(admin, path, "points", pointType="freezer") == ["Pozzetto"]
    assert names(admin, path, "points", pointType="fridge", includeInactive=1) == ["Frigo", "Nuovo"]


@pytest.mark.parametrize(
    ("kind", "low", "high", "category"),
    [
        ("fridge", 2, 8, "beverages"),
        ("freezer", -18, -12, "frozen"),
        ("blast", -40, -18, "blast_chilling"),
        ("ambient", 15, 25, "dry_goods"),
        ("hot", 60, 65, "hot_food"),
    ],
)
def test_a_target_lies_in_its_types_range_ends_included(kitchen, kind, low, high, category):
    for target in (low, high):
        assert new_point(kitchen, kind, target, [category]).status_code == 201
    for target in (low - 0.1, high + 0.1):
        assert "targetTemperature" in refused(new_point(kitchen, kind, target, [category]))


def test_a_setting_widens_a_range(kitchen, settings):
    settings.HACCP_TARGET_RANGES = {"freezer": [-25, -20]}
    for target in (-25, -12):
        assert new_point(kitchen, "freezer", target, ["frozen"]).status_code == 201


def test_a_freezer_too_warm_for_quick_frozen_food_is_saved_with_a_warning(kitchen):
    assert "110/1992" in new_point(kitchen, "freezer", -15, ["frozen"]).json()["warnings"][0]
    assert new_point(kitchen, "freezer", -18, ["frozen"]).json()["warnings"] == []
    assert "categories" in refused(new_point(kitchen, "freezer", -15, ["deep_frozen"]))


def test_a_change_is_checked_against_what_the_point_already_holds(kitchen):
    path = f"/api/conservation-points/{kitchen.freezer}"
    assert "categories" in refused(kitchen.admin.put(path, {"targetTemperature": -15}))


def test_another_companys_id_is_answered_as_an_unknown_one(tenant, kitchen):
    theirs = set_up(tenant, "Altra").department
    foreign, unknown = (new_point(kitchen, departmentId=each) for each in (theirs, str(uuid4())))
    assert refused(foreign) == refused(unknown)
    refused(kitchen.admin.put(f"/api/departments/{theirs}", {"name": "Nostra"}), 404)


def test_the_vocabularies_have_their_italian_labels(visitor):
    body = visitor.read("/api/vocabularies")
    assert [word["label"] for word in body["productCategories"]] == [
        *("Carni fresche", "Pesce fresco", "Latticini", "Verdure fresche", "Bevande"),
        *("Dispensa secca", "Congelati", "Surgelati", "Abbattimento rapido", "Cibi caldi"),
    ]
    assert body["staffCategories"]
    assert all(word["id"] == word["label"] for word in body["staffCategories"])
    assert (len(body["allergens"]), body["weekdays"][0]) == (14, {"id": 0, "label": "Domenica"})


def test_a_refusal_lists_what_is_allowed(kitchen):
    message = refused(new_point(kitchen, "oven"))["pointType"]
    assert message == "Deve essere uno tra: fridge, freezer, blast, ambient, hot."


@pytest.mark.parametrize(
    "resource", ["departments", "staff", "conservation-points", "tasks", "products"]
)
def test_a_record_can_be_sent_back_as_it_was_read(kitchen, resource):
    log = kitchen.admin.read("/api/audit/logs")["totalCount"]
    for record in kitchen.admin.read(f"/api/{resource}")[resource.rpartition("-")[2]]:
        kitchen.admin.change(f"/api/{resource}/{record['id']}", **record)
    assert kitchen.admin.read("/api/audit/logs")["totalCount"] == log


def test_lists_take_no_more_queries_as_they_grow(kitchen):
    def queries():
        with CaptureQueriesContext(connection) as seen:
            for path in ("departments?includeStaff=1", "staff", "conservation-points", "tasks"):
                kitchen.admin.get(f"/api/{path}")
        return len(seen)

    before = queries()
    bar = kitchen.admin.create("/api/departments", name="Bar")["department"]["id"]
    hire(kitchen.company, "dipendente", department_id=bar)
    point = new_point(kitchen, departmentId=bar).json()["point"]["id"]
    task = {"frequency": "daily", "role": "admin", "category": "Cuochi"}
    kitchen.admin.create("/api/tasks", conservationPointId=point, **task)
    assert queries() == before
