"""Conservation points and tasks."""

from datetime import date
from functools import cached_property
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework import serializers

from haccp.models import ConservationPoint, Department, StaffMember, Task, WorkingYear
from haccp.rules import temperatures
from haccp.rules.calendar import Calendar
from haccp.serializers import fields
from haccp.serializers.base import STAMPS, CompanyOwnedSerializer
from haccp.vocabularies import (
    FoodCategory,
    Frequency,
    MaintenanceKind,
    PointType,
    StaffCategory,
    StaffRole,
)


class PointSerializer(CompanyOwnedSerializer):
    known_by = ("name", "departmentId")

    department_id = fields.ReferenceField(Department, "department")
    point_type = fields.WordField(PointType)
    target_temperature = fields.TemperatureField()
    categories = fields.WordsField(FoodCategory)
    min_temperature = serializers.FloatField(source="limits.low", read_only=True, allow_null=True)
    max_temperature = serializers.FloatField(source="limits.high", read_only=True, allow_null=True)

    class Meta:
        model = ConservationPoint
        fields = [
            *STAMPS,
            *("name", "department_id", "point_type", "target_temperature", "categories"),
            *("min_temperature", "max_temperature", "is_active", "starts_on"),
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        kind = PointType(self.resulting(attrs, "point_type"))
        target = self.resulting(attrs, "target_temperature")
        allowed = temperatures.target_range(kind, settings.HACCP_TARGET_RANGES)
        if target not in allowed:
            words = {"type": kind.label, "range": allowed}
            raise serializers.ValidationError(
                {"target_temperature": _("%(type)s: the target must be %(range)s.") % words}
            )
        for category in self.resulting(attrs, "categories"):
            storage = temperatures.STORAGE[category]
            if kind not in storage.point_types or target not in storage.limits:
                message = _("%(food)s: needs a point of type %(types)s, set %(range)s.") % {
                    "food": FoodCategory(category).label,
                    "types": " / ".join(storage.point_types),
                    "range": storage.limits,
                }
                raise serializers.ValidationError({"categories": message})
        return attrs


def point_warnings(points: list[ConservationPoint]) -> list[str]:
    message = _(
        "%s is set warmer than -18 °C, so by law it cannot hold quick-frozen food "
        "(D.Lgs. 110/1992, art. 4)."
    )
    return [
        message % point
        for point in points
        if point.point_type == PointType.FREEZER
        and point.target_temperature > temperatures.QUICK_FROZEN_LIMIT
    ]


class TaskSerializer(CompanyOwnedSerializer):
    """With a `conservationPointId` it is that point's maintenance; else it needs a department."""

    type = serializers.ChoiceField(["maintenance", "generic"], read_only=True)
    name = serializers.CharField(max_length=200, required=False)
    frequency = fields.WordField(Frequency)
    role = fields.WordField(StaffRole)
    categories = fields.WordsField(StaffCategory, required=False)
    category = fields.WordField(StaffCategory, required=False, help_text="The first category.")
    department_id = fields.ReferenceField(
        Department, "department", required=False, allow_null=False
    )
    conservation_point_id = fields.ReferenceField(
        ConservationPoint, "conservation_point", required=False
    )
    kind = fields.WordField(MaintenanceKind, required=False, allow_blank=True)
    assigned_to = fields.ReferenceField(StaffMember, active=True, required=False)
    next_due = serializers.SerializerMethodField("get_next_due")

    class Meta:
        model = Task
        fields = [
            *STAMPS,
            *("type", "name", "description", "frequency", "role", "categories", "category"),
            *("department_id", "conservation_point_id", "kind", "assigned_to", "is_active"),
            *("starts_on", "next_due", "last_outcome", "last_recorded_at"),
        ]

    @cached_property
    def calendar(self) -> Calendar:
        return WorkingYear.calendar()

    def get_next_due(self, task: Task) -> date | None:
        return task.next_due(self.calendar)

    def to_representation(self, instance: Task) -> dict[str, Any]:
        return super().to_representation(instance) | {
            "category": next(iter(instance.categories), None)
        }

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if category := attrs.pop("category", None):
            attrs.setdefault("categories", [category])
        if point := self.resulting(attrs, "conservation_point"):
            kind = MaintenanceKind(self.resulting(attrs, "kind") or MaintenanceKind.TEMPERATURE)
            name = self.resulting(attrs, "name") or f"{kind.label}: {point}"
            attrs |= {"kind": kind, "name": name, "department": point.department}
            if not point.is_active:
                attrs["is_active"] = False
        else:
            attrs["kind"] = ""
        needed = {"name": "name", "department": "department_id", "categories": "categories"}
        if missing := [key for name, key in needed.items() if not self.resulting(attrs, name)]:
            raise serializers.ValidationError(
                dict.fromkeys(missing, self.error_messages["required"])
            )
        return attrs


class MaintenanceTaskSerializer(TaskSerializer):
    known_by = ("conservationPointId", "kind")

    conservation_point_id = fields.ReferenceField(ConservationPoint, "conservation_point")
    kind = fields.WordField(MaintenanceKind, default=MaintenanceKind.TEMPERATURE.value)
    category = fields.WordField(StaffCategory, write_only=True)


class GenericTaskSerializer(TaskSerializer):
    known_by = ("name", "departmentId", "conservationPointId")

    name = serializers.CharField(max_length=200)
    categories = fields.WordsField(StaffCategory)
    department_id = fields.ReferenceField(Department, "department")
