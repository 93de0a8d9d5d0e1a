"""Writes a fixture through the API's serializers, so the demo holds only what a client could send.

Records name each other by key, and get their ids from the database.
"""

import re
from base64 import b64encode
from calendar import SATURDAY
from datetime import date, timedelta
from types import SimpleNamespace
from typing import Any

from catalog.demo.pictures import draw
from catalog.models import Category, Content, ItineraryStep, Tag
from catalog.models.terms import term_key
from catalog.resources import RESOURCES
from catalog.serializers import addresses, contacts, content, media
from tenants.models import Domain, Role, User

ALT_ID_PREFIX = "demo-"

#: A fixture's tables, each of which links only to those before it.
SERIALIZERS: dict[str, Any] = {
    "contacts": contacts.ContactSerializer,
    "media-resources": media.MediaResourceSerializer,
    "venues": content.VenueSerializer,
    "events": content.EventSerializer,
    "routes": content.RouteSerializer,
    "itineraries": content.ItinerarySerializer,
    "itinerary-steps": content.ItineraryStepSerializer,
    "stores": content.StoreSerializer,
    "restaurants": content.RestaurantSerializer,
    "accommodations": content.AccommodationSerializer,
    "sales-promotions": content.SalesPromotionSerializer,
}
DICTIONARIES: dict[str, Any] = {"tags": Tag, "categories": Category}
INLINE_PARTS = {
    "address": addresses.AddressSerializer,
    "geolocation": addresses.GeolocationSerializer,
}

Table = dict[str, Any]


def with_dates(text: str, today: date) -> str:
    """Work out each `{today-3}` and `{saturday+1}`. Saturday is today or the next one."""
    anchors = {"today": today, "saturday": today + timedelta((SATURDAY - today.weekday()) % 7)}
    return re.sub(
        r"\{(today|saturday)([+-]\d+)?\}",
        lambda found: str(anchors[found[1]] + timedelta(int(found[2] or 0))),
        text,
    )


def is_loaded() -> bool:
    """Whether any demo content is in scope. What was edited or deleted since stays so."""
    return any(
        resource.model.objects.filter(alt_id__startswith=ALT_ID_PREFIX).exists()
        for resource in RESOURCES
        if issubclass(resource.model, Content)
    )


class Loader:
    def __init__(self, domain: Domain, fixture: Table) -> None:
        self.domain, self.fixture = domain, fixture
        self.ids: dict[str, int] = {}

    def load(self) -> None:
        for table, model in DICTIONARIES.items():
            for name in self.fixture[table]:
                model.objects.get_or_create(key=term_key(name), defaults={"name": name})
        for table, serializer in SERIALIZERS.items():
            for key, entry in self.fixture[table].items():
                self.ids[key] = self._write(serializer, self._body(serializer, key, entry))

    def _body(self, serializer: Any, key: str, entry: Table) -> Table:
        body = {name: self._resolved(name, value) for name, value in entry.items()}
        defaults = self.fixture["defaults"]
        if issubclass(serializer.Meta.model, Content):
            alt_id = f"{ALT_ID_PREFIX}{self.domain.slug}-{key}"
            body = defaults["content"] | {"alt_id": alt_id} | body
        for name in INLINE_PARTS:
            if name in body:
                part = defaults.get(name, {}) | {"label": body["name"]["it"]} | body.pop(name)
                body[f"{name}_id"] = self._write(INLINE_PARTS[name], part)
        if "picture" in body:
            body["binary_content"] = b64encode(draw(**body.pop("picture"))).decode()
        return body

    def _resolved(self, name: str, value: Any) -> Any:
        if name.endswith("_ids"):
            return [self.ids[key] for key in value]
        return self.ids[value] if name.endswith("_id") else value

    def _write(self, serializer_class: Any, body: Table) -> int:
        record = serializer_class.Meta.model(domain=self.domain)
        if isinstance(record, ItineraryStep):
            record.itinerary_id = body.pop("itinerary_id")
        request = SimpleNamespace(user=User(role=Role.ADMIN))
        serializer = serializer_class(data=body, context={"request": request})
        if unknown := body.keys() - serializer.fields.keys():
            raise ValueError(f"{type(record).__name__} has no {', '.join(sorted(unknown))}.")
        serializer.is_valid(raise_exception=True)
        # Not `save()`, which would publish after each record rather than once at the end.
        serializer.write(record, dict(serializer.validated_data))
        return record.pk
