"""What the catalogue's models share."""

from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from catalog.models.fields import FlexibleField, TermsField, TranslatedField, Usually, no_terms
from tenants.models import DomainOwned, ManuallyTimestamped


class Status(models.TextChoices):
    PUBLISHED = "published", _("Published")
    DRAFT = "draft", _("Draft")
    CANCELLED = "cancelled", _("Cancelled")
    POSTPONED = "postponed", _("Postponed")
    ARCHIVED = "archived", _("Archived")


class Record(DomainOwned, ManuallyTimestamped):
    """A row that has a document of its own.

    `updated_at` is set when that document changes, so it also moves with what the record embeds.
    """

    is_sparse = True

    #: The link to the record that it is part of, whose domain and visibility it shares.
    parent_link: ClassVar[str | None] = None
    #: Columns that the APIs do not show as they are.
    internal_fields: ClassVar[frozenset[str]] = frozenset()

    class Meta:
        abstract = True

    def require_order(self, first: str, second: str) -> None:
        """Refuse a value of the field `second` that comes before that of `first`."""
        low, high = getattr(self, first), getattr(self, second)
        if low is not None and high is not None and high < low:
            name = self._meta.get_field(first).verbose_name  # type: ignore[union-attr]
            too_small = gettext("Must not be less than “%s”.")
            message = too_small if isinstance(low, int) else gettext("Must not come before: %s.")
            raise ValidationError({second: message % name})


class Labelled(Record):
    label = models.CharField(_("label"), max_length=255, blank=True)

    class Meta:
        abstract = True


def links_to(model: str | type[Record], name: Any, related_name: str = "+") -> Any:
    return models.ManyToManyField(model, related_name, blank=True, verbose_name=name)


def link_to(model: str | type[Record], name: Any) -> Any:
    """Deleting the other record removes the link, and nothing else."""
    return models.ForeignKey(
        model, models.SET_NULL, related_name="+", null=True, blank=True, verbose_name=name
    )


def in_own_language(text: dict[str, str] | None) -> str:
    return (text or {}).get("en" if get_language() == "en" else "it", "")


class Presented(Record):
    contacts = links_to("Contact", _("contacts"))
    media_resources = links_to("MediaResource", _("media resources"))

    class Meta:
        abstract = True


class Content(Presented):
    """What a visitor looks for: it has a name, and is published or not."""

    alt_id = models.CharField(_("id at its source"), max_length=255, blank=True)
    issue_datetime = models.DateTimeField(_("issued"), default=timezone.now, null=True, blank=True)
    data_source = models.CharField(_("data source"), max_length=255, blank=True)
    license = models.CharField(_("licence"), max_length=255, blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.PUBLISHED)
    name = TranslatedField(_("name"))
    description = TranslatedField(_("description"), null=True, blank=True)
    abstract = TranslatedField(_("summary"), null=True, blank=True)
    tags = TermsField(_("tags"), default=no_terms, blank=True)
    categories = TermsField(_("categories"), default=no_terms, blank=True)
    administrative_contact_point = FlexibleField(_("administrative contact point"))
    contact_point = FlexibleField(_("contact point"))
    more_info = FlexibleField(_("more information"), Usually.TRANSLATED)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return in_own_language(self.name)


class Rated(Content):
    acknowledgements = FlexibleField(_("acknowledgements"), Usually.LIST)
    ratings = FlexibleField(_("ratings"), Usually.PAIRS)
    available_services = FlexibleField(_("available services"), Usually.LIST)

    class Meta:
        abstract = True


class Place(Rated):
    address = link_to("catalog.Address", _("address"))
    geolocation = link_to("catalog.Geolocation", _("position"))
    opening_times = FlexibleField(_("opening times"), Usually.TRANSLATED)
    accessibility = FlexibleField(_("accessibility"), Usually.PAIRS)

    class Meta:
        abstract = True


class Scheduled(Rated):
    schedule = link_to("catalog.Schedule", _("schedule"))
    scope = FlexibleField(_("scope"), Usually.TRANSLATED)
    coverage = FlexibleField(_("coverage"), Usually.TRANSLATED)
    contact = FlexibleField(_("contact person"))

    class Meta:
        abstract = True


class Timed(Record):
    min_duration = models.PositiveBigIntegerField(
        _("shortest duration, in minutes"), null=True, blank=True
    )
    max_duration = models.PositiveBigIntegerField(
        _("longest duration, in minutes"), null=True, blank=True
    )

    class Meta:
        abstract = True

    def clean(self) -> None:
        self.require_order("min_duration", "max_duration")
