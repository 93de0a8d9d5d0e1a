"""Places to see and things to do: venues, events, routes and itineraries."""

from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Place, Scheduled, Timed, in_own_language, link_to, links_to
from catalog.models.fields import FlexibleField, LineField, TranslatedField, Usually, lines_of
from unpli.core.geo import length_km


class Venue(Place):
    price_info = TranslatedField(_("prices"), null=True, blank=True)
    capacity = models.PositiveIntegerField(_("capacity"), null=True, blank=True)
    owner = FlexibleField(_("owner"))
    related = FlexibleField(_("related content"), Usually.LIST)
    related_venues = FlexibleField(_("related venues"), Usually.LIST)
    building_year = models.IntegerField(_("year built"), null=True, blank=True)
    building_floors = models.PositiveIntegerField(_("floors"), null=True, blank=True)
    last_renew_building_year = models.IntegerField(_("year last renovated"), null=True, blank=True)

    class Meta:
        verbose_name = _("venue")
        verbose_name_plural = _("venues")


class Event(Scheduled):
    venues = links_to("Venue", _("venues"), "events")
    price_info = TranslatedField(_("prices"), null=True, blank=True)
    organizer = FlexibleField(_("organiser"))
    participants = FlexibleField(_("participants"), Usually.LIST)
    attendees = FlexibleField(_("attendees"))
    capacity = models.PositiveIntegerField(_("capacity"), null=True, blank=True)
    target_audience = FlexibleField(_("audience"), Usually.LIST)
    related_events = FlexibleField(_("related events"), Usually.LIST)

    class Meta:
        verbose_name = _("event")
        verbose_name_plural = _("events")


class Route(Scheduled, Timed):
    venues = links_to("Venue", _("venues"), "routes")
    events = links_to("Event", _("events"), "routes")
    geometry = LineField(_("track"), null=True, blank=True)
    distance = models.FloatField(
        _("length, in km"), null=True, blank=True, validators=[MinValueValidator(0)]
    )
    travel_means = FlexibleField(_("means of travel"), Usually.LIST)
    direction = FlexibleField(_("directions"), Usually.TRANSLATED)
    related_routes = FlexibleField(_("related routes"), Usually.LIST)

    class Meta:
        verbose_name = _("route")
        verbose_name_plural = _("routes")

    def clean(self) -> None:
        super().clean()
        if self.distance is None:
            self.distance = self.measured_distance()

    def measured_distance(self) -> float | None:
        return round(sum(map(length_km, lines_of(self.geometry))), 2) if self.geometry else None


class Itinerary(Scheduled, Timed):
    venues = links_to("Venue", _("venues"), "itineraries")
    events = links_to("Event", _("events"), "itineraries")
    routes = links_to("Route", _("routes"), "itineraries")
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
    venue = link_to("Venue", _("venue"))
    event = link_to("Event", _("event"))
    route = link_to("Route", _("route"))
    venues = links_to("Venue", _("other venues"))
    routes = links_to("Route", _("other routes"))
    media_resources = links_to("MediaResource", _("media resources"))

    class Meta:
        ordering = ["position", "id"]
        verbose_name = _("step")
        verbose_name_plural = _("steps")

    def __str__(self) -> str:
        return f"{self.position}. {in_own_language(self.name)}".strip()
