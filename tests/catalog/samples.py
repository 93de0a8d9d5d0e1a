"""Request bodies that use every field, and a few records made from them."""

from base64 import b64encode
from io import BytesIO
from types import SimpleNamespace

from PIL import Image


def both(italian, english=None):
    return {"it": italian, "en": english or f"{italian} (en)"}


def picture(kind="PNG", size=(900, 600), colour="teal"):
    Image.new("RGB", size, colour).save(output := BytesIO(), kind)
    return output.getvalue()


def encoded(content):
    return b64encode(content).decode()


CONTENT = {
    "alt_id": "X-1",
    "issue_datetime": "2026-05-01T10:00:00+02:00",
    "data_source": "Pro Loco",
    "license": "CC-BY-4.0",
    "status": "postponed",
    "name": both("Città in festa", "Town fair"),
    "description": both("Musica & <cucina>"),
    "abstract": both("In breve"),
    "tags": {"it": ["storia"], "en": ["history"]},
    "categories": {"it": ["Sagra"], "en": ["Festival"]},
    "administrative_contact_point": {"name": "Segreteria"},
    "contact_point": "Ufficio turistico",
    "more_info": both("Sul sito"),
}
RATED = CONTENT | {
    "acknowledgements": ["Bandiera arancione"],
    "ratings": {"stelle": 4.5},
    "available_services": ["wifi", "bar"],
}
PLACE = RATED | {"opening_times": both("9-18"), "accessibility": {"24h": True, "posti auto": 2}}
SCHEDULED = RATED | {"scope": both("Locale"), "coverage": "Brianza", "contact": "Anna"}
DURATIONS = {"min_duration": 60, "max_duration": 90}
STORE = PLACE | {
    "company_name": "Bottega S.r.l.",
    "vat_number": "01234567890",
    "fiscal_code": "BTTGSR80A01F205X",
    "brands": ["Nostrano"],
    "payment_methods": ["contanti"],
}
MOMENTS = {
    "start_datetime": "2026-10-18T21:00:00+02:00",
    "end_datetime": "2026-10-18T23:00:00+02:00",
}

#: For each route of the private API, a value for every field that is not a link.
FULL = {
    "addresses": {
        "label": "Sede principale",
        "street": "Via Roma",
        "street_number": "1/A",
        "city": "Cantù",
        "province": "CO",
        "zip_code": "22063",
        "region": "Lombardia",
        "country": "IT",
    },
    "geolocations": {
        "label": "Piazza",
        "x_coord": 9.24,
        "y_coord": 45.67,
        "altitude": 250.0,
        "srs_code": "WGS84",
    },
    "contacts": {"label": "Info", "value": "info@example.org", "type": "email"},
    "media-resources": {
        "label": "Locandina",
        "name": both("Locandina"),
        "description": both("La piazza"),
        "type": "image",
        "mime_type": "image/jpeg",
        "url": "https://example.org/a.jpg",
        "thumbnail_url": "https://example.org/a-small.jpg",
        "credit": "Archivio della Pro Loco",
        "alt": both("La piazza illuminata"),
        "is_logo": True,
        "is_in_media_gallery": False,
    },
    "tags": {"name": "Storia"},
    "categories": {"name": "Sagra"},
    "schedules": MOMENTS
    | {"name": "Autunno", "schedulable_type": "route", "description": both("Ogni domenica")},
    "venues": PLACE
    | {
        "price_info": both("Gratis"),
        "capacity": 300,
        "owner": "Comune",
        "related": [{"url": "https://example.org"}],
        "related_venues": ["villa-2"],
        "building_year": 1750,
        "building_floors": 3,
        "last_renew_building_year": 2015,
    },
    "events": SCHEDULED
    | {
        "price_info": both("5 euro"),
        "organizer": {"name": "Pro Loco"},
        "participants": ["Banda"],
        "attendees": 1200,
        "capacity": 2000,
        "target_audience": ["famiglie"],
        "related_events": [17],
        "menu": "abcdefgh23",
    },
    "routes": SCHEDULED
    | DURATIONS
    | {
        "geometry": {"type": "LineString", "coordinates": [[9.24, 45.67], [9.28, 45.7, 310]]},
        "distance": 5.5,
        "travel_means": ["bici"],
        "direction": both("Verso nord"),
        "related_routes": ["anello"],
    },
    "itineraries": SCHEDULED
    | DURATIONS
    | {"price_info": both("Gratis"), "organizer": "Guide", "related_itineraries": ["ville"]},
    "stores": STORE,
    "restaurants": STORE | {"cuisine": ["lombarda"], "diet": ["vegana"], "award_michelin": 1},
    "accommodations": STORE
    | {"stars": 3, "rooms": 12, "beds": 24, "available_room": {"doppie": 8}}
    | {"checkin": "14:00", "checkout": "10:30", "cin": "IT108015A1ABCDEFGH"},
    "sales-promotions": CONTENT | MOMENTS | {"product_promotions": [{"name": "Miele", "off": 10}]},
}
FULL_NESTED = {
    ("itineraries", "steps"): DURATIONS
    | {
        "position": 3,
        "name": both("Sosta"),
        "description": both("Al ponte"),
        "category": both("Natura"),
        "note": {"acqua": True},
    },
    ("schedules", "occurrences"): MOMENTS
    | {"break_start": "2026-10-18T21:45:00+02:00", "break_end": "2026-10-18T22:00:00+02:00"},
    ("schedules", "recurrences"): {
        "frequency": "monthly",
        "interval": 2,
        "count": None,
        "until": "2027-12-31",
        "start_time": "21:00",
        "end_time": "01:00",
        "weekdays": ["-1SA"],
        "month_days": [-1, -2, -3, -4, -5, -6, -7],
        "months": [10, 12],
        "except_dates": ["2026-12-26"],
    },
}


def venue_at(api, lat, lon, **body):
    geolocation = api.create("/api/geolocations", x_coord=lon, y_coord=lat)
    return api.create(
        "/api/venues", **{"name": both("Villa")} | body, geolocation_id=geolocation["id"]
    )


def event(api, name="Festa", **body):
    return api.create("/api/events", name=both(name), **body)


def timed(api, start, end=None, **rule):
    """An event with one date or, given a rule, with many."""
    schedule = {"start_datetime": start, "end_datetime": end, "recurrences": [rule] if rule else []}
    return event(api, schedule=schedule)


def whole_catalogue(api):
    """One record of every resource, with every field set and every link made."""
    made = {}

    def add(name, path=None, body=None, **links):
        made[name] = api.create(f"/api/{path or name}", **(body or FULL[name]) | links)
        return made[name]["id"]

    card = {"contact_ids": [add("contacts")], "media_resource_ids": [add("media-resources")]}
    place = card | {"address_id": add("addresses"), "geolocation_id": add("geolocations")}
    schedule, venue = add("schedules"), add("venues", **place)
    for name, child in (("event-occurrences", "occurrences"), ("recurrences", "recurrences")):
        add(name, f"schedules/{schedule}/{child}", FULL_NESTED["schedules", child])
    outing = card | {"schedule_id": schedule, "venue_ids": [venue]}
    event_id = add("events", **outing)
    route = add("routes", **outing, event_ids=[event_id])
    itinerary = add("itineraries", **outing, event_ids=[event_id], route_ids=[route])
    step = FULL_NESTED["itineraries", "steps"] | {"media_resource_ids": card["media_resource_ids"]}
    step |= {"venue_id": venue, "event_id": event_id, "route_id": route}
    add(
        "itinerary-steps",
        f"itineraries/{itinerary}/steps",
        step,
        venue_ids=[venue],
        route_ids=[route],
    )
    store = add("stores", **place)
    for name in ("restaurants", "accommodations"):
        own = {key: value for key, value in FULL[name].items() if key not in STORE}
        add(name, body=own, store_id=store, **card)
    add("sales-promotions", store_id=store, **card)
    return SimpleNamespace(**{name.replace("-", "_"): row["id"] for name, row in made.items()})
