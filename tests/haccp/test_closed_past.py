"""No ordinary action makes a failing kitchen pass, or takes anything out of its register."""

from importlib import import_module

import pytest
from django.apps import apps

from benchmarks.haccp_kitchen import day, steps
from haccp import models
from tests.haccp.kitchens import hire, measure, refused, register_rows, set_up, upload

FAULTS, READINGS = "/api/non-conformities", "/api/temperature-readings"
POINTS, EVERY_DAY = "/api/conservation-points", list(range(7))


@pytest.fixture
def kitchen(clock, tenant):
    made = set_up(tenant)
    made.daily, made.weekly = (task["id"] for task in made.admin.read("/api/tasks")["tasks"])
    made.lot = made.admin.read("/api/products")["products"][0]["id"]
    return made


def days(first, last=None):
    return {"startDate": day(first), "endDate": day(first if last is None else last)}


def report(kitchen, first=0, last=None):
    return kitchen.admin.read("/api/audit/compliance", **days(first, last))["report"]


def score(kitchen, first=0, last=None):
    return report(kitchen, first, last)["compliance"]["score"]


def printed(kitchen, *words, first=0, last=None):
    rows = register_rows(kitchen.admin, **days(first, last))
    return [row for row in rows if all(word in " | ".join(row) for word in words)]


def act(kitchen, fault, action, **body):
    response = kitchen.admin.post(f"{FAULTS}/{fault}/{action}", body)
    assert response.status_code == 200, response.content


def correct(client, reading, temperature):
    body = {"temperature": temperature, "reason": "Svista"}
    assert client.post(f"{READINGS}/{reading['id']}/correct", body).status_code == 200


def year(kitchen, first=-60, last=400, **more):
    body = {"fiscalYearStart": day(first), "fiscalYearEnd": day(last), "openWeekdays": EVERY_DAY}
    response = kitchen.admin.post("/onboarding/step/7", body | more)
    assert response.status_code == 200, response.content
    return response.json()


def orm(kitchen, write):
    with kitchen.company.in_scope():
        write()


def resend_points(kitchen):
    points = steps()["conservation"]["points"]
    off = [each | {"departmentId": kitchen.department, "isActive": False} for each in points]
    assert kitchen.admin.post("/onboarding/step/4", {"points": off}).status_code == 200


CHANGES = {
    "delete the task": lambda k: k.admin.delete(f"/api/tasks/{k.daily}"),
    "delete the freezer": lambda k: k.admin.delete(f"{POINTS}/{k.freezer}"),
    "deactivate the fridge": lambda k: k.admin.change(f"{POINTS}/{k.fridge}", isActive=False),
    "start later": lambda k: k.admin.change(f"{POINTS}/{k.fridge}", startsOn=day(1)),
    "rename": lambda k: k.admin.change(f"{POINTS}/{k.freezer}", name="Altro"),
    "less often": lambda k: k.admin.change(f"/api/tasks/{k.daily}", frequency="as_needed"),
    "more often": lambda k: k.admin.change(f"/api/tasks/{k.weekly}", frequency="daily"),
    "close the days": lambda k: year(k, closureDates=[day(n) for n in range(-10, 9)]),
    "close weekdays": lambda k: year(k, openWeekdays=[1]),
    "open later": lambda k: year(k, first=0, closureDates=[day()]),
    "onboarding": resend_points,
    "ORM update": lambda k: orm(
        k, lambda: models.ConservationPoint.objects.update(is_active=False)
    ),
    "ORM delete": lambda k: orm(k, models.Task.objects.all().delete),
    "ORM calendar": lambda k: orm(k, models.WorkingYear.objects.all().delete),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_leaves_the_past_and_todays_failure_alone(kitchen, clock, change):
    for offset in range(-4, 0):
        measure(kitchen.admin, kitchen.fridge, 4, day(offset))
    measure(kitchen.admin, kitchen.fridge, 15)
    past = report(kitchen, -10, -1), printed(kitchen, first=-10, last=-1)
    CHANGES[change](kitchen)
    assert (report(kitchen, -10, -1), printed(kitchen, first=-10, last=-1)) == past
    assert past[0]["compliance"]["checksDue"] == 32
    today = report(kitchen)["compliance"]
    assert (today["checksDue"], today["checksPassed"]) == (1, 0)
    clock(3)
    assert report(kitchen, -13, -4) == past[0]


def test_a_fridge_that_failed_today_counts_today_and_not_tomorrow(kitchen, clock):
    measure(kitchen.admin, kitchen.freezer, -20)
    fault = measure(kitchen.admin, kitchen.fridge, 15)["nonConformityId"]
    kitchen.admin.delete(f"{POINTS}/{kitchen.fridge}")
    assert score(kitchen) == 50
    act(kitchen, fault, "resolve", correctiveAction="Svuotato")
    assert score(kitchen) == 100
    clock(2)
    assert report(kitchen, -1)["compliance"]["checksDue"] == 2


def test_a_task_skipped_this_week_stays_due(kitchen):
    kitchen.admin.post(f"/api/tasks/{kitchen.weekly}/skip", {"reason": "Senza acqua"})
    kitchen.admin.delete(f"/api/tasks/{kitchen.weekly}")
    assert report(kitchen, 0, 6)["activities"]["skipped"] == 1


@pytest.mark.parametrize("how", ["logger", "typed", "correction"])
def test_a_worse_reading_reopens_a_signed_off_action(kitchen, how):
    reading = measure(kitchen.admin, kitchen.fridge, 9, f"{day(-1)}T18:00")
    act(kitchen, reading["nonConformityId"], "resolve", correctiveAction="Porta richiusa")
    act(kitchen, reading["nonConformityId"], "approve")
    assert score(kitchen, -1) == 33.3
    if how == "logger":
        upload(kitchen.admin, kitchen.fridge, f"Data;Temperatura\n{day(-1)}T21:00;22")
    elif how == "typed":
        measure(kitchen.admin, kitchen.fridge, 22, f"{day(-1)}T21:00")
    else:
        correct(kitchen.admin, reading, 22)
    [fault] = kitchen.admin.read(FAULTS)["nonConformities"]
    assert (fault["status"], fault["worstTemperature"], score(kitchen, -1)) == ("open", 22, 0)
    assert fault["earlierActions"][0]["status"] == "approved"
    assert printed(kitchen, "Porta richiusa", "riaperta", first=-1)


def test_a_rejected_correction_is_undone(kitchen, cook):
    reading = measure(cook, kitchen.fridge, 12)
    correct(cook, reading, 3)
    assert score(kitchen) == 100
    act(kitchen, reading["nonConformityId"], "reject", reason="Era davvero 12")
    assert (score(kitchen), report(kitchen)["compliance"]["status"]) == (0, "NON_COMPLIANT")
    assert cook.read(f"{READINGS}/{reading['id']}")["reading"]["temperature"] == 12
    act(kitchen, reading["nonConformityId"], "resolve", correctiveAction="Merce smaltita")
    assert score(kitchen) == 100
    assert len(printed(kitchen, "Era davvero 12")) == 2  # The action, and the reading's value.


def test_an_action_stays_when_its_reading_is_corrected_into_range(kitchen):
    reading = measure(kitchen.admin, kitchen.fridge, 12)
    act(kitchen, reading["nonConformityId"], "resolve", correctiveAction="Merce smaltita")
    act(kitchen, reading["nonConformityId"], "approve")
    correct(kitchen.admin, reading, 3)
    assert printed(kitchen, "Merce smaltita")


def test_late_records_are_printed_and_counted(kitchen):
    for offset in range(-11, 1):
        measure(kitchen.admin, kitchen.fridge, 4, f"{day(offset)}T11:00" if offset < -1 else None)
    kitchen.admin.post(f"/api/tasks/{kitchen.daily}/complete", {"completedAt": day(-3)})
    upload(kitchen.admin, kitchen.freezer, f"Data;Temperatura\n{day(-5)}T21:00;-20")
    assert report(kitchen, -11, 0)["lateRecords"] == 11
    assert len(printed(kitchen, "inserito il 10/06/2026", first=-11, last=0)) == 11
    assert printed(kitchen, "Data logger", "caricato il 10/06/2026", first=-5)


@pytest.mark.parametrize("change", [{"is_active": False}, {"haccp_expiry": None}, None])
def test_the_periods_own_staff_and_certificates_count(kitchen, clock, change):
    member = hire(kitchen.company, "dipendente", haccp_expiry=day(1)).member
    assert report(kitchen, -1)["staff"]["total"] == 2
    clock(5)
    rows = models.StaffMember.objects.filter(pk=member.pk)
    orm(kitchen, lambda: rows.update(**change) if change else rows.delete())
    assert [report(kitchen, -3, last)["staff"]["expired"] for last in (-1, 0)] == [1, 1]
    assert printed(kitchen, "Dipendente Prova", "Scaduto", first=-1)
    clock(7)
    assert report(kitchen)["staff"]["expired"] == 0


def test_working_years_that_touch_or_are_still_to_come_are_all_kept(kitchen):
    for first, last in ((400, 765), (800, 802), (830, 832), (831, 833), (30, 32)):
        year(kitchen, first, last)
    starts = [each["fiscalYearStart"] for each in kitchen.admin.read("/api/calendars")["calendars"]]
    assert starts == [day(n) for n in (-60, 30, 400, 800, 831)]


@pytest.mark.parametrize("by_orm", [False, True])
def test_a_deleted_lot_stays_in_registers_and_recalls(kitchen, clock, by_orm):
    clock(2)
    if by_orm:
        orm(kitchen, models.Product.objects.all().delete)
    else:
        kitchen.admin.delete(f"/api/products/{kitchen.lot}")
    orm(kitchen, models.ProductCategory.objects.all().delete)
    assert kitchen.admin.read("/api/products")["totalCount"] == 0
    assert kitchen.admin.read("/api/products", lot="l-77")["products"][0]["deletedOn"] == day()
    query = {"query": '{ products(lot: "L-77") { name category { name } } }'}
    assert (
        kitchen.admin.post("/api/graphql", query).json()["data"]["products"][0]["name"] == "Sedano"
    )
    assert [len(printed(kitchen, "L-77", first=n)) for n in (-3, -1, 0, 1)] == [0, 1, 1, 0]


def test_readings_print_under_the_limits_and_names_of_their_time(kitchen, clock):
    path = f"{POINTS}/{kitchen.fridge}"
    kitchen.admin.change(path, categories=["beverages"], name="Bibite")
    measure(kitchen.admin, kitchen.fridge, 12)
    clock(1)
    kitchen.admin.change(path, categories=["fresh_meat"], name="Carni")
    page = kitchen.admin.get("/api/audit/register", days(-1)).text
    assert ("Bibite" in page, "da 2 a 25" in page) == (True, True)
    assert ("Carni" in page, "da 1 a 4" in page) == (False, False)
    assert measure(kitchen.admin, kitchen.fridge, 12, day(-1))["status"] == "compliant"
    upload(kitchen.admin, kitchen.fridge, f"Data;T\n{day(-1)}T09:00;12\n{day()}T09:00;12")
    logged = [e for e in kitchen.admin.read(READINGS)["readings"] if e["source"] == "logger"]
    assert [each["status"] for each in logged] == ["critical", "compliant"]


@pytest.mark.parametrize(
    ("close", "at", "offset"),
    [("01:00", "01:20", 0), ("01:00", "09:00", 1), ("24:00", "00:30", 0), ("20:00", "00:30", 1)],
)
def test_clearing_up_belongs_to_the_evening_and_a_date_to_itself(kitchen, clock, close, at, offset):
    year(kitchen, businessHours={n: [{"open": "18:00", "close": close}] for n in range(7)})
    expected = day(offset)
    clock(1, at)
    done = kitchen.admin.post(f"/api/tasks/{kitchen.daily}/complete").json()
    assert done["completion"]["day"] == expected
    assert measure(kitchen.admin, kitchen.fridge, 4, day())["day"] == day()


def test_only_an_admin_amends_the_past_and_the_register_prints_it(kitchen, manager):
    assert year(kitchen, first=-2)["warnings"]
    body = days(-60, -1) | {"reason": "Data di apertura sbagliata"}
    refused(manager.post("/api/amendments", body), 403)
    for bad in ({"reason": " "}, {"endDate": day(1)}, {"subjectId": kitchen.department}):
        assert list(refused(kitchen.admin.post("/api/amendments", body | bad))) == list(bad)
    made = kitchen.admin.create("/api/amendments", **body)["amendment"]
    assert (made["checksDueBefore"], made["checksDueAfter"]) == (189, 6)
    assert printed(kitchen, "Data di apertura sbagliata", "189 → 6", first=-30)
    kitchen.admin.delete(f"{POINTS}/{kitchen.freezer}")
    kitchen.admin.create("/api/amendments", subjectId=kitchen.freezer, reason="Mai", **days(-1))
    assert [report(kitchen, n)["compliance"]["checksDue"] for n in (-3, -2, -1)] == [0, 3, 2]


@pytest.mark.parametrize("subject", ["calendar", "point"])
def test_an_amendment_excuses_what_was_not_done_and_never_a_failed_reading(kitchen, subject):
    failed, _passed, answered = (
        measure(kitchen.admin, kitchen.fridge, value, day(n))
        for value, n in ((11.5, -3), (4, -2), (12, -1))
    )
    act(kitchen, answered["nonConformityId"], "resolve", correctiveAction="Porta chiusa")
    if subject == "calendar":
        [calendar] = kitchen.admin.read("/api/calendars")["calendars"]
        kitchen.admin.delete(f"/api/calendars/{calendar['id']}")
        subjects = [None, None]
    else:
        subjects = [kitchen.fridge, kitchen.freezer, kitchen.daily, kitchen.weekly]
        for path, pk in zip([POINTS] * 2 + ["/api/tasks"] * 2, subjects, strict=True):
            kitchen.admin.delete(f"{path}/{pk}")
    for pk in subjects:
        made = kitchen.admin.create("/api/amendments", subjectId=pk, reason="Mai", **days(-4, -1))
    assert (made["amendment"]["checksDueAfter"], made["amendment"]["scoreAfter"]) == (3, 66.7)
    act(kitchen, answered["nonConformityId"], "reject", reason="Non basta")
    assert score(kitchen, -4, -1) == 33.3
    act(kitchen, failed["nonConformityId"], "resolve", correctiveAction="Merce gettata")
    assert score(kitchen, -4, -1) == 66.7


def test_the_upgrade_takes_the_present_plan_as_the_first_version(kitchen):
    measure(kitchen.admin, kitchen.fridge, 15, day(-3))
    before = report(kitchen, -30, 0), printed(kitchen, first=-30, last=0)
    migration = import_module("haccp.migrations.0003_first_versions")
    with kitchen.company.in_scope():
        migration.remove_versions(apps, None)
        migration.add_first_versions(apps, None)
    assert (report(kitchen, -30, 0), printed(kitchen, first=-30, last=0)) == before
