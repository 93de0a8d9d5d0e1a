"""Dates that are called off, a festival's programme, and the shared types of event."""

import icalendar
import pytest

from tests.catalog.samples import both, event, timed, venue_at
from tests.e015.feeds import read_feed
from tests.office.pages import Office
from tests.world import Api, partner

SUNDAYS = {"start_datetime": "2037-06-07T10:00", "recurrences": [{"frequency": "weekly"}]}
RAIN = [{"date": "2037-06-14", "reason": both("Pioggia", "Rain")}]
TWO_DAYS = [{"start_datetime": f"2037-06-{day}T10:00"} for day in ("07", "14")]
SCHEDULES = {
    "an endless rule": SUNDAYS,
    "a short rule": SUNDAYS | {"recurrences": [{"frequency": "weekly", "count": 3}]},
    "dates": {"event_occurrences": TWO_DAYS},
    "a period": {"start_datetime": "2037-06-07", "end_datetime": "2037-06-20"},
}


@pytest.fixture
def token(world):
    return partner(world.a.tenant)


def errors(response):
    assert response.status_code == 422, response.content
    return list(response.json()["errors"])


@pytest.mark.parametrize("schedule", SCHEDULES.values(), ids=SCHEDULES)
def test_a_date_that_is_called_off_says_so_everywhere(world, operator, token, schedule):
    pk = event(operator, schedule=schedule | {"cancelled_dates": RAIN})["id"]
    path, day = f"/api/public/events/{pk}", {"occurs_from": "2037-06-14", "occurs_to": "2037-06-14"}
    assert token.ids("/api/public/events", **day) == operator.ids("/api/events", **day) == []
    assert token.read(f"{path}/dates", **day)["data"] == []
    [listed] = token.read(f"{path}/dates", include="cancelled", lang="en", **day)["data"]
    assert (listed["status"], listed["reason"]) == ("cancelled", "Rain")
    assert token.read(f"{path}/dates", include="cancelled")["data"][0]["status"] == "scheduled"

    vevents = icalendar.Calendar.from_ical(token.get(path, {"format": "ics"}).content).events
    [off] = [each for each in vevents if each["STATUS"] == "CANCELLED"]
    assert (f"{off.start:%F}", off["DESCRIPTION"]) == ("2037-06-14", "Pioggia")
    [off] = [e for e in token.read(path, format="jsonld")["subEvent"] if "eventStatus" in e]
    assert off["startDate"].startswith("2037-06-14")
    assert off["eventStatus"] == "https://schema.org/EventCancelled"

    feed = read_feed("events", world.a.tenant)
    assert feed.findtext("Event/Schedule/CancelledDate/Date") == "2037-06-14"
    assert not feed.xpath("//Occurrence//StartDateTime[starts-with(., '2037-06-14')]")
    assert "<s>domenica 14" in Api().get(f"/agenda/a/north/{pk}").text
    assert Office(world.a.north_user).page(f"catalog/event/{pk}/change/").xpath("//aside//s")


@pytest.mark.parametrize(
    "days",
    [
        ["2037-06-15"],
        ["2036-06-15"],
        ["ieri"],
        ["0001-01-01"],
        [{"date": "2037-06-14", "why": "x"}],
        "x",
    ],
)
def test_only_one_of_its_dates_can_be_called_off(operator, days):
    body = {"name": both("Festa"), "schedule": SUNDAYS | {"cancelled_dates": days}}
    [key] = errors(operator.post("/api/events", body))
    assert key.startswith("schedule.cancelled_dates")


def test_the_form_calls_a_date_off_and_keeps_a_translated_reason(world, operator):
    made = event(operator, schedule=SUNDAYS | {"cancelled_dates": RAIN})
    office, page = Office(world.a.north_user), f"catalog/event/{made['id']}/change/"
    assert "No date starts on 15/06/2037" in office.refused(
        page, {"dates-cancelled_dates": "15/6/2037"}
    )
    office.save(page, {"dates-cancelled_dates": "14/06/2037 Pioggia\n21/6/2037, 28/6/2037: lavori"})
    assert operator.read(f"/api/schedules/{made['schedule_id']}")["cancelled_dates"] == [
        *RAIN,
        *({"date": f"2037-06-{day}", "reason": "lavori"} for day in (21, 28)),
    ]


@pytest.fixture
def festival(operator):
    square = venue_at(operator, 45.7, 9.3, name=both("Piazza"))["id"]
    days = {"start_datetime": "2037-06-05", "end_datetime": "2037-06-07"}
    parent = event(operator, "Palio", venue_ids=[square], schedule=days)["id"]

    def child(name, day, **body):
        schedule = {"start_datetime": f"2037-06-0{day}T21:00"}
        return event(operator, name, parent_id=parent, schedule=schedule, **body)["id"]

    return parent, child("Corsa", 7), child("Cena", 5), child("Sorpresa", 6, status="draft")


def test_a_festival_lists_its_programme_in_date_order_without_drafts(
    world, operator, token, festival
):
    parent, race, dinner, draft = festival
    shown = token.read(f"/api/public/events/{parent}")
    assert shown["child_ids"] == [race, dinner]
    assert [(item["id"], item["start"][:10]) for item in shown["programme"]] == [
        (dinner, "2037-06-05"),
        (race, "2037-06-07"),
    ]
    assert operator.read(f"/api/events/{parent}")["child_ids"] == [race, dinner, draft]
    feed = read_feed("events", world.a.tenant, id=parent)
    assert feed.xpath("Event/ProgrammeItem/Id/text()") == [str(dinner), str(race)]
    page = Api().get(f"/agenda/a/north/{parent}").text
    assert page.index("Cena</a>") < page.index("Corsa</a>")
    assert "Sorpresa" not in page
    assert "Sorpresa" in Office(world.a.north_user).text(f"catalog/event/{parent}/change/")

    operator.change(f"/api/events/{race}", schedule={"start_datetime": "2037-06-05T10:00"})
    assert token.read(f"/api/public/events/{parent}")["programme"][0]["id"] == race


def test_programmes_filter(operator, token, festival):
    parent, race, dinner, draft = festival
    assert token.ids("/api/public/events", parent_id=parent) == [race, dinner]
    assert operator.ids("/api/events", parent_id=parent) == [race, dinner, draft]
    assert token.ids("/api/public/events", top_level="true") == [parent]
    assert token.ids("/api/public/events", top_level="false") == [race, dinner]
    assert operator.ids("/api/events", top_level="true") == [parent]


def test_a_child_with_no_place_has_its_parents_while_that_is_public(operator, token, festival):
    parent, race, dinner, _draft = festival
    operator.change(f"/api/events/{dinner}", venue_ids=[venue_at(operator, 41.9, 12.5)["id"]])
    near = {"lat": 45.7, "lon": 9.3, "radius": 1}
    assert token.ids("/api/public/events", **near) == [parent, race]
    child = operator.read(f"/api/events/{race}")
    assert (child["venue_ids"], child["venues"][0]["name"]["it"]) == ([], "Piazza")
    operator.change(f"/api/events/{parent}", status="draft")
    assert token.ids("/api/public/events", **near) == []
    assert "Palio" not in token.get(f"/api/public/events/{race}").text


@pytest.mark.parametrize("status", ["cancelled", "postponed", "archived", "draft"])
def test_a_festivals_status_is_not_its_programmes(operator, token, festival, status):
    parent, race, *_others = festival
    operator.change(f"/api/events/{parent}", status=status)
    child = token.read(f"/api/public/events/{race}")
    assert (child["status"], len(child["venues"])) == ("published", status != "draft")


@pytest.mark.parametrize("status", ["cancelled", "postponed"])
def test_each_date_has_the_status_of_an_event_that_is_off(operator, token, status):
    pk = event(operator, status=status, schedule=SUNDAYS | {"cancelled_dates": RAIN})["id"]
    dates = token.read(f"/api/public/events/{pk}/dates", include="cancelled", limit=3)["data"]
    assert [each["status"] for each in dates] == [status, "cancelled", status]


def test_calendars_and_schema_org_relate_a_programme(token, festival):
    calendar = token.get("/api/public/events", {"format": "ics"}).getvalue()
    parent, *children = icalendar.Calendar.from_ical(calendar).events
    assert [each["RELATED-TO"] for each in children] == [parent["UID"]] * 2
    items = token.read(f"/api/public/events/{festival[0]}", format="jsonld")["subEvent"]
    assert [(each["name"], each["location"]["name"]) for each in items] == [
        ("Cena", "Piazza"),
        ("Corsa", "Piazza"),
    ]


def test_a_programme_is_one_level_deep_in_one_domain(world, operator, admin, festival):
    parent, race, *_others = festival
    other, shared = event(operator)["id"], event(admin)["id"]
    foreign = event(Api(world.a.south_user))["id"]
    for pk, wanted in (
        (other, race),
        (parent, other),
        (other, other),
        (other, foreign),
        (other, shared),
    ):
        assert errors(admin.put(f"/api/events/{pk}", {"parent_id": wanted})) == ["parent_id"]
    for pk, wanted in ((race, other), (other, parent), (other, other), (shared, other)):
        assert errors(admin.put(f"/api/events/{pk}", {"child_ids": [wanted]})) == ["child_ids"]
    assert operator.change(f"/api/events/{parent}", child_ids=[other])["child_ids"] == [other]
    assert operator.read(f"/api/events/{race}")["parent_id"] is None


def test_a_programme_moves_is_copied_and_outlives_its_festival(world, operator, admin):
    parent = timed(operator, "2027-06-13")["id"]
    child = event(operator, parent_id=parent, schedule={"start_datetime": "2027-06-10T21:00"})["id"]
    Office(world.a.north_user).act("catalog/event/", "duplicate", parent, child)
    _, _, copy, _ = operator.read("/api/events")["data"]
    assert [item["start"][:10] for item in copy["programme"]] == ["2028-06-08"]
    admin.change(f"/api/events/{parent}", domain_id=world.a.south.pk)
    assert admin.read(f"/api/events/{child}")["domain_id"] == world.a.south.pk
    admin.delete(f"/api/events/{parent}")
    assert admin.read(f"/api/events/{child}")["parent_id"] is None


def test_the_type_of_event_is_shared_and_filters(world, operator, token):
    sagra, fair, _plain = (
        event(operator, event_type=kind)["id"] for kind in ("sagra", "fair", None)
    )
    assert token.read(f"/api/public/events/{fair}")["event_type_label"] == both("Fiera", "Fair")
    for client, path in ((token, "/api/public/events"), (operator, "/api/events")):
        assert client.ids(path, event_type="sagra") == [sagra]
        assert client.ids(path, event_type="sagra,fair") == [sagra, fair]
        assert errors(client.get(path, {"event_type": "rave"})) == ["event_type"]
    assert read_feed("events", world.a.tenant, event_type="fair").xpath("//EventType/text()") == [
        "fair"
    ]
    assert errors(operator.put(f"/api/events/{fair}", {"event_type": "rave"})) == ["event_type"]
