"""Places to see, and where events are held."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Place
from catalog.models.fields import FlexibleField, TranslatedField, Usually


class Venue(Place):
    price_info = TranslatedField(_("prices"), null=True, blank=True)
    capacity = models.PositiveBigIntegerField(_("capacity"), null=True, blank=True)
    owner = FlexibleField(_("owner"))
    related = FlexibleField(_("related content"), Usually.LIST)
    related_venues = FlexibleField(_("related venues"), Usually.LIST)
    building_year = models.BigIntegerField(_("year built"), null=True, blank=True)
    building_floors = models.PositiveBigIntegerField(_("floors"), null=True, blank=True)
    last_renew_building_year = models.BigIntegerField(
        _("year last renovated"), null=True, blank=True
    )

    class Meta:
        verbose_name = _("venue")
        verbose_name_plural = _("venues")
