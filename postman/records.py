"""A sample of each resource of the private API, in an order in which they can be created."""

from typing import NamedTuple

from postman.vocabulary import Json, number

#: A PNG of one pixel.
PIXEL = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGPYGmwDAAMFAUUC0r5DAAAAAElFTkSuQmCC"
)


class Sample(NamedTuple):
    title: str
    path: str
    #: The variable that keeps its id.
    variable: str
    body: Json
    #: What an update sends.
    change: Json

    @property
    def detail(self) -> str:
        return f"{self.path}/{{{{{self.variable}}}}}"


def both(italian: str, english: str) -> Json:
    return {"it": italian, "en": english}


def links(*keys: str) -> Json:
    """Each of `venue_id` or `venue_ids`, set to the sample venue."""
    return {key: [number(key[:-1])] if key.endswith("s") else number(key) for key in keys}


CARD = links("contact_ids", "media_resource_ids")
PLACE = CARD | links("address_id", "geolocation_id")
TERMS = {"tags": {"it": ["storia"], "en": ["history"]}, "categories": ["Cultura"]}
SUMMARY = {"abstract": both("Aggiornato da Postman.", "Updated from Postman.")}
LABEL = {"label": "Aggiornato da Postman"}
EVENING = {"start_datetime": "2030-06-14T20:30", "end_datetime": "2030-06-14T23:00"}

SAMPLES = [
    Sample(
        "Users",
        "/api/users",
        "user_id",
        {"name": "Operatore di prova", "email": "operatore-{{run}}@example.org"}
        | {"password": "prima-password", "role": "user", "phone": "+39 0362 000300"},
        {"is_active": False},
    ),
    Sample(
        "API Tokens",
        "/api/api-tokens",
        "api_token_id",
        {"name": "Sito del Comune", "scope": ["events:read"]},
        {"scope": ["events:read", "venues:read"], "enabled": True},
    ),
    Sample(
        "Addresses",
        "/api/addresses",
        "address_id",
        {"label": "Sede principale", "street": "Via Roma", "street_number": "1"}
        | {"city": "Carate Brianza", "province": "MB", "zip_code": "20841", "country": "IT"},
        LABEL,
    ),
    Sample(
        "Geolocations",
        "/api/geolocations",
        "geolocation_id",
        {"label": "Sede principale", "x_coord": 9.2383, "y_coord": 45.6757, "altitude": 250},
        LABEL,
    ),
    Sample(
        "Contacts",
        "/api/contacts",
        "contact_id",
        {"label": "Informazioni", "type": "email", "value": "info@example.org"},
        LABEL,
    ),
    Sample(
        "Media Resources",
        "/api/media-resources",
        "media_resource_id",
        {"label": "Locandina", "name": both("Locandina", "Poster"), "binary_content": PIXEL},
        LABEL,
    ),
    Sample("Tags", "/api/tags", "tag_id", {"name": "arte {{run}}"}, {"name": "Arte {{run}}"}),
    Sample(
        "Categories",
        "/api/categories",
        "category_id",
        {"name": "fiere {{run}}"},
        {"name": "Fiere {{run}}"},
    ),
    Sample(
        "Schedules",
        "/api/schedules",
        "schedule_id",
        {"name": "Estate", "schedulable_type": "route", **EVENING},
        {"description": both("Il venerdì sera", "Friday evenings")},
    ),
    Sample(
        "Schedule Occurrences",
        "/api/schedules/{{schedule_id}}/occurrences",
        "occurrence_id",
        EVENING | {"break_start": "2030-06-14T21:30", "break_end": "2030-06-14T21:45"},
        {"end_datetime": "2030-06-14T23:30:00+02:00"},
    ),
    Sample(
        "Schedule Recurrences",
        "/api/schedules/{{schedule_id}}/recurrences",
        "recurrence_id",
        {"frequency": "weekly", "count": 4, "start_time": "20:30", "end_time": "23:00"},
        {"count": 6},
    ),
    Sample(
        "Venues",
        "/api/venues",
        "venue_id",
        {"name": both("Sala civica", "Civic hall"), "accessibility": {"wheelchair": True}}
        | TERMS
        | PLACE,
        {"capacity": 150},
    ),
    Sample(
        "Events",
        "/api/events",
        "event_id",
        {"name": both("Notte dei cortili", "Night of the courtyards"), **TERMS, **CARD}
        | {"schedule": {"event_occurrences": [EVENING]}, **links("venue_ids")},
        {"price_info": both("Ingresso libero", "Free entry")},
    ),
    Sample(
        "Routes",
        "/api/routes",
        "route_id",
        {"name": both("Giro dei cortili", "Courtyard walk"), "travel_means": ["a piedi"]}
        | {"geometry": {"type": "LineString", "coordinates": [[9.238, 45.675], [9.24, 45.677]]}}
        | links("schedule_id", "venue_ids", "event_ids"),
        {"min_duration": 30, "max_duration": 45},
    ),
    Sample(
        "Itineraries",
        "/api/itineraries",
        "itinerary_id",
        {"name": both("Il centro di sera", "The centre by night"), **TERMS, **CARD}
        | links("venue_ids", "route_ids", "event_ids"),
        SUMMARY,
    ),
    Sample(
        "Itinerary Steps",
        "/api/itineraries/{{itinerary_id}}/steps",
        "step_id",
        {"position": 1, "note": both("Ritrovo", "Meeting point")}
        | links("venue_id", "event_id", "route_id"),
        {"position": 2},
    ),
    Sample(
        "Stores",
        "/api/stores",
        "store_id",
        {"name": both("Locanda del Corso", "Corso Inn"), "vat_number": "00000000300", **PLACE},
        {"payment_methods": ["contanti", "carte"]},
    ),
    Sample(
        "Restaurants",
        "/api/restaurants",
        "restaurant_id",
        {"cuisine": ["lombarda"], **links("store_id")},
        {"diet": ["vegetariana"]},
    ),
    Sample(
        "Accommodations",
        "/api/accommodations",
        "accommodation_id",
        {"stars": 3, "rooms": 8, "checkin": "15:00", "checkout": "10:00", **links("store_id")},
        {"available_room": {"double": 5}},
    ),
    Sample(
        "Sales Promotions",
        "/api/sales-promotions",
        "sales_promotion_id",
        {"name": both("Cena e concerto", "Dinner and concert"), **EVENING, **links("store_id")}
        | {"product_promotions": [{"name": "Menù", "price": 30, "discounted_price": 24}]},
        SUMMARY,
    ),
]
