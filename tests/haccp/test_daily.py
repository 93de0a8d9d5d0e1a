import pytest

from benchmarks.haccp_kitchen import day
from tests.haccp.kitchens import assert_shape, hire, measure, refused, set_up
from tests.world import at_once

READINGS, FAULTS = "/api/temperature-readings", "/api/non-conformities"


def at(offset, clock="10:00"):
    return f"{day(offset)}T{clock}"


def faults(kitchen, **params):
    return kitchen.admin.read(FAULTS, **params)["nonConformities"][::-1]


def new_task(kitchen, **changes):
    body = {"name": "Cappa", "frequency": "daily", "role": "dipendente", "categories": ["Cuochi"]}
    body |= {"departmentId": kitchen.department} | changes
    return f"/api/tasks/{kitchen.admin.create('/api/tasks', **body)['task']['id']}"


def test_a_reading_is_judged_signed_and_listed(kitchen, cook):
    reading = measure(cook, kitchen.fridge, "9,5", at(-1), notes="Porta aperta")
    shape = {"temperature": 9.5, "status": "warning", "minTemperature": 2.0, "maxTemperature": 8.0}
    assert_shape(reading, shape | {"recordedBy": str(cook.user.uuid), "nonConformityId": str})
    measure(cook, kitchen.freezer, -20)

    def listed(**params):
        return [each["temperature"] for each in cook.read(READINGS, **params)["readings"]]

    assert listed() == [-20, 9.5]
    assert listed(status="warning") == listed(endDate=day(-1)) == listed(offset=1) == [9.5]
    assert listed(conservationPointId=kitchen.freezer) == listed(startDate=day()) == [-20]


@pytest.mark.parametrize(
    "bad",
    [{"temperature": value} for value in (None, True, "warm", "inf", 1000)]
    + [{"recordedAt": at(1)}, {"recordedAt": "ieri"}, {"conservationPointId": "x"}],
)
def test_a_bad_reading_is_refused(kitchen, bad):
    body = {"conservationPointId": kitchen.fridge, "temperature": 4} | bad
    assert list(refused(kitchen.admin.post(READINGS, body))) == list(bad)


def test_a_reading_keeps_the_limits_of_its_time(kitchen):
    old = measure(kitchen.admin, kitchen.fridge, 7)
    kitchen.admin.change(f"/api/conservation-points/{kitchen.fridge}", categories=["fresh_meat"])
    assert kitchen.admin.read(f"{READINGS}/{old['id']}")["reading"] == old
    assert measure(kitchen.admin, kitchen.fridge, 7)["status"] == "critical"


def test_a_run_of_bad_readings_opens_one_non_conformity(kitchen):
    for hour, temperature in ((10, 9), (12, 14), (11, 9.5), (13, 4), (15, 0.5), (14, 1)):
        measure(kitchen.admin, kitchen.fridge, temperature, at(-1, f"{hour}:00"))
    runs = [(f["readingsCount"], f["worstTemperature"], f["severity"]) for f in faults(kitchen)]
    assert runs == [(3, 14, "critical"), (2, 0.5, "warning")]


def test_a_bad_reading_after_the_corrective_action_opens_another(kitchen):
    first = measure(kitchen.admin, kitchen.fridge, 12, at(-1))["nonConformityId"]
    kitchen.admin.post(f"{FAULTS}/{first}/resolve", {"correctiveAction": "Richiusa"})
    assert measure(kitchen.admin, kitchen.fridge, 11, at(-1, "11:00"))["nonConformityId"] == first
    kitchen.admin.post(f"{FAULTS}/{first}/resolve", {"correctiveAction": "Richiusa ancora"})
    assert measure(kitchen.admin, kitchen.fridge, 12)["nonConformityId"] != first


def test_a_corrective_action_is_rejected_redone_and_signed_off(kitchen, manager):
    path = f"{FAULTS}/{measure(manager, kitchen.fridge, 12)['nonConformityId']}"
    refused(kitchen.admin.post(f"{path}/approve"), 409)
    assert "correctiveAction" in refused(manager.post(f"{path}/resolve", {}))
    manager.post(f"{path}/resolve", {"correctiveAction": "Nulla"})
    refused(manager.post(f"{path}/resolve", {"correctiveAction": "Altro"}), 409)
    assert "reason" in refused(kitchen.admin.post(f"{path}/reject", {}))
    kitchen.admin.post(f"{path}/reject", {"reason": "Non basta"})
    assert [each["status"] for each in faults(kitchen, resolved="false")] == ["rejected"]
    manager.post(f"{path}/resolve", {"correctiveAction": "Merce smaltita"})
    found = kitchen.admin.post(f"{path}/approve").json()["nonConformity"]
    assert_shape(found, {"status": "approved", "resolvedBy": "Responsabile Prova"})
    log = kitchen.admin.read("/api/audit/logs", tableName="non_conformities")["logs"]
    assert [each["action"] for each in log] == ["APPROVE", "UPDATE", "REJECT", "UPDATE", "INSERT"]


def test_a_correction_keeps_the_old_value_and_the_reason(kitchen, cook):
    path = f"{READINGS}/{measure(cook, kitchen.freezer, 19)['id']}"
    for method in (cook.put, cook.delete):
        refused(method(path, {"temperature": -19}), 405)
    assert "reason" in refused(cook.post(f"{path}/correct", {"temperature": -19}))
    fix = {"temperature": -19, "reason": "Segno dimenticato"}
    refused(hire(kitchen.company, "dipendente").post(f"{path}/correct", fix), 403)
    reading = cook.post(f"{path}/correct", fix).json()["reading"]
    history = [{"previousTemperature": 19.0, "reason": "Segno dimenticato", "correctedAt": str}]
    assert_shape(reading, {"status": "compliant", "nonConformityId": None, "corrections": history})
    assert [(f["status"], f["readingsCount"]) for f in faults(kitchen)] == [("resolved", 0)]

    kitchen.admin.post(f"{path}/correct", {"temperature": -10, "reason": "Riletta"})
    kitchen.admin.post(f"{path}/correct", {"temperature": -17, "reason": "Riletta ancora"})
    assert [(f["severity"], f["readingsCount"]) for f in faults(kitchen, status="open")] == [
        ("warning", 1)
    ]


def test_a_point_with_readings_is_deactivated_with_its_tasks(kitchen):
    admin = kitchen.admin
    measure(admin, kitchen.fridge, 4)
    assert admin.delete(f"/api/conservation-points/{kitchen.fridge}").json()["deactivated"]
    assert not admin.delete(f"/api/conservation-points/{kitchen.freezer}").json()["deactivated"]
    refused(admin.post(READINGS, {"conservationPointId": kitchen.fridge, "temperature": 4}))
    assert admin.read("/api/tasks", conservationPointId=kitchen.fridge)["totalCount"] == 0
    admin.change(f"/api/conservation-points/{kitchen.fridge}", isActive=True)
    assert admin.read("/api/tasks", conservationPointId=kitchen.fridge)["totalCount"] == 1


def test_a_task_is_done_once_a_period(kitchen, cook):
    path = new_task(kitchen)
    assert cook.read(path)["task"]["nextDue"] == day()
    body = cook.post(f"{path}/complete", {"notes": "Fatto"}).json()
    assert (body["task"]["nextDue"], body["completion"]["notes"]) == (day(1), "Fatto")
    refused(cook.post(f"{path}/complete"), 409)
    refused(cook.post(f"{path}/skip", {"reason": "Tardi"}), 409)
    late = cook.post(f"{path}/complete", {"completedAt": at(-1)}).json()
    assert (late["task"]["nextDue"], late["task"]["startsOn"]) == (day(1), day(-1))
    assert kitchen.admin.read("/api/audit/logs", action="COMPLETE", userId=cook.user.uuid)[
        "totalCount"
    ] == len(cook.read("/api/task-completions")["completions"])
    assert kitchen.admin.delete(path).json()["deactivated"] is True
    refused(cook.post(f"{path}/complete", {"completedAt": at(-2)}), 409)


def test_a_skip_needs_a_reason_and_may_be_made_up_for(kitchen, cook):
    path = new_task(kitchen)
    assert "reason" in refused(cook.post(f"{path}/skip", {}))
    assert (
        cook.post(f"{path}/skip", {"reason": "Guasto"}).json()["task"]["lastOutcome"] == "skipped"
    )
    assert cook.post(f"{path}/complete").json()["task"]["lastOutcome"] == "completed"


def test_a_task_as_needed_is_never_due_and_may_be_repeated(kitchen, cook):
    path = new_task(kitchen, frequency="Al bisogno")
    answers = [cook.post(f"{path}/complete").json() for _ in range(2)]
    assert [each["task"]["nextDue"] for each in answers] == [None, None]


def test_a_cook_completes_their_own_tasks_only(kitchen, cook, manager):
    other = str(hire(kitchen.company, "dipendente").member.id)
    for foreign in ({"role": "collaboratore"}, {"assignedTo": other}):
        path = new_task(kitchen, **foreign)
        refused(cook.post(f"{path}/complete"), 403)
        assert manager.post(f"{path}/complete").status_code == 200
    own = new_task(kitchen, role="admin", assignedTo=str(cook.member.id))
    assert cook.post(f"{own}/complete").status_code == 200


def test_a_generic_task_names_what_it_lacks(kitchen):
    details = refused(kitchen.admin.post("/api/tasks", {"frequency": "daily", "role": "admin"}))
    assert list(details) == ["name", "departmentId", "categories"]


def test_writes_at_the_same_moment_do_not_double_up(transactional_db, tenant):
    kitchen = set_up(tenant)
    path, cooks = new_task(kitchen), [hire(kitchen.company, "dipendente") for _ in range(3)]
    done = at_once([lambda cook=cook: cook.post(f"{path}/complete") for cook in cooks])
    assert sorted(each.status_code for each in done) == [200, 409, 409]
    at_once([lambda cook=cook: measure(cook, kitchen.fridge, 12) for cook in cooks])
    assert [each["readingsCount"] for each in faults(kitchen)] == [3]


def test_products_are_found_by_lot_allergen_and_expiry(kitchen):
    admin = kitchen.admin
    category = admin.read("/api/product-categories")["categories"][0]["id"]
    base = {"categoryId": category, "departmentId": kitchen.department, "unit": "kg"}
    nuts = admin.create(
        "/api/products",
        **base,
        **{"name": "Noccioline", "lot": "ab-12", "supplier": "Rossi", "allergens": ["Arachidi"]},
        **{"expiryDate": day(-1), "expiryType": "best_before"},
    )["product"]
    assert_shape(nuts, {"allergens": ["peanuts"], "isExpired": True, "receivedDate": day()})

    def listed(**params):
        return [each["name"] for each in admin.read("/api/products", **params)["products"]]

    assert listed(lot="AB-12") == listed(supplier="rossi") == ["Noccioline"]
    assert listed(allergen="peanuts") == listed(expiresWithin=0) == ["Noccioline"]
    assert listed(allergen="tree_nuts") == []
    refused(admin.delete(f"/api/product-categories/{category}"), 409)
    assert admin.delete(f"/api/products/{nuts['id']}").status_code == 200
    assert listed(categoryId=category) == ["Sedano"]
    limits = {"minTemperature": 4, "maxTemperature": 2}
    assert "maxTemperature" in refused(admin.put(f"/api/product-categories/{category}", limits))


def test_a_shopping_list_is_ticked_an_item_at_a_time(kitchen, cook):
    items = [{"name": "Riso", "quantity": 5, "unit": "kg"}, {"name": "Burro"}]
    made = cook.create("/api/shopping-lists", name="Sabato", items=items)["list"]
    path = f"/api/shopping-lists/{made['id']}"
    ticked = cook.post(f"{path}/check", {"itemId": made["items"][1]["id"]}).json()["list"]
    assert [item["isChecked"] for item in ticked["items"]] == [False, True]
    assert cook.change(path, **ticked | {"name": "Domenica"})["list"]["items"] == ticked["items"]
    assert "itemId" in refused(cook.post(f"{path}/check", {"itemId": "x"}))
    assert "items.0.name" in refused(cook.put(path, {"items": [{"quantity": 1}]}))
    assert cook.delete(path).status_code == 200
