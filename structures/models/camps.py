"""A camp, which the API calls an event: who plans it, and where it might be held."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models.deletion import Collector
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from structures import pricing
from structures.models.structures import Structure, Unit, money_field, people_field
from tenants.models import TenantOwned, Timestamped

LONGEST_STAY = timedelta(days=366)


class Camp(TenantOwned, Timestamped):
    class Status(models.TextChoices):
        DRAFT = "draft", pgettext_lazy("camp", "Draft")
        PLANNING = "planning", pgettext_lazy("camp", "Being planned")
        BOOKED = "booked", pgettext_lazy("camp", "Booked")
        ARCHIVED = "archived", pgettext_lazy("camp", "Archived")

    title = models.CharField(_("title"), max_length=255)
    slug = models.CharField(_("slug"), max_length=255, editable=False)
    branch = models.CharField(_("branch"), max_length=3, choices=Unit)
    start_date = models.DateField(_("first day"))
    end_date = models.DateField(_("last day"))
    lc = people_field(_("cubs"), default=0)
    eg = people_field(_("scouts and guides"), default=0)
    rs = people_field(_("rovers"), default=0)
    leaders = people_field(_("leaders"), default=0)
    budget_total = money_field(_("budget"), null=True, blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT)
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        verbose_name = _("camp")
        verbose_name_plural = _("camps")
        constraints = [models.UniqueConstraint(fields=["tenant", "slug"], name="camp_slug")]

    def __str__(self) -> str:
        return self.title

    def clean(self) -> None:
        if self.start_date and self.end_date and self.end_date < self.start_date:
            raise ValidationError({"end_date": _("The camp cannot end before it starts.")})
        if self.pk and self.candidates.filter(status="confirmed").exists():
            self.require_bookable()

    def require_bookable(self) -> None:
        """Anyone may register and confirm a stay, so nobody can take a house for ever."""
        if self.start_date and self.end_date and self.end_date - self.start_date > LONGEST_STAY:
            raise ValidationError({"end_date": _("A confirmed stay may last a year at most.")})

    @property
    def stay(self) -> pricing.Stay:
        participants = {group: getattr(self, group) for group in pricing.GROUPS}
        return pricing.Stay(participants, (self.end_date - self.start_date).days)


def protect_last_owners(collector: Collector, field: Any, members: Any, using: str) -> None:
    """A user's memberships go with the user, unless a camp would be left with no owner."""
    owners = Member._base_manager.filter(role=Member.Role.OWNER)
    owned = Camp._base_manager.filter(pk__in=owners.filter(pk__in=members).values("camp"))
    with transaction.atomic():
        list(owned.order_by("pk").select_for_update(no_key=True))
        orphans = set(owned.exclude(pk__in=owners.exclude(pk__in=members).values("camp")))
    if orphans:
        raise models.ProtectedError("These camps would have no owner.", set(orphans))
    models.CASCADE(collector, field, members, using)


class Member(TenantOwned):
    class Role(models.TextChoices):
        """From the least to the most trusted."""

        VIEWER = "viewer", pgettext_lazy("camp", "Viewer")
        COLLAB = "collab", pgettext_lazy("camp", "Collaborator")
        OWNER = "owner", pgettext_lazy("camp", "Owner")

    camp = models.ForeignKey(Camp, models.CASCADE, related_name="members", verbose_name=_("camp"))
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, protect_last_owners, related_name="+", verbose_name=_("user")
    )
    role = models.CharField(_("role"), max_length=10, choices=Role, default=Role.VIEWER)

    class Meta:
        ordering = ["id"]
        verbose_name = _("camp member")
        verbose_name_plural = _("camp members")
        constraints = [models.UniqueConstraint(fields=["camp", "user"], name="camp_member_once")]

    def __str__(self) -> str:
        return self.user.name

    def is_at_least(self, role: str) -> bool:
        return self.Role.values.index(self.role) >= self.Role.values.index(role)


class Assignable(TenantOwned):
    """Something that a member, or anybody named in free text, looks after."""

    assignee = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("assigned member"),
    )
    assigned_user = models.CharField(_("assigned to"), max_length=255, blank=True)
    updated_at = models.DateTimeField(_("updated"), auto_now=True)

    class Meta:
        abstract = True


def protect_bookings(collector: Collector, field: Any, candidates: Any, using: str) -> None:
    """A deleted structure drops off the camps' lists, unless one of them has booked it."""
    if booked := candidates.filter(status=Candidate.Status.CONFIRMED):
        models.PROTECT(collector, field, booked, using)
    models.CASCADE(collector, field, candidates, using)


class Candidate(Assignable):
    """A structure on a camp's list. Once confirmed, it is a booking for the camp's dates."""

    class Status(models.TextChoices):
        TO_CONTACT = "to_contact", pgettext_lazy("structure", "To contact")
        CONTACTING = "contacting", pgettext_lazy("structure", "Being contacted")
        AVAILABLE = "available", pgettext_lazy("structure", "Available")
        UNAVAILABLE = "unavailable", pgettext_lazy("structure", "Unavailable")
        FOLLOWUP = "followup", pgettext_lazy("structure", "To follow up")
        CONFIRMED = "confirmed", pgettext_lazy("structure", "Confirmed")
        OPTION = "option", pgettext_lazy("structure", "On hold")

    camp = models.ForeignKey(
        Camp, models.CASCADE, related_name="candidates", verbose_name=_("camp")
    )
    structure = models.ForeignKey(
        Structure, protect_bookings, related_name="+", verbose_name=_("structure")
    )
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.TO_CONTACT)

    class Meta:
        ordering = ["id"]
        verbose_name = _("candidate structure")
        verbose_name_plural = _("candidate structures")
        constraints = [models.UniqueConstraint(fields=["camp", "structure"], name="candidate_once")]

    def __str__(self) -> str:
        return f"{self.structure} ({self.camp})"


class Task(Assignable):
    class Status(models.TextChoices):
        TODO = "todo", pgettext_lazy("contact", "To do")
        IN_PROGRESS = "in_progress", pgettext_lazy("contact", "In progress")
        DONE = "done", pgettext_lazy("contact", "Done")
        NOT_APPLICABLE = "n_a", pgettext_lazy("contact", "Not needed")

    class Outcome(models.TextChoices):
        PENDING = "pending", pgettext_lazy("contact", "Pending")
        POSITIVE = "positive", pgettext_lazy("contact", "Positive")
        NEGATIVE = "negative", pgettext_lazy("contact", "Negative")

    camp = models.ForeignKey(Camp, models.CASCADE, related_name="tasks", verbose_name=_("camp"))
    structure = models.ForeignKey(
        Structure,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("structure"),
    )
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.TODO)
    outcome = models.CharField(
        _("outcome"), max_length=10, choices=Outcome, default=Outcome.PENDING
    )
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name = _("contact task")
        verbose_name_plural = _("contact tasks")

    def __str__(self) -> str:
        return str(self.structure or self.camp)
