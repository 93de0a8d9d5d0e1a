"""A quote: the price of one camp in one structure, as it stood on the day."""

from decimal import Decimal

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils.translation import gettext_lazy as _

from structures import pricing
from structures.models.camps import Camp
from structures.models.structures import Structure
from tenants.models import TenantOwned


class Quote(TenantOwned):
    class Scenario(models.TextChoices):
        BEST = "best", _("Best case")
        REALISTIC = "realistic", _("Realistic")
        WORST = "worst", _("Worst case")

    camp = models.ForeignKey(Camp, models.CASCADE, related_name="quotes", verbose_name=_("camp"))
    structure = models.ForeignKey(
        Structure, models.PROTECT, related_name="+", verbose_name=_("structure")
    )
    scenario = models.CharField(
        _("scenario"), max_length=10, choices=Scenario, default=Scenario.REALISTIC
    )
    currency = models.CharField(_("currency"), max_length=3)
    # The camp's dates on the day, for the printed quote.
    start_date = models.DateField(_("first day"))
    end_date = models.DateField(_("last day"))
    # Amounts are stored as text, so that they come back exact.
    totals = models.JSONField(encoder=DjangoJSONEncoder)
    breakdown = models.JSONField(encoder=DjangoJSONEncoder)
    inputs = models.JSONField(encoder=DjangoJSONEncoder)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)

    class Meta:
        verbose_name = _("quote")
        verbose_name_plural = _("quotes")

    def __str__(self) -> str:
        return f"{self.camp}, {self.structure}"

    @property
    def total(self) -> Decimal:
        return Decimal(self.totals["total"])

    @property
    def cost_per_person(self) -> Decimal | None:
        return pricing.per_person(self.total, self.inputs["people_total"])

    @property
    def scenarios(self) -> dict[str, Decimal]:
        margins = self.inputs["rules"]["scenario_margins"]
        return pricing.scenarios(self.total, Decimal(margins["best"]), Decimal(margins["worst"]))
