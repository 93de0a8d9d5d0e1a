"""The goods in the kitchen, and those still to buy."""

from datetime import date

from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from haccp.models.company import CompanyOwned
from haccp.models.people import Department
from haccp.models.plan import ConservationPoint
from haccp.vocabularies import ExpiryType, ProductStatus


class ProductCategory(CompanyOwned):
    name = models.CharField(_("name"), max_length=100)
    color = models.CharField(_("colour"), max_length=30)
    description = models.TextField(_("description"), max_length=2000, blank=True)
    min_temperature = models.FloatField(_("lower limit"), null=True, blank=True)
    max_temperature = models.FloatField(_("upper limit"), null=True, blank=True)
    max_duration = models.PositiveSmallIntegerField(_("keeps for (days)"), null=True, blank=True)

    class Meta:
        db_table = "haccp_product_categories"
        verbose_name = _("product category")
        verbose_name_plural = _("product categories")
        constraints = [
            models.UniqueConstraint("company", Lower("name"), name="product_category_name")
        ]

    def __str__(self) -> str:
        return self.name


class Product(CompanyOwned):
    """One lot of one product."""

    name = models.CharField(_("name"), max_length=200)
    category = models.ForeignKey(
        ProductCategory, models.PROTECT, related_name="products", verbose_name=_("category")
    )
    department = models.ForeignKey(
        Department, models.PROTECT, related_name="products", verbose_name=_("department")
    )
    conservation_point = models.ForeignKey(
        ConservationPoint,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="products",
        verbose_name=_("conservation point"),
    )
    quantity = models.FloatField(_("quantity"), null=True, blank=True)
    unit = models.CharField(_("unit"), max_length=30)
    lot = models.CharField(_("lot"), max_length=100, blank=True)
    supplier = models.CharField(_("supplier"), max_length=200, blank=True)
    allergens = models.JSONField(_("allergens"), default=list, blank=True)
    received_date = models.DateField(_("received"), default=timezone.localdate)
    expiry_date = models.DateField(_("expires"), null=True, blank=True)
    expiry_type = models.CharField(
        _("kind of expiry"), max_length=20, choices=ExpiryType, default=ExpiryType.USE_BY
    )
    status = models.CharField(
        _("status"), max_length=10, choices=ProductStatus, default=ProductStatus.IN_STOCK
    )
    notes = models.TextField(_("notes"), max_length=2000, blank=True)

    #: Set on a deleted lot that a recall has brought back from its versions.
    deleted_on: date | None = None

    class Meta:
        db_table = "haccp_products"
        verbose_name = _("product")
        verbose_name_plural = _("products")

    def __str__(self) -> str:
        return self.name

    @property
    def is_expired(self) -> bool:
        return self.expiry_date is not None and self.expiry_date < timezone.localdate()


class ShoppingList(CompanyOwned):
    name = models.CharField(_("name"), max_length=200)
    notes = models.TextField(_("notes"), max_length=2000, blank=True)
    #: `[{"id", "name", "quantity", "unit", "is_checked"}]`
    items = models.JSONField(_("items"), default=list, blank=True)

    class Meta:
        db_table = "haccp_shopping_lists"
        verbose_name = _("shopping list")
        verbose_name_plural = _("shopping lists")

    def __str__(self) -> str:
        return self.name
