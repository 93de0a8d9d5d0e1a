"""An event's record, as the templates need it."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from itertools import islice
from typing import Any
from urllib.parse import quote

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from catalog.dates.timetable import Span, Window
from catalog.documents.records import places_of, timetable_of
from catalog.documents.render import RecordDict
from catalog.formats import facts, jsonld, jsonld_dates
from catalog.models import Status
from catalog.resources import BY_NAME
from unpli.core.markup import plain_text, safe_html

EVENTS = BY_NAME["events"]
LISTED_DATES = 12


@dataclass(frozen=True)
class Listing:
    #: In one language.
    record: RecordDict
    window: Window
    url: str

    @cached_property
    def spans(self) -> list[Span]:
        """Its next dates or, once it is over, its first. One more than is listed."""
        timetable = timetable_of(self.record)
        coming = list(islice(timetable.spans(self.window), LISTED_DATES + 1))
        return coming or list(islice(timetable.spans(), LISTED_DATES + 1))

    @property
    def day(self) -> datetime:
        """Where it stands in the list: something under way stands at the list's first day."""
        return timezone.localtime(max(self.spans[0].start, self.window.start))

    @property
    def month(self) -> str:
        return date_format(self.day, "F Y")

    @property
    def dates(self) -> list[str]:
        return [_wording(span) for span in self.spans[:LISTED_DATES]]

    @cached_property
    def listed_dates(self) -> list[dict[str, Any]]:
        """As `dates`, with those that are called off."""
        timetable = timetable_of(self.record)
        coming = list(islice(timetable.listed(self.window), LISTED_DATES))
        return [
            {"text": _wording(span), "is_cancelled": is_cancelled, "reason": reason}
            for span, is_cancelled, reason in coming or islice(timetable.listed(), LISTED_DATES)
        ]

    @property
    def programme(self) -> list["Listing"]:
        items = (each for each in self.record["programme"] if each["status"] != Status.ARCHIVED)
        return [Listing(item, self.window, "") for item in items]

    @property
    def description(self) -> str:
        return safe_html(self.record["description"] or "")

    @property
    def summary(self) -> str:
        return plain_text(self.record["abstract"] or "")

    @property
    def has_more_dates(self) -> bool:
        return len(self.spans) > LISTED_DATES

    @property
    def notice(self) -> Any:
        status = Status(self.record["status"])
        return None if status == Status.PUBLISHED else status.label

    @property
    def places(self) -> list[dict[str, Any]]:
        return [
            {
                "name": place["name"],
                "town": (place["address"] or {}).get("city", ""),
                "address": facts.address_line(place["address"]),
                "map": place["geolocation"] and _map_link(place["geolocation"]),
            }
            for place in places_of(self.record)
        ]

    @property
    def picture(self) -> dict[str, Any] | None:
        for media in sorted(self.record["media_resources"], key=lambda each: each["is_logo"]):
            if facts.medium_of(media) == "image" and (url := facts.web_link(media["url"])):
                small = facts.web_link(media["thumbnail_url"]) or url
                return {
                    "url": media["rendition_url"] or url,
                    "small": small,
                    "text": media["alt"] or media["description"] or media["name"],
                    "credit": media["credit"],
                }
        return None

    @property
    def contacts(self) -> list[tuple[str, str | None]]:
        return [(each["value"], _contact_link(each)) for each in self.record["contacts"]]

    @property
    def organiser(self) -> str:
        return facts.text_of(self.record["organizer"])

    @property
    def structured_data(self) -> dict[str, Any]:
        dates = jsonld_dates.start_and_end(self.spans[0]) if self.spans else {}
        return jsonld.node_of(EVENTS, self.record, url=self.url, **dates)


def _wording(span: Span) -> str:
    start, finish = timezone.localtime(span.start), timezone.localtime(span.finish)
    if facts.is_all_day(span, start.tzinfo or timezone.get_default_timezone()):
        days = dict.fromkeys(date_format(each, "l j F Y") for each in (start, finish))
        return " – ".join(days)
    first = date_format(start, "l j F Y, H:i")
    if finish == start:
        return first
    if finish.date() == start.date() and finish.time() == facts.END_OF_DAY:
        return _("%(start)s onwards") % {"start": first}
    is_same_night = finish - start < timedelta(hours=24)
    last = "l j F Y" if finish.time() == facts.END_OF_DAY else "l j F Y, H:i"
    return f"{first} – {date_format(finish, 'H:i' if is_same_night else last)}"


def _map_link(position: RecordDict) -> str:
    lat, lon = position["y_coord"], position["x_coord"]
    return f"https://www.openstreetmap.org/?mlat={lat}&mlon={lon}#map=17/{lat}/{lon}"


def _contact_link(contact: RecordDict) -> str | None:
    match contact["type"]:
        case "www":
            return facts.web_link(contact["value"])
        case "email":
            return f"mailto:{quote(contact['value'], '@')}"
        case "phone" if re.fullmatch(r"\+?[0-9 ./-]{5,16}", contact["value"]):
            return "tel:" + re.sub("[^0-9+]", "", contact["value"])
    return None
