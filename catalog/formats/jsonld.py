"""Content as JSON-LD in the schema.org vocabulary, which search engines read."""

from collections.abc import Callable, Iterator
from typing import Any

import orjson

from catalog.documents.records import places_of, timetable_of
from catalog.documents.render import RecordDict
from catalog.formats import facts
from catalog.formats.base import Format, Listing, joined
from catalog.formats.jsonld_dates import dates_of
from catalog.resources import Resource

Node = dict[str, Any]

CONTEXT = {"@context": "https://schema.org"}
EVENT_STATUSES = {
    "published": "EventScheduled",
    "cancelled": "EventCancelled",
    "postponed": "EventPostponed",
}
MEDIA_TYPES = {"image": "ImageObject", "video": "VideoObject", "audio": "AudioObject"}


class JsonLd(Format):
    name = "jsonld"
    media_type = "application/ld+json"

    def offers(self, resource: Resource) -> bool:
        return resource.name in DESCRIBERS

    def write(self, listing: Listing) -> Iterator[bytes]:
        nodes = (node_of(listing.resource, record) for record in listing.localised())
        if listing.is_single:
            yield from (orjson.dumps(CONTEXT | node) for node in nodes)
            return
        yield orjson.dumps(CONTEXT)[:-1] + b',"@graph":['
        yield from joined(map(orjson.dumps, nodes))
        yield b"]}"


def node_of(resource: Resource, record: RecordDict, **instead: Any) -> Node:
    """A record that is in one language, with no empty property."""
    return _pruned(DESCRIBERS[resource.name](record) | instead)


def _pruned(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _pruned(item) for key, item in value.items() if item not in (None, "", [])}
    return [_pruned(item) for item in value if item] if isinstance(value, list) else value


def _typed(kind: str, **properties: Any) -> Node | None:
    """A node, unless there is nothing to say in it."""
    return {"@type": kind} | properties if any(properties.values()) else None


def _one_or_all(nodes: list[Node]) -> Node | list[Node]:
    return nodes[0] if len(nodes) == 1 else nodes


def _thing(kind: str, record: RecordDict) -> Node:
    pictures = (each for each in record["media_resources"] if facts.medium_of(each) == "image")
    return {
        "@type": kind,
        "identifier": str(record["id"]),
        "name": record["name"],
        "description": facts.description_of(record),
        "image": [facts.web_link(picture["url"]) for picture in pictures],
        "url": facts.website_of(record),
    }


def _keywords(record: RecordDict) -> list[str]:
    words = [*record["categories"], *record["tags"], record.get("event_type_label")]
    return list(dict.fromkeys(filter(None, words)))


def _first_contact(record: RecordDict, kind: str) -> str | None:
    return next(iter(facts.contacts_of(record, kind)), None)


def _place(record: RecordDict, kind: str = "Place") -> Node:
    address, position = record["address"], record["geolocation"]
    return _thing(kind, record) | {
        "address": address and _address(address),
        "geo": position and _coordinates(position),
        "telephone": _first_contact(record, "phone"),
        "faxNumber": _first_contact(record, "fax"),
        "keywords": _keywords(record),
        "maximumAttendeeCapacity": record.get("capacity"),
        "amenityFeature": [
            _typed("LocationFeatureSpecification", name=service, value=True)
            for service in _names(record["available_services"])
        ],
    }


def _names(value: Any) -> list[str]:
    """The entries of a flexible list. In `{"wifi": true}` they are the keys that are true."""
    if isinstance(value, dict):
        return [name for name, is_there in value.items() if is_there is True]
    return list(filter(None, map(facts.text_of, value if isinstance(value, list) else [value])))


def _address(address: RecordDict) -> Node | None:
    return _typed(
        "PostalAddress",
        streetAddress=facts.street_of(address),
        addressLocality=address["city"],
        addressRegion=address["province"] or address["region"],
        postalCode=address["zip_code"],
        addressCountry=address["country"],
    )


def _coordinates(position: RecordDict) -> Node:
    return {
        "@type": "GeoCoordinates",
        "latitude": position["y_coord"],
        "longitude": position["x_coord"],
        "elevation": position["altitude"],
    }


def _store(record: RecordDict, kind: str = "Store") -> Node:
    # A restaurant's or a lodging's own contacts and pictures come before its store's.
    store = record.get("store") or {}
    for key in ("contacts", "media_resources"):
        record[key] += [each for each in store.get(key, ()) if each not in record[key]]
    return _place(record, kind) | {
        "email": _first_contact(record, "email"),
        "legalName": record["company_name"],
        "vatID": record["vat_number"],
        "brand": [_typed("Brand", name=name) for name in _names(record["brands"])],
        "paymentAccepted": ", ".join(_names(record["payment_methods"])),
    }


def _restaurant(record: RecordDict) -> Node:
    return _store(record, "Restaurant") | {"servesCuisine": _names(record["cuisine"])}


def _lodging(record: RecordDict) -> Node:
    return _store(record, "LodgingBusiness") | {
        "starRating": _typed("Rating", ratingValue=record["stars"]),
        "numberOfRooms": record["rooms"],
        "checkinTime": _with_seconds(record["checkin"]),
        "checkoutTime": _with_seconds(record["checkout"]),
    }


def _with_seconds(clock: str | None) -> str | None:
    return clock and f"{clock}:00"[:8]


def _organiser(record: RecordDict) -> Node | None:
    return _typed("Organization", name=facts.text_of(record.get("organizer")))


def _location(venues: list[RecordDict]) -> Node | list[Node]:
    """In brief, to be repeated for each date and each item of a programme."""
    return _one_or_all(
        [
            {
                "@type": "Place",
                "name": venue["name"],
                "address": venue["address"] and _address(venue["address"]),
                "geo": venue["geolocation"] and _coordinates(venue["geolocation"]),
            }
            for venue in venues
        ]
    )


def _when(event: RecordDict, venues: list[RecordDict]) -> Node:
    timetable = timetable_of(event)
    is_all_off = timetable.cancelled and not any(timetable.spans())
    status = EVENT_STATUSES.get("cancelled" if is_all_off else event["status"])
    dates = dates_of(timetable, event["name"], _location(venues))
    return dates | {"eventStatus": status and f"https://schema.org/{status}"}


def _related_event(event: RecordDict, venues: list[RecordDict]) -> Node:
    about = {"@type": "Event", "identifier": str(event["id"]), "name": event["name"]}
    return about | _when(event, venues) | {"location": _location(venues)}


def _event(record: RecordDict) -> Node:
    when, parent = _when(record, record["venues"]), record["parent"]
    programme = [
        _related_event(item, item["venues"] or record["venues"]) for item in record["programme"]
    ]
    return (
        _thing("Event", record)
        | when
        | {
            "subEvent": [*when.get("subEvent", ()), *programme],
            "superEvent": parent and _related_event(parent, parent["venues"]),
            "location": _one_or_all([_place(venue) for venue in record["venues"]]),
            "organizer": _organiser(record),
            "performer": [
                _typed("PerformingGroup", name=name) for name in _names(record["participants"])
            ],
            "audience": _typed("Audience", audienceType=facts.text_of(record["target_audience"])),
            "offers": _typed("Offer", description=record["price_info"]),
            "maximumAttendeeCapacity": record["capacity"],
            "keywords": _keywords(record),
        }
    )


def _trip(record: RecordDict) -> Node:
    steps = record.get("steps") or [{"name": None, "venue": each} for each in record["venues"]]
    stops = [
        {
            "@type": "ListItem",
            "position": position,
            "name": step["name"],
            "description": step.get("description"),
            "item": step["venue"] and _place(step["venue"]),
        }
        for position, step in enumerate(steps, 1)
    ]
    return _thing("TouristTrip", record) | {
        "itinerary": _typed("ItemList", itemListElement=stops),
        "subTrip": [_thing("TouristTrip", route) for route in record.get("routes", ())],
        "provider": _organiser(record),
        "offers": _typed("Offer", description=record.get("price_info")),
    }


def _offer(record: RecordDict) -> Node:
    products = _names(record["product_promotions"])
    return _thing("Offer", record) | {
        "validFrom": record["start_datetime"],
        "validThrough": record["end_datetime"],
        "availableAtOrFrom": _one_or_all([_store(store) for store in places_of(record)]),
        "itemOffered": [_typed("Product", name=name) for name in products],
        "category": record["categories"],
    }


def _media(record: RecordDict) -> Node:
    return {
        "@type": MEDIA_TYPES.get(facts.medium_of(record), "MediaObject"),
        "identifier": str(record["id"]),
        "name": record["name"] or record["label"],
        "description": record["description"],
        "caption": record["alt"],
        "creditText": record["credit"],
        "contentUrl": facts.web_link(record["url"]),
        "thumbnailUrl": facts.web_link(record["thumbnail_url"]),
        "encodingFormat": record["mime_type"],
        "uploadDate": record["created_at"],
    }


DESCRIBERS: dict[str, Callable[[RecordDict], Node]] = {
    "media-resources": _media,
    "venues": _place,
    "events": _event,
    "routes": _trip,
    "itineraries": _trip,
    "stores": _store,
    "restaurants": _restaurant,
    "accommodations": _lodging,
    "sales-promotions": _offer,
}
