"""Who works in a company and where, who is online, and who tried to get in."""

from django.conf import settings
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from haccp.models.company import CompanyOwned
from haccp.vocabularies import SecurityEventType, Severity, StaffRole
from unpli.core.search import Fold


class Department(CompanyOwned):
    name = models.CharField(_("name"), max_length=50)
    description = models.TextField(_("description"), max_length=2000, blank=True)
    manager = models.ForeignKey(
        "StaffMember",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("manager"),
    )
    is_active = models.BooleanField(_("active"), default=True)

    class Meta:
        db_table = "haccp_departments"
        verbose_name = _("department")
        verbose_name_plural = _("departments")
        constraints = [models.UniqueConstraint("company", Lower("name"), name="department_name")]

    def __str__(self) -> str:
        return self.name


class StaffMember(CompanyOwned):
    """A person on the staff list. With a `user`, it is also their membership of the company."""

    BY_SURNAME = (Fold("last_name"), Fold("first_name"), "pk")

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("account"),
    )
    first_name = models.CharField(_("first name"), max_length=100)
    last_name = models.CharField(_("last name"), max_length=100)
    email = models.EmailField(_("e-mail"))
    phone = models.CharField(_("phone"), max_length=30, blank=True)
    role = models.CharField(_("role"), max_length=20, choices=StaffRole)
    categories = models.JSONField(_("categories"), default=list, blank=True)
    department = models.ForeignKey(
        Department,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="staff",
        verbose_name=_("department"),
    )
    haccp_expiry = models.DateField(_("certificate expires"), null=True, blank=True)
    notes = models.TextField(_("notes"), max_length=2000, blank=True)
    is_active = models.BooleanField(_("active"), default=True)
    invite_expires_at = models.DateTimeField(_("invite expires"), null=True, editable=False)
    joined_at = models.DateTimeField(_("joined"), null=True, editable=False)

    class Meta:
        db_table = "haccp_staff"
        verbose_name = _("staff member")
        verbose_name_plural = _("staff")
        constraints = [
            models.UniqueConstraint(fields=["company", "email"], name="staff_email"),
            models.UniqueConstraint(fields=["company", "user"], name="staff_account"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}"


class Presence(CompanyOwned):
    """An open socket on the presence channel, kept here so that every worker sees it."""

    tracked = False

    user_uuid = models.UUIDField()
    name = models.CharField(max_length=255)
    role = models.CharField(max_length=20, choices=StaffRole)

    class Meta:
        db_table = "haccp_presence"

    def __str__(self) -> str:
        return self.name


class SecurityEvent(CompanyOwned):
    type = models.CharField(_("type"), max_length=30, choices=SecurityEventType)
    severity = models.CharField(_("severity"), max_length=10, choices=Severity)
    user_uuid = models.UUIDField(editable=False)
    email = models.EmailField(_("e-mail"))
    ip_address = models.GenericIPAddressField(_("IP address"), null=True)
    path = models.CharField(_("request"), max_length=200, blank=True)
    resolved_at = models.DateTimeField(_("resolved on"), null=True)
    resolved_by = models.CharField(_("resolved by"), max_length=255, blank=True)
    resolution = models.TextField(_("resolution"), max_length=2000, blank=True)
    action_taken = models.TextField(_("action taken"), max_length=2000, blank=True)

    class Meta:
        db_table = "haccp_security_events"
        verbose_name = _("security event")
        verbose_name_plural = _("security events")
        indexes = [models.Index(fields=["company", "created_at"], name="security_by_time")]

    def __str__(self) -> str:
        return f"{self.get_type_display()}: {self.email}"

    @property
    def resolved(self) -> bool:
        return self.resolved_at is not None
