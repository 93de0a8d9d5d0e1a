"""The query parameters of each list."""

from datetime import datetime, timedelta
from typing import Any

import django_filters
from django import forms
from django.db import models
from django.db.models import Prefetch, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django_filters.rest_framework import FilterSet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field

from haccp import vocabularies
from haccp.models import NonConformity, Product, StaffMember
from haccp.models.company import TABLE_PREFIX
from haccp.serializers.fields import not_a_moment
from haccp.services import lots
from unpli.core.api.filters import (
    FlagFilter,
    MentionFilter,
    MomentFilter,
    PeriodFormField,
    WholeNumberFilter,
)
from unpli.core.search import Fold

AuditAction = models.TextChoices("AuditAction", "INSERT UPDATE DELETE COMPLETE APPROVE REJECT")


class WordFormField(forms.CharField):
    def __init__(self, vocabulary: Any, **kwargs: Any) -> None:
        self.vocabulary = vocabulary
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> Any:
        if value and (word := vocabularies.find(self.vocabulary, value)) is None:
            raise forms.ValidationError(vocabularies.refusal(self.vocabulary))
        return word if value else None


@extend_schema_field(OpenApiTypes.STR)
class WordFilter(django_filters.Filter):
    field_class = WordFormField

    def __init__(self, name: str, vocabulary: Any, lookup: str = "exact") -> None:
        help_text = f"One of: {', '.join(vocabulary.values)}."
        super().__init__(name, lookup, vocabulary=vocabulary, help_text=help_text)


@extend_schema_field(OpenApiTypes.UUID)
class IdFilter(django_filters.UUIDFilter):
    pass


class BoundFormField(PeriodFormField):
    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(value)
        except forms.ValidationError:
            raise forms.ValidationError(not_a_moment()) from None


class BoundFilter(MomentFilter):
    """One end of a period. A date alone takes in the whole day."""

    field_class = BoundFormField

    def filter(self, qs: QuerySet, value: Any) -> QuerySet:
        return super().filter(qs, value and value[self.lookup_expr == "lte"])


def _no_filter(queryset: QuerySet, name: str, value: Any) -> QuerySet:
    """For a parameter that the filter set's own `filter_queryset` reads."""
    return queryset


class PeriodFilter(FilterSet):
    """Subclasses declare `startDate` and `endDate`."""

    def period(self) -> tuple[datetime | None, datetime | None]:
        self.is_valid()
        start, end = (self.form.cleaned_data.get(key) for key in ("startDate", "endDate"))
        return start and start[0], end and end[1]

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        start, end = self.period()
        if start and end and end < start:
            raise forms.ValidationError({"endDate": _("It cannot be before the first day.")})
        return super().filter_queryset(queryset)


class ActiveFilter(FilterSet):
    includeInactive = FlagFilter(method=_no_filter)

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        if not self.form.cleaned_data["includeInactive"]:
            queryset = queryset.filter(is_active=True)
        return super().filter_queryset(queryset)


class DepartmentFilter(ActiveFilter):
    includeStaff = FlagFilter(method="with_staff")
    sortBy = django_filters.ChoiceFilter(
        "name", choices=[("name", "name"), ("createdAt", "createdAt")], method=_no_filter
    )
    order = django_filters.ChoiceFilter(
        "name", choices=[("asc", "asc"), ("desc", "desc")], method=_no_filter
    )

    def with_staff(self, queryset: QuerySet, name: str, wanted: bool) -> QuerySet:
        staff = StaffMember.objects.filter(is_active=True).select_related("user")
        prefetch = Prefetch("staff", staff.order_by(*StaffMember.BY_SURNAME), "active_staff")
        return queryset.prefetch_related(prefetch) if wanted else queryset

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        asked = self.form.cleaned_data
        key = "created_at" if asked["sortBy"] == "createdAt" else Fold("name")
        ordered = super().filter_queryset(queryset).order_by(key, "pk")
        return ordered.reverse() if asked["order"] == "desc" else ordered


class StaffFilter(ActiveFilter):
    departmentId = IdFilter("department")
    role = WordFilter("role", vocabularies.StaffRole)
    category = WordFilter("categories", vocabularies.StaffCategory, "mentions")


class PointFilter(ActiveFilter):
    departmentId = IdFilter("department")
    pointType = WordFilter("point_type", vocabularies.PointType)


class TaskFilter(ActiveFilter):
    departmentId = IdFilter("department")
    conservationPointId = IdFilter("conservation_point")
    assignedTo = IdFilter("assigned_to")
    role = WordFilter("role", vocabularies.StaffRole)
    frequency = WordFilter("frequency", vocabularies.Frequency)


class CompletionFilter(PeriodFilter):
    taskId = IdFilter("task")
    outcome = WordFilter("outcome", vocabularies.Outcome)
    startDate = BoundFilter("recorded_at", "gte")
    endDate = BoundFilter("recorded_at", "lte")


class ReadingFilter(PeriodFilter):
    conservationPointId = IdFilter("conservation_point")
    nonConformityId = IdFilter("non_conformity")
    status = WordFilter("status", vocabularies.ReadingStatus)
    startDate = BoundFilter("recorded_at", "gte")
    endDate = BoundFilter("recorded_at", "lte")


class NonConformityFilter(PeriodFilter):
    conservationPointId = IdFilter("conservation_point")
    status = WordFilter("status", vocabularies.NonConformityStatus)
    severity = WordFilter("severity", vocabularies.ReadingStatus)
    resolved = FlagFilter(method="is_resolved")
    startDate = BoundFilter("ended_at", "gte")
    endDate = BoundFilter("started_at", "lte")

    def is_resolved(self, queryset: QuerySet, name: str, wanted: bool) -> QuerySet:
        corrected = Q(status__in=NonConformity.CORRECTED)
        return queryset.filter(corrected if wanted else ~corrected)


class ProductFilter(FilterSet):
    categoryId = IdFilter("category")
    departmentId = IdFilter("department")
    conservationPointId = IdFilter("conservation_point")
    name = MentionFilter("name", "mentions")
    lot = MentionFilter("lot", "mentions", help_text="Any lot that contains it, in any case.")
    supplier = MentionFilter("supplier", "mentions")
    allergen = WordFilter("allergens", vocabularies.Allergen, "mentions")
    status = WordFilter("status", vocabularies.ProductStatus)
    expiresWithin = WholeNumberFilter(
        method="expiring", min_value=0, max_value=3650, help_text="Days; includes the expired."
    )

    def expiring(self, queryset: QuerySet, name: str, days: int) -> QuerySet:
        return queryset.filter(expiry_date__lte=timezone.localdate() + timedelta(days=days))

    def deleted_lots(self) -> list[Product]:
        """A search by lot or supplier, and by nothing but words, is a recall: it forgets no lot."""
        values = self.form.cleaned_data if self.is_valid() else {}
        asked = {name: value for name, value in values.items() if value not in (None, "")}
        if asked.keys() & {"lot", "supplier"} and asked.keys() <= {"lot", "supplier", "name"}:
            return lots.deleted(**asked)
        return []


class SecurityEventFilter(FilterSet):
    severity = WordFilter("severity", vocabularies.Severity)
    type = WordFilter("type", vocabularies.SecurityEventType)
    resolved = FlagFilter(field_name="resolved_at", lookup_expr="isnull", exclude=True)


class AuditLogFilter(PeriodFilter):
    tableName = MentionFilter(method="in_table")
    recordId = django_filters.CharFilter("record_id")
    action = WordFilter("action", AuditAction)
    userId = IdFilter("user_uuid")
    startDate = BoundFilter("created_at", "gte")
    endDate = BoundFilter("created_at", "lte")

    def in_table(self, queryset: QuerySet, name: str, table: str) -> QuerySet:
        return queryset.filter(table=TABLE_PREFIX + table.removeprefix(TABLE_PREFIX))
