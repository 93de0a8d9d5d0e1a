"""What Outlook, search engines, GPS units and searches by place make of our records."""

import re
from datetime import date, timedelta

import icalendar
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from catalog.dates.recurrence import Rule, Weekday
from catalog.dates.simple_rules import is_simple, simple_rules
from tests.catalog.samples import both, event, timed, venue_at
from tests.world import Api

#: The forms of MS-OXCICAL 2.1.3.2.2.
OUTLOOK = re.compile(
    r"(DAILY|WEEKLY(;BYDAY=(\w\w,?)+)?|(MONTHLY|YEARLY(;BYMONTH=\d+)?)"
    r"(;BYMONTHDAY=(-1|\d+)|;BYDAY=(-1|[1-4])\w\w)?);WKST=MO"
)


@pytest.mark.parametrize(
    "rule",
    [
        {"frequency": "weekly", "interval": 2, "weekdays": ["SA", "SU"]},
        {"frequency": "weekly", "months": [6, 7, 12, 1]},
        {"frequency": "daily", "weekdays": ["SA", "SU"], "count": 9},
        {"frequency": "monthly", "weekdays": ["1SA", "3SA"], "months": [6, 9]},
        {"frequency": "monthly", "month_days": [1, 15, 31]},
        {"frequency": "monthly", "weekdays": ["FR"], "month_days": [13]},
    ],
)
def test_outlook_can_hold_every_rule(operator, fetch, rule):
    timed(operator, "2027-06-05T10:00", **rule)
    calendar = fetch("events", "ics").decode().replace("\r\n ", "").partition("END:VTIMEZONE")[2]
    for written in re.findall(r"RRULE:FREQ=(\S+)", calendar):
        assert OUTLOOK.fullmatch(re.sub(r";(INTERVAL|COUNT|UNTIL)=\w+", "", written))
    uids = re.findall(r"UID:(\S+)", calendar)
    assert len(set(uids)) == len(uids) > 0
    assert re.search(r"-rule-\d+$", uids[0])


@settings(max_examples=300)
@given(
    st.builds(
        Rule,
        st.dates(date(2027, 1, 1), date(2028, 3, 1)),
        st.sampled_from(["daily", "weekly", "monthly", "yearly"]),
        st.sampled_from([1, 1, 2, 3]),
        st.none() | st.integers(1, 20),
        weekdays=st.lists(
            st.builds(Weekday, st.integers(0, 6), st.sampled_from([0, 1, 4, 5, -1])), max_size=2
        ).map(tuple),
        month_days=st.lists(st.sampled_from([1, 15, 29, 31, -1, -2]), max_size=2).map(tuple),
        months=st.lists(st.sampled_from([1, 2, 6, 7, 12]), max_size=3, unique=True).map(tuple),
    ).filter(
        lambda rule: (
            not (rule.frequency == "weekly" and rule.month_days)
            and (
                rule.frequency in ("monthly", "yearly") or not any(day.nth for day in rule.weekdays)
            )
            and any(rule.days(until=rule.first_day + timedelta(800)))
        )
    )
)
def test_simple_rules_give_the_same_days(rule):
    until, days = date(2030, 12, 31), set()
    for piece in simple_rules(rule, date(2027, 1, 1)):
        assert isinstance(piece, date) or is_simple(piece)
        days |= {piece} if isinstance(piece, date) else set(piece.days(until=until))
    assert sorted(day for day in days if day <= until) == list(rule.days(until=until))


def test_an_archived_event_is_neither_confirmed_nor_on_the_agenda(operator, fetch):
    pk = event(operator, status="archived", schedule={"start_datetime": "2037-06-13"})["id"]
    assert "STATUS" not in icalendar.Calendar.from_ical(fetch("events", "ics")).events[0]
    assert f"/agenda/a/north/{pk}" not in Api().get("/agenda/a/north").text
    assert Api().get(f"/agenda/a/north/{pk}").status_code == 404


def test_each_sub_event_has_its_location(operator, token):
    days = [{"start_datetime": f"2037-06-0{day}T21:00"} for day in (1, 2)]
    place = venue_at(operator, 45.7, 9.3)["id"]
    pk = event(operator, venue_ids=[place], schedule={"event_occurrences": days})["id"]
    items = token.read(f"/api/public/events/{pk}", format="jsonld")["subEvent"]
    assert [each["location"]["geo"]["latitude"] for each in items] == [45.7, 45.7]


def test_a_link_in_gpx_is_a_valid_uri(operator, fetch):
    site = operator.create(
        "/api/contacts", type="www", value="example.org/50%/%C3%A8?a[]=è&b=1#x#y"
    )
    track = {"type": "LineString", "coordinates": [[9.2, 45.6], [9.3, 45.7]]}
    operator.create("/api/routes", name=both("Anello"), geometry=track, contact_ids=[site["id"]])
    link = etree.fromstring(fetch("routes", "gpx")).find(".//{*}link").get("href")
    assert link == "https://example.org/50%25/%C3%A8?a%5B%5D=%C3%A8&b=1#x%23y"


def test_routes_and_itineraries_are_found_all_along_their_way(operator, token):
    def near(resource, lat, lon):
        return token.ids(f"/api/public/{resource}", lat=lat, lon=lon, radius=0.2)

    def line(lon):
        track = {"type": "LineString", "coordinates": [[lon, 45], [lon, 46]]}
        return operator.create("/api/routes", name=both("Via"), geometry=track)["id"]

    own, of_a_step, stop = line(9), line(10), venue_at(operator, 44, 11)
    pk = operator.create("/api/itineraries", name=both("Giro"), route_ids=[own])["id"]
    operator.create(f"/api/itineraries/{pk}/steps", venue_ids=[stop["id"]], route_id=of_a_step)
    assert near("routes", 45.4321, 9) == [own]
    assert near("itineraries", 45.4321, 9) == near("itineraries", 45.5, 10) == [pk]
    assert near("itineraries", 44, 11) == [pk]
    operator.change(f"/api/geolocations/{stop['geolocation_id']}", y_coord=43)
    operator.change(f"/api/routes/{of_a_step}", status="draft")
    assert near("itineraries", 44, 11) == near("itineraries", 45.5, 10) == []
    assert near("itineraries", 43, 11) == [pk]
    assert "whereabouts" not in token.read(f"/api/public/itineraries/{pk}")


def test_names_sort_in_the_language_asked_for(operator, token):
    names = (("Albero", "Tree"), ("Mela", "Apple"))
    ids = [operator.create("/api/events", name=both(*each))["id"] for each in names]
    for client, path in ((token, "/api/public/events"), (operator, "/api/events")):
        assert client.ids(path, sort="name") == ids
        assert client.ids(path, sort="name", lang="en") == ids[::-1]
