"""Where a place is: its address and its position."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Labelled


class Address(Labelled):
    street = models.CharField(_("street"), max_length=255, blank=True)
    street_number = models.CharField(_("street number"), max_length=50, blank=True)
    city = models.CharField(_("town"), max_length=255, blank=True)
    province = models.CharField(_("province"), max_length=100, blank=True)
    zip_code = models.CharField(_("postcode"), max_length=20, blank=True)
    region = models.CharField(_("region"), max_length=100, blank=True)
    country = models.CharField(_("country"), max_length=100, blank=True)

    class Meta:
        verbose_name = _("address")
        verbose_name_plural = _("addresses")

    def __str__(self) -> str:
        parts = [f"{self.street} {self.street_number}".strip(), self.city]
        wider = self.zip_code or self.province or self.region or self.country
        return self.label or ", ".join(filter(None, parts)) or wider

    def clean(self) -> None:
        if not str(self):
            raise ValidationError({"city": gettext("Give a town, a street or a label.")})


def _within(limit: int) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(-limit), MaxValueValidator(limit)]


class Geolocation(Labelled):
    x_coord = models.FloatField(_("longitude"), validators=_within(180))
    y_coord = models.FloatField(_("latitude"), validators=_within(90))
    altitude = models.FloatField(_("altitude, in metres"), null=True, blank=True)
    srs_code = models.CharField(
        _("reference system"), max_length=50, default="EPSG:4326", blank=True
    )

    class Meta:
        verbose_name = _("position")
        verbose_name_plural = _("positions")

    def __str__(self) -> str:
        return self.label or f"{self.y_coord}, {self.x_coord}"
