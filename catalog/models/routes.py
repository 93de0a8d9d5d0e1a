"""Tracks to walk, ride or drive."""

from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Scheduled, Timed, links_to
from catalog.models.events import Event
from catalog.models.fields import FlexibleField, LineField, Usually, lines_of
from catalog.models.venues import Venue
from unpli.core.geo import length_km


class Route(Scheduled, Timed):
    venues = links_to(Venue, _("venues"), "routes")
    events = links_to(Event, _("events"), "routes")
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
