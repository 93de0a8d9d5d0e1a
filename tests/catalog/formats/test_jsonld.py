import orjson
import pytest
from pyld import jsonld

from tests.catalog.samples import event, timed, whole_catalogue

SCHEMA = "https://schema.org/"


def parsed(content):
    """The nodes as a JSON-LD processor understands them, with the vocabulary given offline."""
    context = {"@context": {"@vocab": SCHEMA}}

    def load(url, options):
        assert url == "https://schema.org"
        return {"contextUrl": None, "documentUrl": url, "document": context}

    options = {"documentLoader": load, "graph": True}
    return jsonld.compact(orjson.loads(content), context, options)["@graph"]


@pytest.fixture
def made(operator):
    return whole_catalogue(operator)


def test_each_resource_has_its_type(made, fetch):
    address = {"streetAddress": "Via Roma 1/A", "addressLocality": "Cantù", "postalCode": "22063"}
    address |= {"@type": "PostalAddress", "addressRegion": "CO", "addressCountry": "IT"}
    expected = {
        "media-resources": {"@type": "ImageObject", "contentUrl": "https://example.org/a.jpg"},
        "venues": {"@type": "Place", "address": address, "maximumAttendeeCapacity": 300},
        "events": {"@type": "Event", "eventStatus": f"{SCHEMA}EventPostponed"},
        "routes": {"@type": "TouristTrip", "image": "https://example.org/a.jpg"},
        "itineraries": {"@type": "TouristTrip", "name": "Città in festa"},
        "stores": {"@type": "Store", "vatID": "01234567890", "email": "info@example.org"},
        "restaurants": {"@type": "Restaurant", "servesCuisine": "lombarda", "address": address},
        "accommodations": {"@type": "LodgingBusiness", "checkinTime": "14:00:00"},
        "sales-promotions": {"@type": "Offer", "validThrough": "2026-10-18T23:00:00+02:00"},
    }
    for name, properties in expected.items():
        [node] = parsed(fetch(name, "jsonld"))
        assert properties.items() <= node.items()
        assert parsed(fetch(f"{name}/{node['identifier']}", "jsonld")) == [node]


def test_an_event_has_its_place_and_its_rule(made, fetch):
    [node] = parsed(fetch("events", "jsonld", lang="en"))
    assert (node["name"], node["organizer"]["name"]) == ("Town fair", "Pro Loco")
    assert node["startDate"] == node["subEvent"]["startDate"] == "2026-10-18T21:00:00+02:00"
    geo = node["location"]["geo"]
    assert (geo["latitude"], geo["longitude"]) == (45.67, 9.24)
    rule = {"repeatFrequency": "P2M", "byDay": "-1SA", "byMonth": [10, 12], "endDate": "2027-12-31"}
    rule |= {"startTime": "21:00:00", "endTime": "01:00:00", "exceptDate": "2026-12-26"}
    assert rule.items() <= node["eventSchedule"].items()


def test_an_events_dates(operator, fetch):
    timed(operator, "2027-06-24T00:00", "2027-06-26T23:59:59")
    evenings = [{"start_datetime": f"2027-06-{day}T21:00"} for day in (11, 10)]
    event(operator, schedule={"event_occurrences": evenings})
    timed(operator, "2027-06-24T21:00", frequency="weekly", weekdays=["SU"])
    days, twice, weekly = parsed(fetch("events", "jsonld"))
    assert (days["startDate"], days["endDate"]) == ("2027-06-24", "2027-06-26")
    assert [each["startDate"] for each in twice["subEvent"]] == [
        twice["startDate"],
        twice["endDate"],
    ]
    assert weekly["startDate"] == "2027-06-27T21:00:00+02:00"
    assert weekly["eventSchedule"]["byDay"] == f"{SCHEMA}Sunday"


def test_an_itinerary_lists_its_steps(made, fetch):
    [node] = parsed(fetch("itineraries", "jsonld"))
    step = node["itinerary"]["itemListElement"]
    assert (step["position"], step["name"], step["item"]["@type"]) == (1, "Sosta", "Place")


def test_empty_properties_are_left_out(operator, fetch):
    pk = event(operator)["id"]
    keys = orjson.loads(fetch(f"events/{pk}", "jsonld")).keys()
    assert keys == {"@context", "@type", "identifier", "name", "eventStatus"}
