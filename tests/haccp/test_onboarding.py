import pytest

from benchmarks.haccp_kitchen import day, steps
from haccp.models import Department
from tenants.models import AuditEntry
from tests.haccp.kitchens import assert_shape, refused, set_up

ROW = [{"id": str}]
ANSWERS = [
    {"data": {"name": str, "address": str, "businessType": "sagra"}, "nextStep": 2},
    {"departments": ROW, "nextStep": 3},
    {"staff": ROW, "nextStep": 4, "inviteTokens": [{"email": str, "token": str, "expiresAt": str}]},
    {"points": ROW, "nextStep": 5},
    {"maintenanceTasks": [{"category": "Cuochi"}], "genericTasks": ROW, "nextStep": 6},
    {"categories": ROW, "products": ROW, "nextStep": 7},
    {"calendarSettings": {"openWeekdays": [int]}, "onboardingComplete": True},
]


def send_steps(client):
    """Send each step with the ids that the earlier ones gave, and return the answers."""
    ids, answers = {}, []
    for number, body in enumerate(steps().values(), 1):
        lists = {key: rows for key, rows in body.items() if number not in (1, 7)}
        for row in (row for rows in lists.values() for row in rows):
            row |= {key: ids[row[key]] for key in row if key.endswith("Id") and row[key] in ids}
        if number == 6:
            first = client.post("/onboarding/step/6", {"categories": body["categories"]}).json()
            body["products"][0]["categoryId"] = first["categories"][0]["id"]
        response = client.post(f"/onboarding/step/{number}", body)
        assert response.status_code == 200, response.content
        answers.append(response.json())
        for key, rows in lists.items():
            ids |= {r.get("id"): a["id"] for r, a in zip(rows, answers[-1][key], strict=True)}
    return answers


def complete(client, data):
    return client.post("/onboarding/complete", {"allStepsData": data})


def changed(path, value):
    """The steps with one value replaced, at a path such as `staff.staff.0.role`."""
    data = holder = steps()
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in parents:
        holder = holder[key]
    holder[last] = value
    return data


def audit_size(company):
    with company.in_scope():
        return AuditEntry.objects.count()


def test_step_by_step(fresh):
    progress = fresh.admin.read("/onboarding/progress")
    assert progress == {
        "currentStep": 1,
        "completedSteps": [],
        "totalSteps": 7,
        "progressPercentage": 0,
        "canProceed": True,
        "nextStep": 1,
        "validationErrors": {},
    }
    for answer, shape in zip(send_steps(fresh.admin), ANSWERS, strict=True):
        assert_shape(
            answer, {"success": True, "canProceed": True, "validationErrors": dict} | shape
        )
    progress = fresh.admin.read("/api/v1/onboarding/progress")
    assert (progress["completedSteps"], progress["progressPercentage"]) == ([*range(1, 8)], 100)
    assert "nextStep" not in progress
    assert fresh.admin.read("/auth/session")["company"]["onboardingCompleted"] is True


def test_steps_sent_again_change_nothing_and_mail_nobody(fresh, mails):
    first = send_steps(fresh.admin)
    before = audit_size(fresh.company)
    second = send_steps(fresh.admin)
    assert audit_size(fresh.company) == before
    assert (second[2]["inviteTokens"], len(mails)) == (first[2]["inviteTokens"], 1)


def test_steps_go_in_order(fresh):
    response = fresh.admin.post("/onboarding/step/2", steps()["departments"])
    refused(response, 409)
    assert response.json()["canProceed"] is False


def test_everything_in_one_call_and_again(fresh):
    data = changed("departments.departments.0.managerId", "cook")
    counts = {"departments": 1, "staff": 2, "conservationPoints": 2, "tasks": 2, "products": 1}
    company = {"id": str, "name": str, "onboardingCompleted": True, "completedAt": str}
    shape = {"success": True, "company": company, "summary": counts, "nextSteps": [str]}
    for _ in range(2):
        assert_shape(complete(fresh.admin, data).json(), shape)
    (department,) = fresh.admin.read("/api/departments", includeStaff="true")["departments"]
    assert department["managerId"] == department["staff"][0]["id"]


def test_a_failure_in_the_last_step_saves_nothing(fresh):
    before = audit_size(fresh.company)
    response = complete(fresh.admin, changed("calendar.openWeekdays", []))
    assert response.json()["validationErrors"] == refused(response)
    assert response.json()["canProceed"] is False
    assert audit_size(fresh.company) == before
    assert fresh.admin.read("/onboarding/progress")["completedSteps"] == []
    assert fresh.admin.read("/api/departments")["totalCount"] == 0


def test_a_step_with_one_bad_row_saves_none_and_names_each(kitchen):
    rows = [{"name": "Bar"}, {"name": "BAR"}, {"name": "X"}]
    response = kitchen.admin.post("/onboarding/step/2", {"departments": rows})
    assert list(refused(response)) == ["departments.1.name", "departments.2.name"]
    assert kitchen.admin.read("/api/departments")["totalCount"] == 1


RULES = [
    ("businessInfo.name", "Da", "D"),
    ("businessInfo.name", "D" * 100, "D" * 101),
    ("businessInfo.address", "Via 1", "Via"),
    ("businessInfo.address", "V" * 200, "V" * 201),
    ("businessInfo.phone", "+39 0362 123456", "123"),
    ("businessInfo.phone", "", "call 0362 123456"),
    ("businessInfo.email", "info@example.org", "info@"),
    ("businessInfo.vatNumber", "12345678903", "12345678901"),
    ("businessInfo.vatNumber", "IT 12345678903", "DE12345678903"),
    ("businessInfo.vatNumber", None, "00000000000"),
    ("businessInfo.businessType", "ENOTECA", "officina"),
    ("businessInfo.establishedDate", "1999-05-01T00:00:00.000Z", "1999-02-30"),
    ("departments.departments", steps()["departments"]["departments"], []),
    ("departments.departments.0.name", "D" * 50, "D" * 51),
    ("departments.departments.0.managerId", None, "nobody"),
    ("staff.staff", steps()["staff"]["staff"], []),
    ("staff.staff.0.email", "Other@example.org", "other"),
    ("staff.staff.0.phone", "333 1234567", "abc"),
    ("staff.staff.0.haccpExpiry", day(1), day(0)),
    ("staff.staff.0.haccpExpiry", f"{day(9)}T10:00:00Z", None),
    ("staff.staff.0.role", "Responsabile", "chef"),
    ("staff.staff.0.categories", ["addetto pulizie"], ["Cuochi", "Idraulici"]),
    ("staff.staff.0.departmentId", "kitchen", "cellar"),
    ("conservation.points", steps()["conservation"]["points"], []),
    ("conservation.points.0.pointType", "Frigorifero", "oven"),
    ("conservation.points.0.targetTemperature", 8, 8.1),
    ("conservation.points.0.targetTemperature", 2, "NaN"),
    ("conservation.points.0.categories", ["Carni fresche", "Latticini"], ["fresh_fish"]),
    ("conservation.points.0.categories", ["beverages"], ["frozen"]),
    ("tasks.genericTasks", steps()["tasks"]["genericTasks"], []),
    ("tasks.genericTasks.0.frequency", "Settimanale", "hourly"),
    ("tasks.genericTasks.0.role", "collaboratore", "chef"),
    ("tasks.genericTasks.0.departmentId", "kitchen", "fridge"),
    ("tasks.genericTasks.0.assignedTo", "cook", "nobody"),
    ("tasks.maintenanceTasks.0.conservationPointId", "freezer", "oven"),
    ("tasks.maintenanceTasks.0.category", "Magazziniere", "Idraulici"),
    ("inventory.categories.0.maxDuration", 5, -1),
    ("inventory.products.0.categoryId", "greens", "meat"),
    ("inventory.products.0.quantity", 2.5, -1),
    ("inventory.products.0.allergens", ["Frutta a guscio"], ["pollen"]),
    ("calendar.fiscalYearEnd", day(-60), day(-61)),
    ("calendar.openWeekdays", [0, 6], [7]),
    ("calendar.closureDates", [day(3)], ["soon"]),
    ("calendar.businessHours", {"sabato": [{"open": "18:00", "close": "02:00"}]}, {"8": []}),
    ("calendar.businessHours", {}, {"6": [{"open": "25:00", "close": "02:00"}]}),
]


@pytest.mark.parametrize(("path", "good", "bad"), RULES, ids=[rule[0] for rule in RULES])
def test_each_rule_refuses_and_accepts(fresh, path, good, bad):
    (key,) = refused(complete(fresh.admin, changed(path, bad)))
    assert key.startswith(f"allStepsData.{path}")
    assert complete(fresh.admin, changed(path, good)).status_code == 200


@pytest.mark.parametrize("body", [[], {}, {"allStepsData": 3}, {"allStepsData": {"staff": []}}])
def test_a_body_of_the_wrong_shape_is_400(fresh, body):
    refused(fresh.admin.post("/onboarding/complete", body))


@pytest.mark.parametrize("rows", [None, "text", [None], [[]], [{"id": {}, "name": []}]])
def test_a_list_of_the_wrong_shape_is_400(kitchen, rows):
    refused(kitchen.admin.post("/onboarding/step/2", {"departments": rows}))


def test_an_address_cannot_stand_twice_in_the_staff(fresh):
    (cook,) = steps()["staff"]["staff"]
    twins = [cook, cook | {"id": "twin", "email": "COOK@example.org"}]
    details = refused(complete(fresh.admin, changed("staff.staff", twins)))
    assert list(details) == ["allStepsData.staff.staff.1.email"]


def test_the_registrant_completes_their_own_row_and_stays_admin(kitchen):
    own = steps()["staff"]["staff"][0] | {"departmentId": kitchen.department}
    own["email"] = kitchen.admin.user.email
    refused(kitchen.admin.post("/onboarding/step/3", {"staff": [own]}), 409)
    body = kitchen.admin.post("/onboarding/step/3", {"staff": [own | {"role": "admin"}]}).json()
    assert (body["staff"][0]["id"], body["inviteTokens"]) == (str(kitchen.admin.member.id), [])


def test_a_known_id_updates_and_another_companys_id_is_only_a_reference(tenant, kitchen):
    other = set_up(tenant, "Altra")
    rows = [{"id": kitchen.department, "name": "Forni"}, {"id": other.department, "name": "Bar"}]
    saved = kitchen.admin.post("/onboarding/step/2", {"departments": rows}).json()["departments"]
    assert saved[0]["id"] == kitchen.department
    assert saved[1]["id"] != other.department
    with other.company.in_scope():
        assert Department.objects.get().name == "Cucina"


def test_a_new_year_keeps_the_old_one_and_a_corrected_year_replaces_it(kitchen):
    def years_after(start, end):
        year = {"fiscalYearStart": day(start), "fiscalYearEnd": day(end), "openWeekdays": [0]}
        assert kitchen.admin.post("/onboarding/step/7", year).status_code == 200
        return [each["fiscalYearStart"] for each in kitchen.admin.read("/api/company")["calendars"]]

    assert years_after(-30, 10) == [day(-30)]
    assert years_after(800, 801) == [day(-30), day(800)]
    assert years_after(400, 401) == [day(-30), day(400), day(800)]
