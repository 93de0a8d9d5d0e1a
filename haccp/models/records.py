"""The evidence: what was measured, what was done, and what went wrong."""

from datetime import timedelta

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from haccp.models.company import Company, CompanyOwned
from haccp.models.plan import ConservationPoint, Task
from haccp.rules.temperatures import Range, degrees, judge
from haccp.vocabularies import NonConformityStatus, Outcome, ReadingStatus

#: A record entered longer than this after its moment is late, and the register says so.
LATE_AFTER = timedelta(days=1)
IS_LATE = models.Q(created_at__gt=models.F("recorded_at") + LATE_AFTER)


class Signed(CompanyOwned):
    """It names its author with no foreign key, so that it outlives their account."""

    recorded_by = models.UUIDField(editable=False)
    recorded_by_name = models.CharField(_("recorded by"), max_length=255)

    class Meta:
        abstract = True


class NonConformity(CompanyOwned):
    """A run of readings out of range, with its corrective action and its sign-off."""

    CORRECTED = (NonConformityStatus.RESOLVED, NonConformityStatus.APPROVED)

    conservation_point = models.ForeignKey(
        ConservationPoint, models.PROTECT, related_name="+", verbose_name=_("conservation point")
    )
    status = models.CharField(
        _("status"), max_length=10, choices=NonConformityStatus, default=NonConformityStatus.OPEN
    )
    severity = models.CharField(_("severity"), max_length=10, choices=ReadingStatus)
    started_at = models.DateTimeField(_("first reading"))
    ended_at = models.DateTimeField(_("last reading"))
    readings_count = models.PositiveIntegerField(_("readings"), default=0)
    worst_temperature = models.FloatField(_("worst (°C)"))
    corrective_action = models.TextField(_("corrective action"), max_length=2000, blank=True)
    resolved_at = models.DateTimeField(_("corrected on"), null=True)
    resolved_by = models.CharField(_("corrected by"), max_length=255, blank=True)
    reviewed_at = models.DateTimeField(_("reviewed on"), null=True)
    reviewed_by = models.CharField(_("reviewed by"), max_length=255, blank=True)
    review_notes = models.TextField(_("review notes"), max_length=2000, blank=True)
    #: The actions that were rejected, or overtaken by further readings, oldest first.
    earlier_actions = models.JSONField(
        _("earlier actions"), default=list, db_default=models.Value([], models.JSONField())
    )

    class Meta:
        db_table = "haccp_non_conformities"
        verbose_name = _("non-conformity")
        verbose_name_plural = _("non-conformities")

    def __str__(self) -> str:
        return f"{self.conservation_point}: {degrees(self.worst_temperature)} °C"

    @property
    def resolved(self) -> bool:
        return self.status in self.CORRECTED

    @property
    def action(self) -> dict[str, str | None]:
        """Its present action, in the form of `earlier_actions`."""
        moments = {"resolved_at": self.resolved_at, "reviewed_at": self.reviewed_at}
        texts = ("status", "corrective_action", "resolved_by", "reviewed_by", "review_notes")
        return {name: getattr(self, name) for name in texts} | {
            name: timezone.localtime(at).isoformat() if at else None for name, at in moments.items()
        }


class ReadingImport(Signed):
    """A logger's file. It stands for its readings in the audit trail."""

    conservation_point = models.ForeignKey(
        ConservationPoint, models.PROTECT, related_name="+", verbose_name=_("conservation point")
    )
    file_name = models.CharField(_("file"), max_length=255)
    sha256 = models.CharField("SHA-256", max_length=64)
    readings_count = models.PositiveIntegerField(_("readings"))
    #: Minutes ahead of UTC, for a logger whose clock ignores summer time.
    clock_offset = models.SmallIntegerField(null=True, editable=False)

    class Meta:
        db_table = "haccp_reading_imports"
        verbose_name = _("logger import")
        verbose_name_plural = _("logger imports")

    def __str__(self) -> str:
        return self.file_name


class Reading(Signed):
    # The indexes below start with these two keys, so they need none of their own.
    company = models.ForeignKey(
        Company, models.PROTECT, related_name="+", db_index=False, verbose_name=_("company")
    )
    conservation_point = models.ForeignKey(
        ConservationPoint,
        models.PROTECT,
        related_name="readings",
        db_index=False,
        verbose_name=_("conservation point"),
    )
    temperature = models.FloatField("°C")
    recorded_at = models.DateTimeField(_("taken at"))
    #: The working day that it counts for.
    day = models.DateField(_("working day"))
    status = models.CharField(_("status"), max_length=10, choices=ReadingStatus)
    # The limits in force when it was taken.
    min_temperature = models.FloatField(_("lower limit"), null=True)
    max_temperature = models.FloatField(_("upper limit"), null=True)
    notes = models.TextField(_("notes"), max_length=2000, blank=True)
    #: Each value that it had before, oldest first, with who changed it, when and why.
    corrections = models.JSONField(_("corrections"), default=list)
    non_conformity = models.ForeignKey(
        NonConformity,
        models.PROTECT,
        null=True,
        related_name="readings",
        verbose_name=_("non-conformity"),
    )
    reading_import = models.ForeignKey(
        ReadingImport,
        models.PROTECT,
        null=True,
        related_name="readings",
        verbose_name=_("logger import"),
    )

    class Meta:
        db_table = "haccp_temperature_readings"
        verbose_name = _("temperature reading")
        verbose_name_plural = _("temperature readings")
        indexes = [
            models.Index(fields=["conservation_point", "recorded_at"], name="reading_by_point"),
            models.Index(fields=["company", "tenant", "recorded_at"], name="reading_by_time"),
            # The compliance report reads this index alone.
            models.Index(
                fields=["company", "tenant", "day", "conservation_point", "non_conformity"],
                name="reading_by_day",
            ),
            models.Index(
                fields=["company", "tenant", "day"],
                condition=models.Q(reading_import=None),
                name="typed_reading_by_day",
            ),
        ]

    def __str__(self) -> str:
        return f"{degrees(self.temperature)} °C"

    @property
    def limits(self) -> Range:
        return Range(self.min_temperature, self.max_temperature)

    @property
    def source(self) -> str:
        return "logger" if self.reading_import_id else "manual"

    def correct(self, temperature: float, reason: str, by: str) -> None:
        self.corrections.append(
            {
                "previous_temperature": self.temperature,
                "reason": reason,
                "corrected_at": timezone.localtime().isoformat(),
                "corrected_by": by,
            }
        )
        self.temperature, self.status = temperature, judge(temperature, self.limits)


class TaskCompletion(Signed):
    task = models.ForeignKey(
        Task, models.PROTECT, related_name="completions", verbose_name=_("task")
    )
    outcome = models.CharField(_("outcome"), max_length=10, choices=Outcome)
    recorded_at = models.DateTimeField(_("when"))
    day = models.DateField(_("working day"))
    #: For a skip, its reason.
    notes = models.TextField(_("notes"), max_length=2000, blank=True)

    class Meta:
        db_table = "haccp_task_completions"
        verbose_name = _("task record")
        verbose_name_plural = _("task records")
        indexes = [models.Index(fields=["company", "day"], name="completion_by_day")]

    def __str__(self) -> str:
        return f"{self.task}, {self.day:%d/%m/%Y}"
