"""A company, its calendar, and the base of everything that it owns."""

from contextlib import AbstractContextManager
from datetime import date, time
from uuid import uuid4

from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from haccp.rules.calendar import Calendar, Span, Year, late_closes
from haccp.rules.plan import calendar_of
from haccp.rules.timeline import Timeline
from haccp.vocabularies import BusinessType
from tenants.models import TenantOwned, Timestamped
from tenants.scoping import scope

#: Every table here starts with it; the audit log shows names without it.
TABLE_PREFIX = "haccp_"


class Company(TenantOwned, Timestamped):
    owner_columns = {"tenant": "tenant_id", "company": "id"}

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    name = models.CharField(_("name"), max_length=100)
    business_type = models.CharField(_("business type"), max_length=20, choices=BusinessType)
    address = models.CharField(_("address"), max_length=200, blank=True)
    phone = models.CharField(_("phone"), max_length=30, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    vat_number = models.CharField(_("VAT number"), max_length=20, blank=True)
    established_date = models.DateField(_("opened on"), null=True, blank=True)
    license_number = models.CharField(_("licence number"), max_length=100, blank=True)
    is_active = models.BooleanField(_("active"), default=True)
    steps_done = models.PositiveSmallIntegerField(_("set-up steps done"), default=0, editable=False)
    completed_at = models.DateTimeField(_("set up on"), null=True, editable=False)

    class Meta:
        db_table = "haccp_companies"
        verbose_name = _("company")
        verbose_name_plural = _("companies")
        constraints = [models.UniqueConstraint("tenant", Lower("name"), name="company_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def onboarding_completed(self) -> bool:
        return self.completed_at is not None

    def in_scope(self) -> AbstractContextManager[None]:
        return scope(self.tenant_id, company=self.id)


class CompanyOwned(TenantOwned, Timestamped):
    owner_columns = {"tenant": "tenant_id", "company": "company_id"}

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    company = models.ForeignKey(
        Company, models.PROTECT, related_name="+", verbose_name=_("company")
    )

    class Meta:
        abstract = True


class WorkingYear(CompanyOwned):
    """A year, a season or one festival. A day is open if any of them has it open."""

    fiscal_year_start = models.DateField(_("first day"))
    fiscal_year_end = models.DateField(_("last day"))
    open_weekdays = models.JSONField(_("open weekdays"), default=list)
    closure_dates = models.JSONField(_("closure dates"), default=list, blank=True)
    #: `{"6": [{"open": "18:00", "close": "01:00"}]}`
    business_hours = models.JSONField(_("opening hours"), default=dict, blank=True)

    class Meta:
        db_table = "haccp_calendar_settings"
        verbose_name = _("working year")
        verbose_name_plural = _("working years")

    def __str__(self) -> str:
        return f"{self.fiscal_year_start:%d/%m/%Y} – {self.fiscal_year_end:%d/%m/%Y}"

    @classmethod
    def calendar(cls) -> Calendar:
        """That of the company in scope, with each past day as it was on that day."""
        return calendar_of(cls.timelines())

    @classmethod
    def timelines(cls) -> list[Timeline[Year]]:
        from haccp.models.timelines import timelines  # It is built on this module's models.

        return [year.map(cls.as_year) for year in timelines(cls).values()]

    def as_year(self) -> Year:
        hours = {
            int(weekday): [
                (time.fromisoformat(each["open"]), time.fromisoformat(each["close"]))
                for each in services
            ]
            for weekday, services in self.business_hours.items()
        }
        return Year(
            Span(self.fiscal_year_start, self.fiscal_year_end),
            frozenset(self.open_weekdays),
            frozenset(map(date.fromisoformat, self.closure_dates)),
            late_closes(hours),
        )
