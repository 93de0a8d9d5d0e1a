from datetime import date

import icalendar
import pytest

from tenants.models import AuditEntry
from tenants.scoping import scope
from tests.structures.planner import EVENTS, Planner, faults, id_of

NEW = {"title": "Route", "branch": "RS", "start_date": "2027-07-12", "end_date": "2027-07-20"}


def test_a_new_camp_and_its_defaults(leader):
    made = leader.create(EVENTS, **NEW)
    assert made == NEW | {
        "id": made["id"],
        "slug": "route",
        "participants": {"lc": 0, "eg": 0, "rs": 0, "leaders": 0},
        "budget_total": None,
        "status": "draft",
        "notes": None,
        "created_at": made["created_at"],
        "updated_at": made["updated_at"],
    }
    assert leader.read(f"{EVENTS}/{made['id']}") == made
    response = leader.post(EVENTS, NEW | {"budget_total": 6500, "participants": {"rs": 18}})
    assert b'{"lc":0,"eg":0,"rs":18,"leaders":0},"budget_total":6500.0' in response.content


def test_required_fields(leader):
    response = leader.post(EVENTS, {})
    assert faults(response) == [f"body.{name}" for name in NEW]
    assert {problem["type"] for problem in response.json()["detail"]} == {"missing"}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"end_date": "2027-07-11"}, "end_date"),
        ({"start_date": "2027-02-30"}, "start_date"),
        ({"participants": {"lc": -1}}, "participants.lc"),
        ({"participants": None}, "participants"),
        ({"status": "gone"}, "status"),
        ({"branch": "XX"}, "branch"),
        ({"budget_total": -1}, "budget_total"),
    ],
)
def test_a_bad_field_is_named(leader, change, fault):
    assert faults(leader.post(EVENTS, NEW | change)) == [f"body.{fault}"]


def test_slugs(leader):
    titles = ["Città d'Estate L/C", "!!!", "Route", "Route", "route"]
    slugs = [leader.create(EVENTS, **NEW | {"title": title})["slug"] for title in titles]
    assert slugs == ["citta-d-estate-l-c", "event", "route", "route-2", "route-3"]
    assert leader.edit(leader.camp(title="Primo"), title="Secondo", slug="x")["slug"] == "primo"


def test_the_list_holds_the_callers_own_camps_newest_first(world, leader, anonymous):
    Planner(world.a.admin).camp(title="Not mine")
    for title, status in (("Campo estivo", "planning"), ("Route", "draft"), ("Uscita", "draft")):
        leader.camp(title=title, status=status)

    def titles(**params):
        return [camp["title"] for camp in leader.read(EVENTS, **params)["items"]]

    assert titles() == ["Uscita", "Route", "Campo estivo"]
    assert titles(q="ESTIVO") == titles(q="campo-e") == titles(status="planning") == titles()[2:]
    assert titles(page=2, page_size=2) == ["Campo estivo"]
    assert leader.read(EVENTS, page=9) == {"items": [], "total": 3, "page": 9, "page_size": 20}
    assert faults(leader.get(EVENTS, {"status": "gone"})) == ["query.status"]
    assert anonymous.get(EVENTS).status_code == anonymous.post(EVENTS, NEW).status_code == 401


@pytest.mark.parametrize("include", ["candidates", "tasks", "candidates,tasks", "x, Tasks"])
def test_including_either_list_returns_both(leader, camp, include):
    task = leader.create(f"{camp}/tasks")
    plain = leader.read(camp)
    assert leader.read(camp, include=include) == plain | {"candidates": [], "tasks": [task]}
    assert "tasks" not in plain


def test_patch_changes_what_it_sends_and_participants_whole(leader, camp):
    before = leader.edit(camp, notes="Portare le tende")
    assert before["participants"]["lc"] == 20
    after = leader.edit(camp, participants={"eg": 3}, notes=None)
    assert after == before | {
        "participants": {"lc": 0, "eg": 3, "rs": 0, "leaders": 0},
        "notes": None,
        "updated_at": after["updated_at"],
    }
    assert after["updated_at"] > before["updated_at"]


def test_patch_keeps_the_dates_in_order(leader, camp):
    inverted = {"start_date": "2027-08-02", "end_date": "2027-08-01"}
    assert faults(leader.patch(camp, inverted)) == ["body.end_date"]
    assert leader.patch(camp, {"start_date": "2027-07-14"}).status_code == 400
    assert leader.patch(camp, {"end_date": "2027-07-09"}).status_code == 400
    assert leader.edit(camp, start_date="2027-07-13")["start_date"] == "2027-07-13"


def test_deleting_a_camp_frees_its_structure_and_is_audited(world, leader, camp, house):
    leader.book(camp, house)
    assert leader.delete(camp).status_code == 204
    assert leader.get(camp).status_code == 403
    leader.book(leader.camp(), house)
    with scope(world.a.tenant):
        deleted = AuditEntry.objects.filter(action="DELETE", user_email=world.a.guest.email)
        assert sorted(deleted.values_list("table", flat=True)) == [
            *("structures_camp", "structures_candidate", "structures_member")
        ]


def test_a_superadmin_plans_in_the_default_tenant(world):
    root = Planner(world.superadmin)
    assert id_of(root.camp()) == root.read(EVENTS)["items"][0]["id"]


def test_the_calendar_file(keeper, leader):
    camp = leader.camp(title="Caccia, di; primavera\nEND:VEVENT", notes="Portare\nil cambio")

    def event():
        response = leader.get(f"{camp}/ical")
        assert response["Content-Type"] == "text/calendar; charset=utf-8"
        (only,) = icalendar.Calendar.from_ical(response.content).events
        return only

    first = event()
    assert (first.start, first.end) == (date(2027, 7, 10), date(2027, 7, 14))
    assert first["SUMMARY"] == "Caccia, di; primavera\nEND:VEVENT"
    assert (first["STATUS"], first["DESCRIPTION"]) == ("TENTATIVE", "Portare\nil cambio")
    leader.book(camp, keeper.structure("Baita", address="Via Alta 1", latitude=46, longitude=10))
    booked = event()
    assert (booked["STATUS"], booked["LOCATION"]) == ("CONFIRMED", "Baita, Via Alta 1")
    assert (booked["UID"], booked["GEO"].latitude) == (first["UID"], 46)
