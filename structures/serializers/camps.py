"""Camps, with their members, candidates and tasks."""

from contextlib import suppress
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from rest_framework import serializers

from structures import pricing
from structures.models import Camp, Candidate, Member, Structure, Task
from structures.serializers.auth import PersonSerializer
from structures.serializers.base import HeadCountField, ModelSerializer, RowIdField, UtcField
from structures.services.errors import Refused
from structures.services.structures import find_structure
from tenants.models import User


class ParticipantsSerializer(serializers.Serializer):
    lc = HeadCountField(default=0)
    eg = HeadCountField(default=0)
    rs = HeadCountField(default=0)
    leaders = HeadCountField(default=0)

    def validate(self, attrs: dict[str, int]) -> dict[str, int]:
        return dict.fromkeys(pricing.GROUPS, 0) | attrs  # A PATCH replaces all four too.


class CampSerializer(ModelSerializer):
    participants = ParticipantsSerializer(source="*", required=False)

    class Meta:
        model = Camp
        fields = [
            *("id", "slug", "title", "branch", "start_date", "end_date", "participants"),
            *("budget_total", "status", "notes", "created_at", "updated_at"),
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        Camp(**attrs).clean()
        if self.instance and attrs.get("start_date", self.instance.start_date) > attrs.get(
            "end_date", self.instance.end_date
        ):
            raise Refused("end_date cannot be earlier than start_date")
        if self.instance and attrs.keys() & {"start_date", "end_date"}:
            vars(changed := copy(self.instance)).update(attrs)
            changed.clean()
        return attrs


class CampPageSerializer(serializers.Serializer):
    items = CampSerializer(many=True)
    total = serializers.IntegerField()
    page = serializers.IntegerField()
    page_size = serializers.IntegerField()


class CampMemberSerializer(ModelSerializer):
    event_id = serializers.IntegerField(source="camp_id", read_only=True)
    role = serializers.ChoiceField(Member.Role.values)
    user = PersonSerializer(read_only=True)

    class Meta:
        model = Member
        fields = ["id", "event_id", "role", "user"]


class NewCampMemberSerializer(serializers.Serializer):
    email = serializers.EmailField(max_length=254)
    role = serializers.ChoiceField(Member.Role.values, default="viewer")


class AssigneeField(serializers.CharField):
    """A member of the view's camp, by their user id."""

    def run_validation(self, data: Any = serializers.empty) -> User | None:
        if not (uuid := super().run_validation(data)):
            return None
        with suppress(ValidationError):  # What is no UUID is no member's.
            if member := self.context["view"].camp.members.filter(user__uuid=uuid).first():
                return member.user
        raise Refused("Assigned user must be a member of the event")

    def to_representation(self, value: Any) -> str:
        return str(value.uuid)


class AssignableSerializer(ModelSerializer):
    event_id = serializers.IntegerField(source="camp_id", read_only=True)
    assigned_user_id = AssigneeField(
        source="assignee", required=False, allow_null=True, allow_blank=True
    )
    assigned_user_name = serializers.CharField(
        source="assignee.name", read_only=True, allow_null=True
    )


class CandidateStructureSerializer(ModelSerializer):
    class Meta:
        model = Structure
        fields = ["id", "name", "slug", "province"]


class CandidateSerializer(AssignableSerializer):
    structure_id = serializers.IntegerField(read_only=True)
    last_update = UtcField(source="updated_at", read_only=True)
    structure = CandidateStructureSerializer(read_only=True)

    class Meta:
        model = Candidate
        fields = [
            *("id", "event_id", "structure_id", "status", "assigned_user", "assigned_user_id"),
            *("assigned_user_name", "last_update", "structure"),
        ]


class NewCandidateSerializer(AssignableSerializer):
    structure_id = RowIdField(required=False, allow_null=True)
    structure_slug = serializers.CharField(required=False, allow_null=True, max_length=255)

    class Meta:
        model = Candidate
        fields = ["structure_id", "structure_slug", "assigned_user", "assigned_user_id"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        pk, slug = attrs.pop("structure_id", None), attrs.pop("structure_slug", None)
        if (pk is None) == (slug is None):
            raise serializers.ValidationError("Send either structure_id or structure_slug.")
        structure = find_structure(slug=slug.lower()) if slug else find_structure(pk=pk)
        if self.context["view"].camp.candidates.filter(structure=structure).exists():
            raise Refused("Structure already added to the event")
        return attrs | {"structure": structure}


class ContactTaskSerializer(AssignableSerializer):
    structure_id = RowIdField(required=False, allow_null=True)

    class Meta:
        model = Task
        fields = [
            *("id", "event_id", "structure_id", "assigned_user", "assigned_user_id"),
            *("assigned_user_name", "status", "outcome", "notes", "updated_at"),
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("structure_id") is not None:
            find_structure(pk=attrs["structure_id"])
        return attrs


class ExpandedCampSerializer(CampSerializer):
    candidates = CandidateSerializer(many=True, required=False)
    tasks = ContactTaskSerializer(many=True, required=False)

    class Meta:
        model = Camp
        fields = [*CampSerializer.Meta.fields, "candidates", "tasks"]


class CampSummarySerializer(serializers.Serializer):
    status_counts = serializers.DictField(child=serializers.IntegerField())
    has_conflicts = serializers.BooleanField()


class BookingSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    event_id = serializers.IntegerField(source="camp_id")
    title = serializers.CharField(source="camp.title")
    start_date = serializers.DateField(source="camp.start_date")
    end_date = serializers.DateField(source="camp.end_date")
