"""The answers of `/onboarding/*`, and its requests as the API reference shows them."""

from typing import Any

from rest_framework import serializers

from haccp import onboarding
from haccp.serializers.auth import CompanyBriefSerializer
from haccp.serializers.base import Saved, Serializer, Success, shape, texts
from haccp.serializers.company import BusinessInfoSerializer, CalendarSerializer
from haccp.serializers.people import InviteSerializer


class ProgressSerializer(Serializer):
    current_step = serializers.IntegerField()
    completed_steps = serializers.ListField(child=serializers.IntegerField())
    total_steps = serializers.IntegerField()
    progress_percentage = serializers.IntegerField()
    can_proceed = serializers.BooleanField(help_text="Whether the caller may send a step.")
    next_step = serializers.IntegerField(required=False, help_text="The first one not yet sent.")
    validation_errors = serializers.DictField(child=serializers.CharField(), default=dict)


class StepDone(Saved):
    can_proceed = serializers.BooleanField(read_only=True, default=True)


def _lists(number: int) -> dict[str, Any]:
    return {key: rows.serializer(many=True) for key, rows in onboarding.STEPS[number].lists.items()}


def _answer(number: int, **extra: Any) -> Any:
    if number + 1 in onboarding.STEPS:
        extra["next_step"] = serializers.IntegerField(read_only=True, default=number + 1)
    return shape(f"Step{number}Answer", StepDone, **_lists(number), **extra)


_EXTRAS: dict[int, dict[str, Any]] = {
    onboarding.BUSINESS_INFO: {"data": BusinessInfoSerializer()},
    onboarding.STAFF: {"invite_tokens": InviteSerializer(many=True)},
    onboarding.CONSERVATION: {"warnings": texts()},
    onboarding.CALENDAR: {
        "calendar_settings": CalendarSerializer(),
        "warnings": texts(),
        "onboarding_complete": serializers.BooleanField(read_only=True, default=True),
    },
}
ANSWERS = {number: _answer(number, **_EXTRAS.get(number, {})) for number in onboarding.STEPS}
REQUESTS = {number: shape(f"Step{number}", **_lists(number)) for number in onboarding.STEPS} | {
    onboarding.BUSINESS_INFO: BusinessInfoSerializer,
    onboarding.CALENDAR: CalendarSerializer,
}

AllSteps = shape(
    "AllSteps", **{step.name: REQUESTS[number]() for number, step in onboarding.STEPS.items()}
)
Complete = shape("Complete", all_steps_data=AllSteps())


class SetUpCompanySerializer(CompanyBriefSerializer):
    completed_at = serializers.DateTimeField()


class SetUpSummarySerializer(Serializer):
    departments = serializers.IntegerField()
    staff = serializers.IntegerField()
    conservation_points = serializers.IntegerField()
    tasks = serializers.IntegerField()
    products = serializers.IntegerField()


class CompletedSerializer(Success):
    company = SetUpCompanySerializer()
    summary = SetUpSummarySerializer()
    next_steps = texts()
    invite_tokens = InviteSerializer(many=True)
    warnings = texts()
