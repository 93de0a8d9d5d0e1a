"""Tours, and their steps in order."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Scheduled, Timed, in_own_language, link_to, links_to
from catalog.models.events import Event
from catalog.models.fields import FlexibleField, TranslatedField, Usually
from catalog.models.routes import Route
from catalog.models.venues import Venue


class Itinerary(Scheduled, Timed):
    venues = links_to(Venue, _("venues"), "itineraries")
    events = links_to(Event, _("events"), "itineraries")
    routes = links_to(Route, _("routes"), "itineraries")
    price_info = TranslatedField(_("prices"), null=True, blank=True)
    organizer = FlexibleField(_("organiser"))
    related_itineraries = FlexibleField(_("related itineraries"), Usually.LIST)

    class Meta:
        verbose_name = _("itinerary")
        verbose_name_plural = _("itineraries")


class ItineraryStep(Timed):
    parent_link = "itinerary"

    itinerary = models.ForeignKey(Itinerary, models.CASCADE, "steps", verbose_name=_("itinerary"))
    position = models.PositiveIntegerField(_("order"))
    name = TranslatedField(_("name"), null=True, blank=True)
    description = TranslatedField(_("description"), null=True, blank=True)
    category = TranslatedField(_("category"), null=True, blank=True)
    note = FlexibleField(_("note"), Usually.TRANSLATED)
    venue = link_to(Venue, _("venue"))
    event = link_to(Event, _("event"))
    route = link_to(Route, _("route"))
    venues = links_to(Venue, _("other venues"))
    routes = links_to(Route, _("other routes"))
    media_resources = links_to("MediaResource", _("media resources"))

    class Meta:
        ordering = ["position", "id"]
        verbose_name = _("step")
        verbose_name_plural = _("steps")

    def __str__(self) -> str:
        return f"{self.position}. {in_own_language(self.name)}".strip()
