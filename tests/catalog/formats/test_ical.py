from datetime import date, timedelta

import icalendar
import pytest
from django.utils import timezone

from tests.catalog.samples import both, event, timed, whole_catalogue


@pytest.fixture
def vevents(fetch):
    return lambda **params: icalendar.Calendar.from_ical(fetch("events", "ics", **params)).events


def test_a_calendar_names_itself_and_describes_its_events(operator, fetch, vevents):
    whole_catalogue(operator)
    calendar = icalendar.Calendar.from_ical(fetch("events", "ics"))
    assert calendar["NAME"] == calendar["X-WR-CALNAME"] == "Federation a"
    assert calendar.refresh_interval == timedelta(hours=1)
    assert calendar.get_used_tzids() == {"Europe/Rome"}
    assert not calendar.get_missing_tzids()
    assert not any(component.errors for component in calendar.walk())
    *of_the_rule, single = calendar.events  # Outlook cannot hold that rule, so it is listed.
    assert [f"{each.start:%F}" for each in of_the_rule] == [
        "2026-10-31",
        "2027-10-30",
        "2027-12-25",
    ]
    assert "RRULE" not in single
    assert single["SUMMARY"] == "Città in festa"
    assert single["DESCRIPTION"] == "In breve\n\nMusica & <cucina>\n\n5 euro"
    assert single["LOCATION"] == "Città in festa, Via Roma 1/A, 22063 Cantù (CO)"
    assert (single["GEO"].latitude, single["GEO"].longitude) == (45.67, 9.24)
    english = vevents(lang="en")[0]
    assert (english["SUMMARY"], english.categories) == ("Town fair", ["Festival"])


def test_the_status_shows(operator, vevents):
    for status in ("published", "cancelled", "postponed", "draft"):
        event(operator, status=status, schedule={"start_datetime": "2027-06-24T21:00"})
    event(operator, "No date yet")
    assert [each["STATUS"] for each in vevents()] == ["CONFIRMED", "CANCELLED", "TENTATIVE"]


def test_whole_days_are_dates_with_an_exclusive_end(operator, vevents):
    timed(operator, "2027-06-24T00:00", "2027-06-26T23:59:59")
    timed(
        operator, "2027-06-24T00:00", "2027-06-24T23:59:59", frequency="daily", until="2027-07-01"
    )
    single, rule = vevents()
    assert (single.start, single.end) == (date(2027, 6, 24), date(2027, 6, 27))
    assert (rule.start, rule.end) == (date(2027, 6, 24), date(2027, 6, 25))
    assert rule["RRULE"]["UNTIL"] == [date(2027, 7, 1)]


def test_a_uid_survives_edits_and_other_hosts(operator, token, vevents, monkeypatch):
    pk = timed(operator, "2027-06-24T21:00")["id"]
    timed(operator, "2027-06-24T21:00")
    before, other = vevents()
    later = timezone.now() + timedelta(minutes=1)
    monkeypatch.setattr(timezone, "now", lambda: later)
    operator.change(
        f"/api/events/{pk}", name=both("New"), schedule={"start_datetime": "2027-07-01"}
    )
    after = vevents(sort="-id")[1]
    assert after.uid == before.uid != other.uid
    assert after.sequence > before.sequence
    elsewhere = token.get("/api/public/events?format=ics", headers={"host": "localhost"})
    assert icalendar.Calendar.from_ical(elsewhere.getvalue()).events[0].uid == before.uid


def test_a_dates_uid_does_not_depend_on_its_siblings(operator, vevents):
    dates = [{"start_datetime": f"2027-06-{day}T21:00"} for day in (10, 11, 12)]
    schedule = event(operator, schedule={"event_occurrences": dates})["schedules"][0]
    first, _, last = (each["id"] for each in schedule["event_occurrences"])
    uids = [each.uid for each in vevents()]
    path = f"/api/schedules/{schedule['id']}/occurrences"
    operator.delete(f"{path}/{first}")
    operator.change(f"{path}/{last}", start_datetime="2027-06-01T21:00")
    assert [each.uid for each in vevents()] == [uids[2], uids[1]]


def test_any_text_is_escaped_and_folded(operator, fetch, vevents):
    name = "Sagra; pane, vino \\ e\nEND:VEVENT " + "è🍷" * 60
    event(operator, name, schedule={"start_datetime": "2027-06-24"}, categories=["a, b", "c"])
    lines = fetch("events", "ics").split(b"\r\n")
    assert all(len(line) <= 75 and "\n" not in line.decode() for line in lines)
    [read] = vevents()
    assert (read["SUMMARY"], read.categories) == (name, ["a, b", "c"])
