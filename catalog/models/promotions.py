"""Stores' offers."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Content, link_to, links_to
from catalog.models.fields import FlexibleField, Usually
from catalog.models.stores import Store


class SalesPromotion(Content):
    #: The main store, which is always among `stores` too.
    store = link_to(Store, _("store"))
    stores = links_to(Store, _("stores"), "sales_promotions")
    start_datetime = models.DateTimeField(_("start"), null=True, blank=True)
    end_datetime = models.DateTimeField(_("end"), null=True, blank=True)
    product_promotions = FlexibleField(_("offers"), Usually.LIST)

    class Meta:
        verbose_name = _("sales promotion")
        verbose_name_plural = _("sales promotions")

    def clean(self) -> None:
        self.require_order("start_datetime", "end_datetime")
