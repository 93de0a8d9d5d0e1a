"""What a company has undertaken to check: its conservation points and its tasks."""

from datetime import date

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from haccp.models.company import CompanyOwned
from haccp.models.people import Department, StaffMember
from haccp.rules.calendar import Calendar, Service, Span, next_occurrence
from haccp.rules.temperatures import Range, limits_for
from haccp.vocabularies import Frequency, MaintenanceKind, Outcome, PointType, StaffRole


class Scheduled(CompanyOwned):
    """Something that checks are due for, on the days when it is in use."""

    is_active = models.BooleanField(_("active"), default=True)
    #: Empty for what was there at set-up, which counts from the calendar's first day.
    starts_on = models.DateField(_("in use since"), null=True, blank=True)
    #: The first and last day of each time that it was deactivated.
    pauses = models.JSONField(default=list, editable=False)

    class Meta:
        abstract = True

    @property
    def service(self) -> Service:
        pauses = [Span(*map(date.fromisoformat, pause)) for pause in self.pauses]
        if not (self.is_active or any(date.max in pause for pause in pauses)):
            pauses = [Span()]
        return Service(self.starts_on or date.min, pauses)


class ConservationPoint(Scheduled):
    name = models.CharField(_("name"), max_length=100)
    department = models.ForeignKey(
        Department, models.PROTECT, related_name="points", verbose_name=_("department")
    )
    point_type = models.CharField(_("type"), max_length=10, choices=PointType)
    target_temperature = models.FloatField(_("target (°C)"))
    categories = models.JSONField(_("categories"), default=list)

    class Meta:
        db_table = "haccp_conservation_points"
        verbose_name = _("conservation point")
        verbose_name_plural = _("conservation points")

    def __str__(self) -> str:
        return self.name

    @property
    def limits(self) -> Range:
        return limits_for(self.categories)


class Task(Scheduled):
    """A recurring job: the maintenance of a conservation point or, with none, a generic task."""

    name = models.CharField(_("name"), max_length=200)
    description = models.TextField(_("description"), max_length=2000, blank=True)
    frequency = models.CharField(_("frequency"), max_length=20, choices=Frequency)
    role = models.CharField(_("role"), max_length=20, choices=StaffRole)
    categories = models.JSONField(_("categories"), default=list)
    department = models.ForeignKey(
        Department, models.PROTECT, related_name="tasks", verbose_name=_("department")
    )
    conservation_point = models.ForeignKey(
        ConservationPoint,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="tasks",
        verbose_name=_("conservation point"),
    )
    kind = models.CharField(_("kind"), max_length=20, choices=MaintenanceKind, blank=True)
    assigned_to = models.ForeignKey(
        StaffMember,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="tasks",
        verbose_name=_("entrusted to"),
    )
    # Copied from its latest completion, so that a list of tasks needs no other table.
    last_day = models.DateField(_("last recorded for"), null=True, editable=False)
    last_outcome = models.CharField(
        _("last outcome"), max_length=10, choices=Outcome, blank=True, editable=False
    )
    last_recorded_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        db_table = "haccp_tasks"
        verbose_name = _("task")
        verbose_name_plural = _("tasks")

    def __str__(self) -> str:
        return self.name

    @property
    def type(self) -> str:
        return "maintenance" if self.conservation_point_id else "generic"

    def next_due(self, calendar: Calendar) -> date | None:
        today = calendar.working_day(timezone.localtime())
        coming = self.is_active and next_occurrence(
            self.frequency, self.service, calendar, today, self.last_day
        )
        return coming.due if coming else None
