"""A record, as cards, feeds and maps need it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from itertools import islice
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

import orjson
from django.utils import timezone
from django.utils.text import Truncator

from agenda.days import is_last_nights
from agenda.owners import EVENTS, Owner
from agenda.wording import (
    brief_span_text,
    day_text,
    ordinary_case,
    sentence_case,
    span_text,
    town_name,
)
from catalog.dates.timetable import Span, Timetable, Window
from catalog.documents.records import in_language, places_of, points_of, timetable_of
from catalog.documents.render import RecordDict
from catalog.documents.selection import DocumentVersion, Selection
from catalog.formats import facts, jsonld, jsonld_dates
from catalog.models import Status
from catalog.resources import Resource
from unpli.core import comuni
from unpli.core.geo import Point, distance_km
from unpli.core.markup import plain_text

LISTED_DATES = 12
TEASER_LENGTH = 200
#: How many colours the stylesheet has for a record with no picture.
TINTS = 6


@dataclass(frozen=True)
class Listing:
    #: In one language.
    record: RecordDict
    window: Window
    url: str
    owner: Owner | None = None
    resource: Resource = EVENTS
    #: What its distance is measured from.
    centre: Point | None = None

    @cached_property
    def name(self) -> str:
        return ordinary_case(self.record["name"])

    @property
    def path(self) -> str:
        return urlsplit(self.url).path

    @property
    def kind(self) -> str:
        """What it is, in a word."""
        label = self.record.get("event_type_label")
        return label or ordinary_case(next(iter(self.record.get("categories", ())), ""))

    @property
    def icon(self) -> str:
        is_event = self.resource is EVENTS
        return (self.record["event_type"] or "other") if is_event else self.resource.name

    @property
    def tint(self) -> int:
        return self.record["id"] % TINTS

    @property
    def notice(self) -> Any:
        status = Status(self.record["status"])
        return None if status == Status.PUBLISHED else status.label

    @property
    def teaser(self) -> str:
        text = plain_text(self.record["abstract"] or self.record.get("description") or "")
        return Truncator(sentence_case(" ".join(text[: 2 * TEASER_LENGTH].split()))).chars(
            TEASER_LENGTH
        )

    @property
    def part_of(self) -> str:
        parent = self.record.get("parent")
        is_shown = parent and parent["status"] != Status.ARCHIVED
        return ordinary_case(self.record["parent"]["name"]) if is_shown else ""

    # When

    @cached_property
    def timetable(self) -> Timetable:
        return timetable_of(self.record)

    @cached_property
    def spans(self) -> list[Span]:
        """Its next dates or, once it is over, its first. One more than is listed."""
        on = (s for s in self.timetable.spans(self.window) if not is_last_nights(s, self.window))
        coming = list(islice(on, LISTED_DATES + 1))
        return coming or list(islice(self.timetable.spans(), LISTED_DATES + 1))

    @cached_property
    def day(self) -> datetime:
        """Where it stands in the list: something under way stands at the list's first day."""
        return timezone.localtime(max(self.spans[0].start, self.window.start))

    @property
    def date(self) -> date:
        return self.day.date()

    @property
    def month(self) -> str:
        return day_text(self.day, "F Y")

    @property
    def when(self) -> str:
        return brief_span_text(self.spans[0]) if self.spans else ""

    @property
    def dates(self) -> list[str]:
        return [span_text(span) for span in self.spans[:LISTED_DATES]]

    @property
    def has_more_dates(self) -> bool:
        return len(self.spans) > LISTED_DATES

    # Where

    @cached_property
    def places(self) -> list[dict[str, Any]]:
        return [_place(each) for each in places_of(self.record)]

    @property
    def where(self) -> str:
        """Its first town, or else its first place."""
        return next((each["locality"] or each["name"] for each in self.places), "")

    @cached_property
    def points(self) -> list[Point]:
        """Its positions or, if it has none, the centres of its towns."""
        addresses = (each["address"] for each in places_of(self.record) if each["address"])
        towns = (comuni.find(each["city"], each["province"]) for each in addresses)
        return points_of(self.record) or [town.position for town in towns if town]

    @property
    def distance(self) -> float | None:
        centre = self.centre
        return centre and min((distance_km(centre, at) for at in self.points), default=None)

    # Who and what

    @cached_property
    def pictures(self) -> list[dict[str, Any]]:
        return [
            {
                "url": media["rendition_url"] or url,
                "whole": url,
                "small": facts.web_link(media["thumbnail_url"]) or url,
                "text": media["alt"] or media["description"] or media["name"],
                "credit": media["credit"],
            }
            for media in sorted(self.record["media_resources"], key=lambda each: each["is_logo"])
            if facts.medium_of(media) == "image" and (url := facts.web_link(media["url"]))
        ]

    @property
    def picture(self) -> dict[str, Any] | None:
        return next(iter(self.pictures), None)

    @property
    def contacts(self) -> list[tuple[str, str | None]]:
        return [(each["value"], _contact_link(each)) for each in self.record["contacts"]]

    @property
    def organiser(self) -> str:
        return ordinary_case(facts.text_of(self.record.get("organizer")))

    @property
    def structured_data(self) -> dict[str, Any]:
        is_dated = self.resource is EVENTS and self.spans
        dates = jsonld_dates.start_and_end(self.spans[0]) if is_dated else {}
        return jsonld.node_of(self.resource, self.record, name=self.name, url=self.url, **dates)


@dataclass(frozen=True)
class Reader:
    """Makes listings of stored documents, for one request."""

    owner: Owner
    origin: str
    language: str
    window: Window

    def read(
        self, found: Selection, keys: Sequence[DocumentVersion], centre: Point | None = None
    ) -> list[Listing]:
        bodies = found.bodies_at(self.origin, keys)
        records = [in_language(orjson.loads(body), self.language) for body in bodies]
        owners = self.owner.of_domains({record["domain_id"] for record in records})
        return [
            Listing(
                record,
                self.window,
                self.origin + owner.path_of(found.resource, record["id"]),
                owner,
                found.resource,
                centre,
            )
            for record in records
            if (owner := owners.get(record["domain_id"]))
        ]


def _place(place: RecordDict) -> dict[str, Any]:
    address = place["address"] and place["address"] | {
        "street": ordinary_case(place["address"]["street"]),
        "city": town_name(place["address"]["city"]),
    }
    town, province = (address["city"], address["province"]) if address else ("", "")
    name, no_street = ordinary_case(place["name"]), {"street": "", "street_number": ""}
    is_named_by_street = address and facts.street_of(address) in name
    return {
        "id": place["id"],
        "name": name,
        "is_listed": place.get("status") != Status.ARCHIVED,
        "town": town,
        "locality": f"{town} ({province})" if town and province else town,
        "address": facts.address_line(address),
        "under_name": facts.address_line(address | no_street if is_named_by_street else address),
        "map": _map_link(place["geolocation"], address),
    }


def _map_link(position: RecordDict | None, address: RecordDict | None) -> str | None:
    if position:
        lat, lon = position["y_coord"], position["x_coord"]
        return f"https://www.openstreetmap.org/?mlat={lat}&mlon={lon}#map=17/{lat}/{lon}"
    if words := address and ", ".join(filter(None, [facts.street_of(address), address["city"]])):
        return f"https://www.openstreetmap.org/search?{urlencode({'query': words})}"
    return None


def _contact_link(contact: RecordDict) -> str | None:
    match contact["type"]:
        case "www":
            return facts.web_link(contact["value"])
        case "email":
            return f"mailto:{quote(contact['value'], '@')}"
        case "phone" if re.fullmatch(r"\+?[0-9 ./-]{5,16}", contact["value"]):
            return "tel:" + re.sub("[^0-9+]", "", contact["value"])
    return None
