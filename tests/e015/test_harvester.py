"""`profile=harvester`: the layout that deployed harvesters parse."""

from datetime import date, timedelta

import pytest
from django.utils import timezone

from catalog.resources import RESOURCES
from tests.catalog.samples import both, timed, whole_catalogue
from tests.e015.feeds import XML_LANG, read_feed
from tests.office.pages import Office


@pytest.fixture
def feed(world):
    return lambda name: read_feed(name, world.a.tenant, profile="harvester")


def test_every_feed_is_valid_against_its_own_schema(operator, feed):
    whole_catalogue(operator)
    assert all(len(feed(resource.name)) for resource in RESOURCES)
    assert feed("itineraries").findtext("Itinerary/ItineraryStep/Position") == "3"


def test_a_place(operator, feed):
    operator.create(
        "/api/venues",
        name=both("Villa"),
        opening_times={"lun": both("chiuso", "closed"), "mar": "9-18"},
        more_info=["Vedi www.example.org/villa.", {"url": "https://example.org/?a&b"}, "Suonare"],
        address_id=operator.create("/api/addresses", street="Via Roma", street_number="1/A")["id"],
        media_resource_ids=[
            operator.create("/api/media-resources", url="https://example.org/a")["id"]
        ],
    )
    [venue] = feed("venues")
    [times] = venue.findall("OpeningTimes")
    assert [(each.tag, each.get(XML_LANG), each.text) for each in times] == [
        ("Description", "it", "lun: chiuso; mar: 9-18"),
        ("Description", "en", "lun: closed; mar: 9-18"),
    ]
    assert [(each.get("type"), each.get("uri")) for each in venue.findall("MoreInfo")] == [
        ("www", "https://www.example.org/villa"),
        ("www", "https://example.org/?a&b"),
        (None, None),
    ]
    assert venue.findtext("Address/Street") == "Via Roma 1/A"
    assert venue.findtext("MediaResource/Name")


def test_a_plain_rule_keeps_its_recurrence_with_times_that_readers_can_cut(operator, feed):
    timed(operator, "2027-01-09T15:30", "2027-01-09T18:00", frequency="weekly", count=2)
    schedule = feed("events").find("Event/Schedule")
    assert schedule.xpath("Recurrence//text()") == [
        *("2027-01-09T15:30:00+01:00", "2027-01-16T18:00:00+01:00", "weekly", "6"),
        *("15:30:00.000+01:00", "18:00:00.000+01:00"),
    ]
    assert len(schedule.findall("Occurrence")) == 2


@pytest.mark.parametrize(
    "rule",
    [
        {"frequency": "weekly", "interval": 2},
        {"frequency": "monthly", "weekdays": ["1SU"]},
        {"frequency": "weekly", "except_dates": ["2020-01-12"]},
        {"frequency": "monthly", "month_days": [-1]},
    ],
)
def test_any_other_rule_goes_out_as_its_dates_up_to_a_year_ahead(operator, feed, rule):
    timed(operator, "2020-01-05T10:00", **rule)
    schedule = feed("events").find("Event/Schedule")
    assert {each.tag for each in schedule} == {"Occurrence"}
    last = date.fromisoformat(schedule[-1].findtext("StartEnd/StartDateTime")[:10])
    assert timedelta(325) < last - timezone.localdate() <= timedelta(366)


def test_the_back_office_links_to_it_and_an_unknown_profile_is_refused(world, anonymous):
    links = Office(world.a.north_user).page("").xpath("//a[contains(@href, '/e015/')]/@href")
    assert "profile=harvester" in links[0]
    assert anonymous.get(links[0]).status_code == 200
    assert anonymous.get(f"{links[0]}x").status_code == 422
