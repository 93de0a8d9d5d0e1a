"""Amendments to the past."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from haccp.models import Amendment
from haccp.serializers.base import STAMPS, CompanyOwnedSerializer
from haccp.serializers.fields import DayField
from haccp.serializers.reports import period
from haccp.services import history, plan


class AmendmentSerializer(CompanyOwnedSerializer):
    subject_id = serializers.UUIDField(
        default=None, allow_null=True, help_text="A point, task or person. Else the calendar."
    )
    end_date = DayField(required=False, allow_null=True, help_text="Included; today by default.")

    class Meta:
        model = Amendment
        read_only_fields = [
            *("subject_name", "checks_due_before", "checks_due_after", "score_before"),
            *("score_after", "recorded_by", "recorded_by_name"),
        ]
        fields = [*STAMPS, "subject_id", "start_date", "end_date", "reason", *read_only_fields]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        today = plan.today()
        for name in ("start_date", "end_date"):
            if (attrs.get(name) or today) > today:
                raise serializers.ValidationError({name: _("It cannot be in the future.")})
        return attrs | {"span": period(attrs["start_date"], attrs.get("end_date") or today)}

    def create(self, validated_data: dict[str, Any]) -> Amendment:
        asked = {name: validated_data[name] for name in ("span", "reason", "subject_id")}
        return history.amend(self.context["access"], **asked)
