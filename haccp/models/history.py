"""The plan as it was on each day. `haccp.services.history` writes it."""

import json
from collections.abc import Mapping
from typing import Any

from django.apps import apps
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils.translation import gettext_lazy as _

from haccp.models.company import CompanyOwned
from haccp.models.records import Signed

_SCHEDULE = ("is_active", "starts_on", "pauses")
#: The models that have versions, and the columns that a version holds.
VERSIONED: Mapping[str, tuple[str, ...]] = {
    "workingyear": (
        *("fiscal_year_start", "fiscal_year_end", "open_weekdays", "closure_dates"),
        "business_hours",
    ),
    "conservationpoint": ("name", "point_type", "categories", *_SCHEDULE),
    "task": ("name", "frequency", *_SCHEDULE),
    "staffmember": ("first_name", "last_name", "role", "categories", "haccp_expiry", "is_active"),
    "product": (
        *("name", "category_id", "department_id", "conservation_point_id", "quantity", "unit"),
        *("lot", "supplier", "allergens", "received_date", "expiry_date", "expiry_type"),
        *("status", "notes", "created_at"),
    ),
    "menu": ("name", "start_date", "end_date", "is_published", "dishes"),
}
CALENDAR = "workingyear"
#: The kinds that decide which checks are due.
SCHEDULES = {CALENDAR, "conservationpoint", "task"}
#: The kinds that make up the plan. Lots and menus are records, with dates of their own.
PLAN = {*SCHEDULES, "staffmember"}


def snapshot(kind: str, row: Mapping[str, Any] | None) -> dict[str, Any] | None:
    """What a version holds of `row`, as it comes back from the database."""
    if row is None:
        return None
    return json.loads(json.dumps({key: row[key] for key in VERSIONED[kind]}, cls=DjangoJSONEncoder))


def completed(version: Any, row: CompanyOwned) -> Any:
    """`version`, with those of `row`'s columns that no version holds."""
    for field in row._meta.concrete_fields:
        if field.attname not in VERSIONED[str(row._meta.model_name)]:
            setattr(version, field.attname, getattr(row, field.attname))
    return version


class PlanVersion(CompanyOwned):
    """One state of a working year, point, task, person, lot or menu. It outlives that row."""

    tracked = False

    kind = models.CharField(max_length=20)
    subject_id = models.UUIDField()
    #: Its place among the versions of its subject.
    number = models.PositiveIntegerField()
    #: Empty for one that holds from the beginning.
    since = models.DateField(null=True)
    #: Set only by an amendment. Any other version holds until the next.
    until = models.DateField(null=True)
    #: Empty if the row was deleted.
    data = models.JSONField(null=True)

    class Meta:
        db_table = "haccp_plan_versions"
        indexes = [models.Index(fields=["company", "kind"], name="version_by_kind")]
        constraints = [
            models.UniqueConstraint(
                fields=["subject_id", "company", "number"], name="version_number"
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.subject_id}, version {self.number}"

    def as_row(self) -> Any:
        """An unsaved instance with this version's values."""
        if self.data is None:
            return None
        model = apps.get_model("haccp", self.kind)
        field: Any = model._meta.get_field
        values = {name: field(name).to_python(value) for name, value in self.data.items()}
        if self.since and "pauses" in values:
            values["pauses"] = []  # They tell of the time before there were versions.
        return model(
            id=self.subject_id, company_id=self.company_id, updated_at=self.created_at, **values
        )


class KeptCheck(CompanyOwned):
    """A check that had been recorded when the plan changed, and so stays due."""

    tracked = False

    subject_id = models.UUIDField()
    name = models.CharField(max_length=200)
    #: Empty for a point's reading.
    frequency = models.CharField(max_length=20, blank=True)
    due = models.DateField()
    kept_on = models.DateField()

    class Meta:
        db_table = "haccp_kept_checks"

    def __str__(self) -> str:
        return f"{self.name}, {self.due:%d/%m/%Y}"


class Amendment(Signed):
    """An admin's word that the plan was wrong on some past days. The register prints it."""

    #: A point, a task or a person. Empty for the calendar.
    subject_id = models.UUIDField(null=True)
    subject_name = models.CharField(_("name"), max_length=255, blank=True)
    start_date = models.DateField(_("first day"))
    end_date = models.DateField(_("last day"))
    reason = models.TextField(_("reason"), max_length=2000)
    # Over its own days, when it was made.
    checks_due_before = models.PositiveIntegerField(_("checks due before"))
    checks_due_after = models.PositiveIntegerField(_("checks due after"))
    score_before = models.FloatField(_("score before"))
    score_after = models.FloatField(_("score after"))

    class Meta:
        db_table = "haccp_amendments"
        verbose_name = _("amendment")
        verbose_name_plural = _("amendments")

    def __str__(self) -> str:
        return self.subject_name or str(_("Calendar"))
