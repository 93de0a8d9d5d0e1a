"""The period that a report covers, and the compliance report."""

from datetime import date
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import serializers

from haccp.rules.calendar import DAY, Span
from haccp.rules.compliance import Status
from haccp.serializers.base import Serializer, texts
from haccp.serializers.fields import DayField
from haccp.vocabularies import Severity

DEFAULT_DAYS = 30
MAX_DAYS = 1096


def period(first: date, last: date) -> Span:
    if last < first:
        raise serializers.ValidationError({"end_date": _("It cannot be before the first day.")})
    if len(Span(first, last)) > MAX_DAYS:
        raise serializers.ValidationError(
            {"start_date": _("A period may be %d days at most.") % MAX_DAYS}
        )
    return Span(first, last)


class PeriodQuerySerializer(Serializer):
    start_date = DayField(
        required=False, help_text=f"By default the period is {DEFAULT_DAYS} days."
    )
    end_date = DayField(required=False, help_text="Included; today by default.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        last = attrs.get("end_date") or timezone.localdate()
        first = attrs.get("start_date") or last - DAY * (DEFAULT_DAYS - 1)
        return attrs | {"span": period(first, last)}


class RegisterQuerySerializer(PeriodQuerySerializer):
    format = serializers.ChoiceField(["html", "xlsx"], default="html")
    language = serializers.ChoiceField([code for code, _name in settings.LANGUAGES], required=False)


class PeriodSerializer(Serializer):
    start = serializers.DateField()
    end = serializers.DateField()


class ViolationSerializer(Serializer):
    id = serializers.CharField()
    type = serializers.CharField()
    severity = serializers.ChoiceField(Severity.values)
    description = serializers.CharField()
    occurred_at = serializers.DateTimeField()
    resolved = serializers.BooleanField()


class VerdictSerializer(Serializer):
    score = serializers.FloatField()
    status = serializers.ChoiceField(list(map(str, Status)))
    checks_due = serializers.IntegerField()
    checks_passed = serializers.IntegerField()
    violations = ViolationSerializer(many=True)
    recommendations = texts()


class ActivitiesSerializer(Serializer):
    """The task occurrences that fall due in the period."""

    total = serializers.IntegerField()
    completed = serializers.IntegerField()
    overdue = serializers.IntegerField(help_text="Missed or skipped.")
    skipped = serializers.IntegerField()
    upcoming = serializers.IntegerField()


class CertificatesSerializer(Serializer):
    total = serializers.IntegerField()
    certified = serializers.IntegerField(help_text="Includes the expiring.")
    expired = serializers.IntegerField()
    expiring = serializers.IntegerField()


class ReportSerializer(Serializer):
    period = PeriodSerializer()
    compliance = VerdictSerializer()
    activities = ActivitiesSerializer()
    staff = CertificatesSerializer()
    late_records = serializers.IntegerField(
        help_text="Typed readings and task records that were entered over a day late."
    )
    amendments = serializers.IntegerField(help_text="Those that touch the period.")


class ComplianceSerializer(Serializer):
    report = ReportSerializer()
    generated_at = serializers.DateTimeField()
    generated_by = serializers.UUIDField()
