"""Stores, and the restaurants and lodgings that extend them."""

from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Place, Presented
from catalog.models.fields import FlexibleField, Usually


class Store(Place):
    company_name = models.CharField(_("company name"), max_length=255, blank=True)
    vat_number = models.CharField(_("VAT number"), max_length=32, blank=True)
    fiscal_code = models.CharField(_("fiscal code"), max_length=32, blank=True)
    brands = FlexibleField(_("brands"), Usually.LIST)
    payment_methods = FlexibleField(_("payment methods"), Usually.LIST)

    class Meta:
        verbose_name = _("store")
        verbose_name_plural = _("stores")


class StoreExtension(Presented):
    """It has its store's name, place and status, so that store cannot be deleted first."""

    parent_link = "store"

    store = models.OneToOneField(
        Store, models.PROTECT, related_name="%(class)s", verbose_name=_("store")
    )

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.store)


class Restaurant(StoreExtension):
    cuisine = FlexibleField(_("cuisine"), Usually.LIST)
    diet = FlexibleField(_("diets"), Usually.LIST)
    award_michelin = FlexibleField(_("Michelin award"))

    class Meta:
        verbose_name = _("restaurant")
        verbose_name_plural = _("restaurants")


class Accommodation(StoreExtension):
    stars = models.PositiveIntegerField(
        _("stars"), null=True, blank=True, validators=[MaxValueValidator(7)]
    )
    rooms = models.PositiveBigIntegerField(_("rooms"), null=True, blank=True)
    beds = models.PositiveBigIntegerField(_("beds"), null=True, blank=True)
    available_room = FlexibleField(_("available rooms"), Usually.PAIRS)
    checkin = models.TimeField(_("check-in"), null=True, blank=True)
    checkout = models.TimeField(_("check-out"), null=True, blank=True)
    #: The Codice Identificativo Nazionale, which every lodging must show.
    cin = models.CharField(_("national code (CIN)"), max_length=32, blank=True)

    class Meta:
        verbose_name = _("accommodation")
        verbose_name_plural = _("accommodations")
