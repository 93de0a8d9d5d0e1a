from collections import Counter
from datetime import date
from io import BytesIO

import openpyxl
import pytest
from lxml import html

from benchmarks.haccp_kitchen import day
from tests.haccp.kitchens import assert_shape, hire, measure, refused, set_up, upload

FEBRUARY = {"startDate": "2026-02-01", "endDate": "2026-02-28"}
# February 2026 begins on a Sunday. Closed on its four Mondays and on the 17th, it has 23 open days.
OPEN_DAYS = [n for n in range(1, 29) if n not in (2, 9, 16, 23, 17)]
ENTERED = f"inserito il {date.fromisoformat(day()):%d/%m/%Y}"


def report(kitchen, **params):
    return kitchen.admin.read("/api/audit/compliance", **params)["report"]


def feb(number, clock="10:00"):
    return f"2026-02-{number:02}T{clock}"


@pytest.fixture
def february(tenant):
    calendar = {
        "fiscalYearStart": "2026-02-01",
        "fiscalYearEnd": "2026-12-31",
        "openWeekdays": [0, 2, 3, 4, 5, 6],
        "closureDates": ["2026-02-17"],
        "businessHours": {"6": [{"open": "18:00", "close": "02:00"}]},
    }
    return set_up(tenant, calendar=calendar)


@pytest.fixture
def sample_month(february):
    kitchen, admin = february, february.admin
    # The fridge: missed on the 3rd and 4th; critical on the 10th and 11th, corrected; slightly warm
    # on the 20th, not corrected. Saturday the 14th is read after midnight. The 9th is closed.
    special = {10: 13, 11: 9, 20: 9.5}
    for number in [*OPEN_DAYS, 9]:
        if number not in (3, 4):
            when = feb(15, "01:30") if number == 14 else feb(number)
            reading = measure(admin, kitchen.fridge, special.get(number, 4), when)
            if number == 11:
                path = f"/api/non-conformities/{reading['nonConformityId']}/resolve"
                assert admin.post(path, {"correctiveAction": "=Merce smaltita"}).status_code == 200
    # The freezer: a logger, every day up to the 26th.
    rows = [f"{feb(n, clock)};-20" for n in range(1, 27) for clock in ("08:00", "20:00")]
    upload(admin, kitchen.freezer, "\n".join(["Data;Temperatura", *rows]))
    daily, weekly = (f"/api/tasks/{task['id']}" for task in admin.read("/api/tasks")["tasks"])
    # The daily task: skipped on the 5th, missed on the 6th.
    admin.post(f"{daily}/skip", {"reason": "Senza acqua", "skippedAt": feb(5)})
    for number in set(OPEN_DAYS) - {5, 6}:
        admin.post(f"{daily}/complete", {"completedAt": feb(number)})
    # The weekly task falls due on the Sundays 1, 8, 15 and 22. The week of the 15th is missed.
    for number in (1, 4, 18, 25):
        admin.post(f"{weekly}/complete", {"completedAt": feb(number)})
    for expiry in ("2026-02-20", "2026-03-20"):
        member = hire(kitchen.company, "dipendente", haccp_expiry=expiry).member
        admin.create("/api/amendments", subjectId=member.id, reason="Già qui", **FEBRUARY)
    return kitchen


def test_a_sample_month(sample_month):
    body = sample_month.admin.read("/api/audit/compliance", **FEBRUARY)
    violation = {"id": str, "type": str, "severity": str, "description": str, "occurredAt": str}
    verdict = {"violations": [violation | {"resolved": bool}], "recommendations": [str]}
    period = {"start": "2026-02-01", "end": "2026-02-28"}
    shape = {"period": period, "compliance": verdict}
    assert_shape(body, {"report": shape, "generatedAt": str, "generatedBy": str})

    found = body["report"]["compliance"]
    due, passed = 23 + 23 + 23 + 4, (23 - 3) + (23 - 2) + (23 - 2) + 3
    assert (found["checksDue"], found["checksPassed"]) == (due, passed) == (73, 65)
    assert (found["score"], found["status"]) == (89.0, "WARNING")
    seen = [(int(v["occurredAt"][8:10]), v["type"], v["resolved"]) for v in found["violations"]]
    assert seen == [
        (3, "MISSED_READING", False),
        (4, "MISSED_READING", False),
        (5, "SKIPPED_TASK", False),
        (6, "MISSED_TASK", False),
        (10, "TEMPERATURE_OUT_OF_RANGE", True),
        (15, "MISSED_TASK", False),
        (20, "TEMPERATURE_OUT_OF_RANGE", False),
        (21, "EXPIRED_CERTIFICATE", False),
        (27, "MISSED_READING", False),
        (28, "MISSED_READING", False),
    ]
    activities = {"total": 27, "completed": 24, "overdue": 3, "skipped": 1, "upcoming": 0}
    assert body["report"]["activities"] == activities
    assert body["report"]["staff"] == {"total": 4, "certified": 2, "expired": 1, "expiring": 1}


def test_a_company_that_recorded_nothing_is_not_compliant(february):
    found = report(february, **FEBRUARY)["compliance"]
    assert (found["score"], found["status"]) == (0, "NON_COMPLIANT")
    assert Counter(each["type"] for each in found["violations"]) == {
        "MISSED_READING": 46,
        "MISSED_TASK": 27,
    }


def test_with_nothing_due_the_report_says_so(fresh):
    found = report(fresh)["compliance"]
    assert (found["score"], found["status"], found["violations"]) == (0, "NON_COMPLIANT", [])
    assert "Nessun controllo" in found["recommendations"][0]


def test_todays_checks_count_once_done_and_an_open_critical_blocks(kitchen):
    today = {"startDate": day(), "endDate": day()}
    measure(kitchen.admin, kitchen.fridge, 4)
    found = report(kitchen, **today)
    assert (found["compliance"]["status"], found["activities"]["overdue"]) == ("COMPLIANT", 0)
    assert found["activities"]["upcoming"] >= 1
    measure(kitchen.admin, kitchen.freezer, -5)
    assert report(kitchen, **today)["compliance"]["score"] == 50


def test_a_point_is_due_only_while_in_use(kitchen):
    def missed():
        return report(kitchen, startDate=day(-3), endDate=day(-1))["compliance"]["checksDue"]

    before = missed()
    point = {"name": "Nuovo", "departmentId": kitchen.department, "pointType": "fridge"}
    point |= {"targetTemperature": 4, "categories": ["beverages"]}
    added = kitchen.admin.create("/api/conservation-points", **point)["point"]["id"]
    kitchen.admin.change(f"/api/conservation-points/{kitchen.freezer}", isActive=False)
    assert missed() == before
    measure(kitchen.admin, added, 4, f"{day(-2)}T10:00")
    assert missed() == before


@pytest.mark.parametrize(
    "query",
    [
        "startDate=x",
        "endDate=2026-01-01&startDate=2026-01-02",
        "startDate=1990-01-01",
        "format=pdf",
    ],
)
def test_a_bad_period_or_format_is_named(fresh, query):
    assert list(refused(fresh.admin.get(f"/api/audit/register?{query}"))) == [query.split("=")[0]]


def test_the_register_as_a_page_and_as_a_workbook(sample_month):
    admin = sample_month.admin
    product = admin.read("/api/products")["products"][0]["id"]
    admin.change(f"/api/products/{product}", receivedDate="2026-02-02", supplier="<b>Orto</b>")
    slip = admin.read("/api/temperature-readings", endDate="2026-02-01T10:00")["readings"][0]["id"]
    admin.post(f"/api/temperature-readings/{slip}/correct", {"temperature": 5, "reason": "Svista"})

    page = html.fromstring(admin.get("/api/audit/register", FEBRUARY).content)
    rows = [[cell.text or "" for cell in row] for row in page.xpath("//tbody/tr")]
    assert len(page.xpath("//svg/path[@class='limit' and @d!='']")) == 2
    assert len(page.xpath("//svg/path[@class='mark bad']")) == 3
    for expected in (
        ["10/02/2026\xa010:00", "13", "1", "▲ Critica"],
        ["26/02/2026", "-20", "2", "Conforme", "Data logger"],
        ["Temperatura", "Frigo", "2", "03/02/26–04/02/26"],
        ["Frigo", "10/02/2026\xa010:00", "11/02/2026\xa010:00", "13", "=Merce smaltita"],
        ["Frigo", "01/02/2026\xa010:00", "4", "5", "Svista"],
        [
            "05/02/2026\xa010:00",
            "Pulizia piani",
            "Saltata",
            "Admin Prova",
            f"Senza acqua · {ENTERED}",
        ],
        ["02/02/2026", "Sedano", "L-77", "<b>Orto</b>"],
        ["Sedano", "Sedano"],
        ["Dipendente Prova", "Dipendente", "Altro", "20/02/2026", "Scaduto"],
    ):
        assert expected in [row[: len(expected)] for row in rows]

    response = admin.get("/api/audit/register", FEBRUARY | {"format": "xlsx", "language": "en"})
    book = openpyxl.load_workbook(BytesIO(response.content))
    assert book.sheetnames == [
        *("Summary", "1 Frigo", "2 Pozzetto", "Missed checks", "Corrective actions"),
        *("Corrected readings", "Cleaning and maintenance", "Goods and lots", "Allergens"),
        *("Staff certificates", "Menus", "Amendments"),
    ]
    assert [len(book[name]._charts) for name in ("1 Frigo", "2 Pozzetto")] == [1, 1]
    assert (13, 13, 2, 8) in [row[1:5] for row in book["1 Frigo"].values]
    assert book["Corrective actions"]["E2"].data_type == "s"


@pytest.mark.parametrize("kind", ["html", "xlsx"])
def test_the_register_of_a_company_with_no_records(fresh, kitchen, kind):
    for company in (fresh, kitchen):
        assert company.admin.get("/api/audit/register", {"format": kind}).status_code == 200
