"""Deleted content, kept for a while. `catalog.bin` fills it, and restores from it."""

from typing import Any

from django.apps import apps
from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.models import DomainOwned

DAYS_IN_BIN = 30


class BinEntry(DomainOwned):
    """One deleted row. Its own table has lost it, so no other query need know of the bin."""

    tracked = False
    holds_typed_text = True

    #: An empty domain can be deleted, whatever is in its bin.
    domain = models.ForeignKey(
        "tenants.Domain", models.CASCADE, "+", null=True, blank=True, verbose_name=_("Pro Loco")
    )
    #: The name of its model.
    kind = models.CharField(_("type"), max_length=30)
    record_id = models.BigIntegerField(editable=False)
    name = models.CharField(_("name"), max_length=255)
    columns = models.JSONField(editable=False)
    #: Each is a `catalog.bin.links.Link`, from it or to it.
    links = models.JSONField(default=list, editable=False)
    #: For a date or a rule: its schedule's start and end before it went, and after.
    season = models.JSONField(null=True, editable=False)
    #: As its document had it, so that a picture which nothing shows does not come back public.
    was_used = models.BooleanField(default=False, editable=False)
    #: The entry that it went with, as a step goes with its itinerary.
    part_of = models.ForeignKey("self", models.CASCADE, "parts", null=True, editable=False)
    deleted_at = models.DateTimeField(_("deleted on"), auto_now_add=True)

    class Meta:
        verbose_name = _("deleted record")
        verbose_name_plural = _("deleted records")
        indexes = [models.Index(fields=["kind", "record_id"], name="bin_by_record")]

    def __str__(self) -> str:
        return self.name

    @property
    def model(self) -> Any:
        return apps.get_model("catalog", self.kind)
