"""What a kitchen serves."""

from django.db import models
from django.utils.crypto import get_random_string
from django.utils.translation import gettext_lazy as _

from haccp.models.company import CompanyOwned
from haccp.rules.calendar import Span
from haccp.rules.menus import in_language


def new_key() -> str:
    """Short enough to type from a notice, with no letters that look alike."""
    return get_random_string(10, "abcdefghjkmnpqrstuvwxyz23456789")


class Menu(CompanyOwned):
    #: `{"it": …, "en": …}`
    name = models.JSONField(_("name"))
    key = models.CharField(_("key"), max_length=20, unique=True, default=new_key, editable=False)
    start_date = models.DateField(_("first day"))
    end_date = models.DateField(_("last day"))
    is_published = models.BooleanField(_("published"), default=False)
    #: A list of `haccp.rules.menus.Dish`. They name their lots by id, so they outlive them.
    dishes = models.JSONField(_("dishes"), default=list, blank=True)

    class Meta:
        db_table = "haccp_menus"
        verbose_name = _("menu")
        verbose_name_plural = _("menus")

    def __str__(self) -> str:
        return in_language(self.name)

    @property
    def span(self) -> Span:
        return Span(self.start_date, self.end_date)
