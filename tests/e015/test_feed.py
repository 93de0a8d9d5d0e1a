from datetime import timedelta
from itertools import groupby
from unittest.mock import patch

import pytest
from django.utils import timezone
from lxml import etree

from catalog.models import Event
from catalog.resources import RESOURCES
from tenants.scoping import active, scope
from tests.catalog.samples import both, event, timed, whole_catalogue
from tests.e015.feeds import XML_LANG, read_feed, schema
from tests.world import Api, partner


@pytest.fixture
def feed(world):
    return lambda resource="events", **params: read_feed(resource, world.a.tenant, **params)


def children(element):
    return " ".join(tag for tag, _ in groupby(child.tag for child in element))


def ids(root):
    return [int(record.findtext("Id")) for record in root]


def test_every_resource_is_valid_and_leaves_nothing_empty(world, operator, anonymous, feed):
    made = vars(whole_catalogue(operator))
    for resource in RESOURCES:
        root, pk = feed(resource.name), made[resource.name.replace("-", "_")]
        assert ids(root) == [pk]
        assert all(len(each) or each.text for each in root.iter())
        as_json = {"tenant_id": world.a.tenant.pk, "format": "json"}
        assert anonymous.ids(f"/api/e015/{resource.name}", **as_json) == [pk]


def test_the_schema_refuses_a_wrong_feed(operator, feed):
    event(operator)
    root = feed()
    root[0].append(root[0].find("Id"))
    assert not schema().validate(root)


def test_the_layout_of_real_feeds(operator, feed):
    made = whole_catalogue(operator)
    root = feed()
    [record] = root
    assert root.tag == "{http://www.e015.expo2015.org/schema/events/v1}Events"
    assert (root.prefix, record.tag) == ("e015", "Event")
    head = "IssueDateTime DataSource License Id Name Description Abstract Tag Category Status"
    own = "Scope Coverage Contact PriceInfo MediaResource Schedule Venue"
    assert children(record).startswith(f"{head} {own}")
    names = [(each.get(XML_LANG), each.text) for each in record.findall("Name")]
    assert names == [("it", "Città in festa"), ("en", "Town fair")]
    assert children(record.find("Contact")).startswith("String Type")

    media = record.find("MediaResource")
    assert dict(media.attrib) == {"isLogo": "true", "isInMediaGallery": "false"}
    assert children(media).startswith("Id Name Description Type MimeType Uri")

    [venue] = feed("venues")
    own = "Contact MediaResource Address Geolocation OpeningTimes AvailableService EventId"
    assert children(venue).startswith(f"{head} {own}")
    assert children(venue.find("Address")).startswith("Street City Province ZipCode Country")
    position = record.find("Venue/Geolocation/Geocoordinates")
    assert [each.text for each in position] == ["9.24", "45.67", "WGS84"]
    assert venue.findtext("EventId") == str(made.events)
    assert {each.get("key") for each in venue.find("Accessibility")} == {"24h", "posti auto"}

    schedule = record.find("Schedule")
    assert children(schedule) == "Recurrence Occurrence"
    assert children(schedule.find("Occurrence")) == "StartEnd Break"
    assert children(schedule[0]).startswith("Range Frequency RecurOnDayNr StartEnd")


def test_dates(operator, feed):
    timed(operator, "2026-10-18T21:00", "2026-10-18T23:00", frequency="weekly", count=2)
    timed(operator, "2026-12-25T10:00")
    rule, single = (record.find("Schedule") for record in feed())
    assert list(rule[0].itertext())[:6] == [
        *("2026-10-18T21:00:00+02:00", "2026-10-25T23:00:00+01:00"),
        *("weekly", "7", "21:00:00", "23:00:00"),
    ]
    assert single.findtext("Occurrence/StartEnd/StartDateTime") == "2026-12-25T10:00:00+01:00"


def test_one_language(operator, feed):
    whole_catalogue(operator)
    assert {each.get(XML_LANG) for each in feed(lang="en").iter()} == {None, "en"}


def test_no_text_breaks_the_feed(world, operator, feed):
    odd = {"a b": [[1, None], {"it": {"it": "x", "en": "y"}, "en": ""}], "xml": '"<&', "": 0}
    event(operator, "Prima\x0bseconda \ufffe\x00]]>", organizer=odd)
    with scope(world.a.tenant):
        Event.objects.create(name=both("Da uno script \x08"))
    assert [record.findtext("Name") for record in feed()] == [
        "Prima\nseconda ]]>",
        "Da uno script ",
    ]


def test_the_last_day_is_the_default_window(world, operator, anonymous, feed):
    made = {}
    for days in (30, 3, 0):
        with patch("django.utils.timezone.now", return_value=timezone.now() - timedelta(days)):
            made[days] = event(operator, issue_datetime=f"2026-01-{days + 1:02}")["id"]
    old, recent, new = made.values()

    root = feed()
    assert (ids(root), root.get("period")) == ([new], "last_24h")
    assert root.get("from") < root.get("to")
    assert ids(feed(q="festa")) == [new]
    assert ids(feed(period="last_7d")) == [recent, new]
    assert ids(feed(period="all")) == [old, recent, new]
    assert ids(feed(id=f"{old},{new}")) == [old, new]
    yesterday = timezone.localdate() - timedelta(1)
    assert ids(feed(to=yesterday)) == [old, recent]
    assert ids(feed(**{"from": yesterday})) == [new]
    assert ids(feed(date_from="2026-01-04")) == ids(feed(date_start="2026-01-04")) == [old, recent]
    assert ids(feed(date_to="2026-01-04")) == ids(feed(date_end="2026-01-04")) == [recent, new]
    assert ids(feed(**{"from": "2026-10-25T02:30", "id": 10**18})) == []

    meta = anonymous.read("/api/e015/events", tenant_id=world.a.tenant.pk, format="json")["meta"]
    assert (meta["period"], meta["total"]) == ("last_24h", 1)


def test_it_is_whole_and_streamed_unless_a_page_is_asked_for(world, anonymous, feed):
    with scope(world.a.tenant):
        made = [
            row.pk
            for row in Event.objects.bulk_create(Event(name=both("Festa")) for _ in range(250))
        ]
    assert anonymous.get("/api/e015/events", {"tenant_id": world.a.tenant.pk}).streaming
    assert ids(feed()) == made
    for sort in ("id", "updated_at", "name"):
        pages = [feed(per_page=25, page=page, sort=sort) for page in range(1, 11)]
        assert [pk for page in pages for pk in ids(page)] == made
    assert (pages[0].get("total"), pages[0].get("lastPage")) == ("250", "10")


def test_json_records_are_the_public_apis(world, operator, anonymous):
    whole_catalogue(operator)
    found = anonymous.read("/api/e015/events", tenant_id=world.a.tenant.pk, format="json")
    assert found.keys() == {"data", "meta"}
    assert found["data"] == partner(world.a.tenant).read("/api/public/events")["data"]


def test_a_domains_feed(world, operator, feed):
    ours = event(operator)["id"]
    event(Api(world.a.south_user))
    assert ids(feed(domain_id=world.a.north.pk)) == [ours]


def test_errors_come_in_the_format_asked_for(world, anonymous):
    tenant = world.a.tenant.pk
    for query, status in {
        "": 422,
        "tenant_id=abc": 422,
        f"tenant_id={10**30}": 404,
        f"tenant_id={tenant}&domain_id={world.b.north.pk}": 404,
        f"tenant_id={tenant}&period=ever": 422,
        f"tenant_id={tenant}&per_page=0": 422,
        f"tenant_id={tenant}&q=%00&%01=%01": 422,
    }.items():
        response = anonymous.get(f"/api/e015/events?{query}")
        assert response.status_code == status
        as_json = anonymous.get(f"/api/e015/events?{query}&format=json").json()
        assert etree.fromstring(response.content).findtext("message") == as_json["message"]
    refused = anonymous.post(f"/api/e015/events?tenant_id={tenant}")
    assert (refused.status_code, etree.fromstring(refused.content).tag) == (405, "root")


def test_a_request_that_raises_leaves_no_scope_for_the_next(world, operator):
    event(operator)
    theirs = event(Api(world.b.admin))["id"]
    with (
        patch("catalog.views.base.render_for", side_effect=RuntimeError),
        pytest.raises(RuntimeError),
    ):
        operator.get("/api/events")
    assert active() is None
    assert ids(read_feed("events", world.b.tenant)) == [theirs]
