"""The page of an event, a venue, a route, an itinerary, a restaurant or a lodging."""

from typing import Any

from django.http import Http404, HttpResponse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from agenda import feeds, maps, nearby
from agenda.days import Days
from agenda.details import Details
from agenda.listings import Listing
from agenda.menus import FilteredMenu
from agenda.owners import EVENTS, KINDS, LISTED
from agenda.views.base import AgendaView, qr_code
from catalog.documents.query import Criteria
from catalog.documents.selection import Selection
from catalog.resources import BY_NAME

EVENTS_AT_A_VENUE = 6


class EventView(AgendaView):
    def page(self, **path: Any) -> HttpResponse:
        listing = self._found(path.get("kind", "events"), path["pk"])
        is_event = listing.resource is EVENTS
        file = feeds.format_named("ics" if is_event else "gpx", listing.resource)
        is_sheet = self.choice("view", *["print"] * is_event)
        if self.choice("format", *[file.name] if file else []) and file:
            return feeds.as_file(file, listing.resource, [listing], listing.name)
        menu = FilteredMenu.of(listing, self.form.cleaned_data.get("hide", []))
        context = {"qr_code": qr_code(listing.url)} if is_sheet else self._around(listing)
        response = self.render(
            "agenda/event_sheet.html" if is_sheet else "agenda/record.html",
            listing.structured_data,
            url=listing.url,
            **context,
            owner=listing.owner,
            listing=listing,
            details=Details(listing),
            file_format=file and file.name,
            filtered=menu,
            entry=listing,  # Released, for a subclass's own template.
        )
        if menu:  # A change to an allergen must show at once.
            add_never_cache_headers(response)
        return response

    def _found(self, kind: str, pk: int) -> Listing:
        if kind in KINDS:
            found = Selection(BY_NAME[kind], Criteria(ids=[pk], statuses=LISTED))
            for listing in self.listings(found, found.versions()):
                return listing
        raise Http404

    def _around(self, listing: Listing) -> dict[str, Any]:
        sections = {
            _("Coming events here"): self._held_at(listing),
            _("Where to eat nearby"): nearby.nearest(self.reader, "restaurants", listing),
            _("Where to sleep nearby"): nearby.nearest(self.reader, "accommodations", listing),
        }
        return {
            "related": [(heading, cards) for heading, cards in sections.items() if cards],
            "map": None if listing.resource is EVENTS else maps.of_record(listing),
        }

    def _held_at(self, venue: Listing) -> list[Listing]:
        if venue.resource.name != "venues":
            return []
        days = Days(Criteria(statuses=LISTED, occurs=venue.window, venue_ids=[venue.record["id"]]))
        dated, running = days.find(*[slice(0, EVENTS_AT_A_VENUE)] * 2)
        keys = (dated.versions + running.versions)[:EVENTS_AT_A_VENUE]
        return self.reader.read(days.undated, keys)
