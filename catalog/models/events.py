"""Things to do, on the dates of a schedule."""

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Scheduled, links_to
from catalog.models.fields import FlexibleField, TranslatedField, Usually
from catalog.models.venues import Venue

MENU_KEY = RegexValidator(
    r"\A[a-z0-9]{10,}\Z", _("Give the key of a menu: what follows /menu/ in its public address.")
)


class EventType(models.TextChoices):
    """The same for every Pro Loco, so that their events can be searched together."""

    SAGRA = "sagra", pgettext_lazy("event type", "Food festival (sagra)")
    FAIR = "fair", pgettext_lazy("event type", "Fair")
    MARKET = "market", pgettext_lazy("event type", "Market")
    CONCERT = "concert", pgettext_lazy("event type", "Concert")
    SHOW = "show", pgettext_lazy("event type", "Show")
    EXHIBITION = "exhibition", pgettext_lazy("event type", "Exhibition")
    RELIGIOUS_FEAST = "religious_feast", pgettext_lazy("event type", "Religious feast")
    REENACTMENT = "reenactment", pgettext_lazy("event type", "Re-enactment")
    SPORT = "sport", pgettext_lazy("event type", "Sport")
    WALK_OR_VISIT = "walk_or_visit", pgettext_lazy("event type", "Walk or visit")
    COURSE_OR_TALK = "course_or_talk", pgettext_lazy("event type", "Course or talk")
    CHILDREN = "children", pgettext_lazy("event type", "For children")
    OTHER = "other", pgettext_lazy("event type", "Other")


class Event(Scheduled):
    venues = links_to(Venue, _("venues"), "events")
    price_info = TranslatedField(_("prices"), null=True, blank=True)
    organizer = FlexibleField(_("organiser"))
    participants = FlexibleField(_("participants"), Usually.LIST)
    attendees = FlexibleField(_("attendees"))
    capacity = models.PositiveBigIntegerField(_("capacity"), null=True, blank=True)
    target_audience = FlexibleField(_("audience"), Usually.LIST)
    related_events = FlexibleField(_("related events"), Usually.LIST)
    event_type = models.CharField(_("type of event"), max_length=20, choices=EventType, blank=True)
    parent = models.ForeignKey(
        "self", models.SET_NULL, "children", null=True, blank=True, verbose_name=_("part of")
    )
    #: Of a kitchen's published menu. The agenda looks it up: the catalogue knows no kitchens.
    menu = models.CharField(_("menu"), max_length=20, blank=True, validators=[MENU_KEY])

    class Meta:
        verbose_name = _("event")
        verbose_name_plural = _("events")

    def clean(self) -> None:
        """A programme is one level deep, and within one domain."""
        if self.parent_id is None:
            return
        events = Event._base_manager
        parent = events.filter(pk=self.parent_id).values("parent", "domain").first()
        if self.parent_id == self.pk:
            message = gettext("An event cannot be part of itself.")
        elif parent is None or parent["domain"] != self.domain_id:
            message = gettext("It must be an event of the same domain.")
        elif parent["parent"]:
            message = gettext("That event is itself part of a programme.")
        elif self.pk and events.filter(parent=self.pk).exists():
            message = gettext("This event has a programme of its own.")
        else:
            return
        raise ValidationError({"parent": message})
