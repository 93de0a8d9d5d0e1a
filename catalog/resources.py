"""The sixteen resources. Rendering, refreshing, filters and schemas all follow from this table."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from catalog import models
from catalog.shapes import Embeds, Shape, Summary
from tenants.models import ApiScope

CODES = 64


@dataclass(frozen=True, eq=False)
class Resource:
    #: Stored in its documents: never change or reuse one.
    code: int
    #: Its name in paths.
    name: str
    model: Any
    embeds: Embeds
    #: What a token needs to read it. Without one it is not in the public API.
    scope: ApiScope | None = None
    #: The positions and tracks that it is found by, beside those of its record.
    whereabouts: Summary | None = None

    @cached_property
    def shape(self) -> Shape:
        return Shape.of_root(self.model, self.embeds)

    @cached_property
    def whereabouts_shape(self) -> Shape | None:
        return Shape.of(self.model, self.whereabouts) if self.whereabouts else None

    def key(self, record_id: int) -> int:
        """The id of a record's document. Keys sort as the records' ids do."""
        return record_id * CODES + self.code

    @property
    def is_content(self) -> bool:
        """Whether it has a name, a status and an issue date, its own or its store's."""
        return issubclass(self.model, models.Content | models.StoreExtension)


# Content is embedded one level deep, with its parts and without its links to other content.
CARD: dict[str, Any] = {"contacts": {}, "media_resources": {}}
PLACE = CARD | {"address": {}, "geolocation": {}}
DATES: Embeds = {"event_occurrences": {}, "recurrences": {}}
OUTING = CARD | {"schedule": DATES, "venues": PLACE}
PROGRAMME_ITEM = Summary(
    "ProgrammeItem",
    "id name abstract status event_type",
    schedule=DATES,
    venues=Summary("ProgrammeVenue", "id name", address={}, geolocation={}),
)
EVENT = OUTING | {
    "parent": Summary("ParentEvent", "id name status created_at", schedule=DATES, venues=PLACE),
    "children": PROGRAMME_ITEM,
}
STEP = {"media_resources": {}, "venue": PLACE} | dict.fromkeys(
    ("event", "route", "venues", "routes")
)
ITINERARY = OUTING | {"routes": CARD, "steps": STEP}
# Where an itinerary goes, for searches by place: more than its record embeds.
POSITION = Summary("", "id", geolocation={})
TRACK = Summary("", "id geometry", venues=POSITION)
STOP = Summary("", "id", venue=POSITION, venues=POSITION, route=TRACK, routes=TRACK)
WAY = Summary("", "id", routes=TRACK, steps=STOP)
STORE = PLACE | {"restaurant": CARD, "accommodation": CARD}
EXTENSION = CARD | {"store": PLACE}
PROMOTION = CARD | {"store": PLACE, "stores": PLACE}

RESOURCES = (
    Resource(1, "addresses", models.Address, {}),
    Resource(2, "geolocations", models.Geolocation, {}),
    Resource(3, "contacts", models.Contact, {}),
    Resource(4, "media-resources", models.MediaResource, {}, ApiScope.MEDIA),
    Resource(5, "schedules", models.Schedule, DATES),
    Resource(6, "event-occurrences", models.EventOccurrence, {}),
    Resource(7, "recurrences", models.Recurrence, {"schedule": {}}),
    Resource(8, "venues", models.Venue, PLACE, ApiScope.VENUES),
    Resource(9, "events", models.Event, EVENT, ApiScope.EVENTS),
    Resource(10, "routes", models.Route, OUTING, ApiScope.ROUTES),
    Resource(11, "itineraries", models.Itinerary, ITINERARY, ApiScope.ITINERARIES, WAY),
    Resource(12, "itinerary-steps", models.ItineraryStep, STEP),
    Resource(13, "stores", models.Store, STORE, ApiScope.STORES),
    Resource(14, "restaurants", models.Restaurant, EXTENSION, ApiScope.RESTAURANTS),
    Resource(15, "accommodations", models.Accommodation, EXTENSION, ApiScope.ACCOMMODATIONS),
    Resource(16, "sales-promotions", models.SalesPromotion, PROMOTION, ApiScope.PROMOTIONS),
)
BY_CODE = {resource.code: resource for resource in RESOURCES}
BY_NAME = {resource.name: resource for resource in RESOURCES}
BY_MODEL = {resource.model: resource for resource in RESOURCES}
