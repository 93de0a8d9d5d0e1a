"""Things to do, on the dates of a schedule."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Scheduled, links_to
from catalog.models.fields import FlexibleField, TranslatedField, Usually
from catalog.models.venues import Venue


class Event(Scheduled):
    venues = links_to(Venue, _("venues"), "events")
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
