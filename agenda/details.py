"""All that a record's own page says, beyond what its card does."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import unescape
from itertools import islice
from typing import Any, NamedTuple

from django.core.exceptions import FieldDoesNotExist
from django.utils import timezone
from django.utils.formats import number_format
from django.utils.html import escape, urlize
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from agenda.days import is_last_nights
from agenda.listings import LISTED_DATES, Listing
from agenda.owners import EVENTS, LISTED
from agenda.wording import (
    day_text,
    duration_text,
    is_all_day,
    ordinary_case,
    sentence_case,
    span_text,
)
from catalog.dates.timetable import ALWAYS, DAY, ListedDate, Window, span_of
from catalog.documents.records import schedule_of
from catalog.documents.render import RecordDict
from catalog.formats import facts
from catalog.models import Store
from unpli.core.markup import plain_text, safe_html

#: The fields that a page lists under their own names: beside its dates, and further down.
KEY_FACTS = ("price_info", "opening_times", "cuisine", "stars", "cin")
FACTS = (
    *("more_info", "direction", "travel_means", "diet", "award_michelin", "rooms", "beds"),
    *("available_room", "checkin", "checkout", "target_audience", "participants", "capacity"),
    *("available_services", "accessibility", "payment_methods", "brands", "building_year", "owner"),
    *("acknowledgements", "ratings", "scope", "coverage", "related", "related_events"),
    *(
        "related_venues",
        "related_routes",
        "related_itineraries",
        "contact",
        "contact_point",
        "tags",
    ),
)
#: Keys are free. These are the usual English ones.
USUAL_KEYS = {
    "wheelchair": _("wheelchair access"),
    "accessible_toilets": _("accessible toilets"),
    "accessible_rooms": _("accessible rooms"),
    "reserved_parking": _("reserved parking"),
    "guide_dogs": _("guide dogs"),
    "high_chairs": _("high chairs"),
    "single": _("single"),
    "double": _("double"),
    "family": _("family"),
    "visitors": _("visitors"),
    "customers": _("customers"),
    "difficulty": _("difficulty"),
}
_SELF_EVIDENT_KEYS = {"name", "title", "url", "email", "phone"}
_HOURS = re.compile(r"\d\d:\d\d – \d\d:\d\d")
_TAG = re.compile(r'(</?\w+(?: [\w-]+="[^"]*")*>)')


class Date(NamedTuple):
    text: str
    is_cancelled: bool
    reason: str | None
    pause: str | None


class Item(NamedTuple):
    """A line of a programme."""

    listing: Listing
    day: str = ""
    hour: str = ""
    until: str = ""
    dates: Sequence[Date] = ()


@dataclass(frozen=True)
class Details:
    listing: Listing

    @property
    def record(self) -> RecordDict:
        return self.listing.record

    @property
    def kinds(self) -> list[str]:
        """Its type and its categories, less those that say the same: Sagra, Sagre."""
        names = [self.listing.kind, *map(ordinary_case, self.record["categories"])]
        return list({name.lower()[:-1]: name for name in reversed(names) if name}.values())[::-1]

    @property
    def preview(self) -> str:
        """What a shared link says under its title."""
        listing = self.listing
        lines = [listing.notice, *listing.dates[:1], listing.where, listing.teaser]
        return " · ".join(map(str, filter(None, lines)))

    @property
    def parent_path(self) -> str:
        assert self.listing.owner
        return self.listing.owner.path_of(EVENTS, self.record["parent"]["id"])

    @property
    def summary(self) -> str:
        return sentence_case(plain_text(self.record["abstract"] or ""))

    @property
    def description(self) -> SafeString:
        return with_links(sentence_case(self.record["description"] or ""))

    @cached_property
    def _listed(self) -> list[ListedDate]:
        return self._within(self.listing.window) or self._within(ALWAYS)

    def _within(self, window: Window) -> list[ListedDate]:
        listed = self.listing.timetable.listed(window)
        return list(islice((d for d in listed if not is_last_nights(d.span, window)), LISTED_DATES))

    @cached_property
    def dates(self) -> list[Date]:
        """Its next dates, with those that are called off."""
        zone = timezone.get_default_timezone()
        pauses = {
            span_of(each, zone): f"{each['break_start'][11:16]} – {each['break_end'][11:16]}"
            for each in (schedule_of(self.record) or {}).get("event_occurrences", ())
            if each["break_start"] and each["break_end"]
        }
        return [
            Date(_unbroken(span_text(span)), is_cancelled, reason, pauses.get(span))
            for span, is_cancelled, reason in self._listed
        ]

    @property
    def dates_note(self) -> str:
        return plain_text((schedule_of(self.record) or {}).get("description") or "")

    @property
    def is_over(self) -> bool:
        """Today, whichever days were searched."""
        midnight = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0)
        return bool(self._listed) and not self._within(Window(midnight))

    @cached_property
    def programme(self) -> list[Item]:
        owner, window = self.listing.owner, self.listing.window
        assert owner
        items = [
            Details(Listing(record, window, owner.path_of(EVENTS, record["id"])))
            for record in self.record.get("programme", ())
            if record["status"] in LISTED
        ]
        items.sort(key=lambda each: each._listed[0].span.start if each._listed else ALWAYS.end)
        return [each._as_item() for each in items]

    def _as_item(self) -> Item:
        """One date of a few hours is told by its day and its hours alone."""
        if not self._listed:
            return Item(self.listing)
        (span, is_cancelled, _reason), *others = self._listed
        start, finish = timezone.localtime(span.start), timezone.localtime(span.finish)
        item = Item(
            self.listing, day_text(start, "l j F"), "" if is_all_day(span) else f"{start:%H:%M}"
        )
        if others or is_cancelled or finish - start >= DAY or self.dates[0].pause:
            return item._replace(dates=self.dates)
        has_end = finish > start and finish.time() != facts.END_OF_DAY
        return item._replace(until=f"{finish:%H:%M}" if has_end else "")

    @property
    def files(self) -> list[tuple[str, str]]:
        """What it has beside pictures, such as a PDF."""
        return [
            (media["name"] or media["label"] or gettext("Attachment"), url)
            for media in self.record["media_resources"]
            if facts.medium_of(media) != "image" and (url := facts.web_link(media["url"]))
        ]

    @property
    def key_facts(self) -> list[tuple[str, str]]:
        km = self.record.get("distance")
        ends = filter(None, map(self.record.get, ("min_duration", "max_duration")))
        measures = {
            gettext("Length"): km and f"{_worded(km)} km",
            gettext("Duration"): " – ".join(map(duration_text, dict.fromkeys(ends))),
        }
        return [*((k, text) for k, text in measures.items() if text), *self._labelled(KEY_FACTS)]

    @cached_property
    def facts(self) -> list[tuple[str, SafeString]]:
        return list(self._labelled(FACTS))

    def _labelled(self, names: tuple[str, ...]) -> Iterator[tuple[str, SafeString]]:
        for name in names:
            if (value := self.record.get(name)) and (text := _worded(value)):
                yield capfirst(self._label(name)), with_links(text)

    def _label(self, name: str) -> str:
        try:
            return self.listing.resource.model._meta.get_field(name).verbose_name
        except FieldDoesNotExist:
            return Store._meta.get_field(name).verbose_name  # type: ignore[union-attr, return-value]

    @property
    def steps(self) -> list[dict[str, Any]]:
        return [
            {
                "name": ordinary_case(step["name"] or (step["venue"] or {}).get("name", "")),
                "description": with_links(step["description"] or ""),
                "note": _worded(step["note"]),
                "venue": step["venue"] if (step["venue"] or {}).get("status") in LISTED else None,
            }
            for step in self.record.get("steps", ())
        ]

    @property
    def routes(self) -> list[RecordDict]:
        return [each for each in self.record.get("routes", ()) if each["status"] in LISTED]


def with_links(text: str) -> SafeString:
    """`text` as safe HTML, in which a bare address is a link."""
    pieces, depth = _TAG.split(safe_html(text) if text else ""), 0
    for at, piece in enumerate(pieces):
        if at % 2:
            depth += piece.startswith(("<a ", "<a>")) - (piece == "</a>")
        elif not depth:
            pieces[at] = urlize(unescape(piece), trim_url_limit=60, nofollow=True, autoescape=True)
    return mark_safe("".join(pieces))


def _unbroken(text: str) -> SafeString:
    """A line does not break between two hours."""
    return mark_safe(_HOURS.sub(r'<span class="hours">\g<0></span>', escape(text)))


def _worded(value: Any) -> str:
    """A flexible field, which may hold any JSON."""
    match value:
        case None:
            return ""
        case bool():
            return gettext("yes") if value else gettext("no")
        case float():
            return number_format(int(value) if value.is_integer() else value)
        case list():
            return ", ".join(filter(None, map(_worded, value)))
        case dict():
            return ", ".join(_pair(key, each) for key, each in value.items() if _worded(each))
    return str(value)


def _pair(key: str, value: Any) -> str:
    if key in _SELF_EVIDENT_KEYS:
        return _worded(value)
    label = str(USUAL_KEYS.get(key) or key.replace("_", " "))
    return label if value is True else f"{label}: {_worded(value)}"
