"""Readings, task records and non-conformities."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from haccp.loggers.reader import Hints
from haccp.models import ConservationPoint, NonConformity, Reading, TaskCompletion
from haccp.serializers import fields
from haccp.serializers.base import STAMPS, CompanyOwnedSerializer, Serializer, Success
from haccp.services import daily
from haccp.vocabularies import NonConformityStatus
from unpli.core.tables.api import ImportReportSerializer, UploadSerializer

_SIGNATURE = ("recorded_by", "recorded_by_name")


def _past_moment(**options: Any) -> fields.MomentField:
    help_text = "Now by default. A date alone counts for that working day."
    return fields.PastMomentField(required=False, help_text=help_text, **options)


class CorrectionSerializer(Serializer):
    previous_temperature = serializers.FloatField()
    reason = serializers.CharField()
    corrected_at = serializers.DateTimeField()
    corrected_by = serializers.CharField()


class ReadingSerializer(CompanyOwnedSerializer):
    conservation_point_id = fields.ReferenceField(
        ConservationPoint, "conservation_point", active=True
    )
    temperature = fields.TemperatureField()
    recorded_at = _past_moment(allow_null=True)
    source = serializers.ChoiceField(["manual", "logger"], read_only=True)  # type: ignore[assignment]
    corrections = CorrectionSerializer(many=True, read_only=True)
    non_conformity_id = serializers.UUIDField(read_only=True, allow_null=True)

    class Meta:
        model = Reading
        read_only_fields = ["day", "status", "min_temperature", "max_temperature", *_SIGNATURE]
        fields = [
            *STAMPS,
            *("conservation_point_id", "temperature", "recorded_at", "notes", *read_only_fields),
            *("source", "corrections", "non_conformity_id"),
        ]

    def create(self, validated_data: dict[str, Any]) -> Reading:
        return daily.record_reading(self.context["access"], **validated_data)


class CorrectReadingSerializer(Serializer):
    temperature = fields.TemperatureField()
    reason = serializers.CharField(max_length=2000)


class UnitField(serializers.ChoiceField):
    """In either case. Generated clients cannot name an enumeration that has both."""

    def to_internal_value(self, data: Any) -> Any:
        super().to_internal_value(str(data).upper())
        return data  # In the case that was sent.


class LoggerUploadSerializer(Serializer, UploadSerializer):
    unit = UnitField(["C", "F"], required=False, help_text="For a file that does not say. Else °C.")
    month_first = serializers.BooleanField(
        default=None, allow_null=True, help_text="For dates that can be read in two ways."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # The other APIs' imports spell it so, and ignoring it would write what was only a trial.
        spelled = self.fields["dryRun"].run_validation(self.initial_data.get("dry_run", False))
        return attrs | {"dry_run": attrs["dry_run"] or spelled}

    def validate_map(self, overrides: list[str]) -> dict[str, str | None]:
        try:
            return super().validate_map(overrides)
        except serializers.ValidationError:
            raise serializers.ValidationError(_("Write each one as COLUMN=field.")) from None

    def hints(self, point: ConservationPoint) -> Hints:
        data = self.validated_data
        unit = data.get("unit", "").lower() or None
        return Hints(point.name, self.options.overrides, unit, data["month_first"], point.limits)


class ImportedSerializer(Success, ImportReportSerializer):
    pass


class CompletionSerializer(CompanyOwnedSerializer):
    task_id = serializers.UUIDField()

    class Meta:
        model = TaskCompletion
        fields = [*STAMPS, "task_id", "outcome", "recorded_at", "day", "notes", *_SIGNATURE]


class CompleteTaskSerializer(Serializer):
    completed_at = _past_moment(source="when", allow_null=True)
    notes = fields.optional_text()


class SkipTaskSerializer(Serializer):
    skipped_at = _past_moment(source="when", allow_null=True)
    reason = serializers.CharField(source="notes", max_length=2000)


class EarlierActionSerializer(Serializer):
    status = serializers.ChoiceField(NonConformityStatus.values)
    corrective_action = serializers.CharField()
    resolved_at = serializers.DateTimeField()
    resolved_by = serializers.CharField()
    reviewed_at = serializers.DateTimeField(allow_null=True)
    reviewed_by = serializers.CharField(allow_blank=True)
    review_notes = serializers.CharField(allow_blank=True)


class NonConformitySerializer(CompanyOwnedSerializer):
    conservation_point_id = serializers.UUIDField()
    resolved = serializers.BooleanField()
    earlier_actions = EarlierActionSerializer(many=True)

    class Meta:
        model = NonConformity
        fields = [
            *STAMPS,
            *("conservation_point_id", "status", "severity", "started_at", "ended_at"),
            *("readings_count", "worst_temperature", "resolved", "corrective_action"),
            *("resolved_at", "resolved_by", "reviewed_at", "reviewed_by", "review_notes"),
            "earlier_actions",
        ]


class CorrectiveActionSerializer(Serializer):
    corrective_action = serializers.CharField(max_length=2000)


class ApproveSerializer(Serializer):
    notes = fields.optional_text(default="")


class RejectSerializer(Serializer):
    reason = serializers.CharField(source="notes", max_length=2000)
