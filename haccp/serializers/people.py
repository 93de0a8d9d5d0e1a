"""Departments, staff and invites."""

from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import serializers

from haccp.errors import Forbidden
from haccp.models import Department, StaffMember
from haccp.rules.certificates import CertificateStatus, certificate_status
from haccp.serializers import fields
from haccp.serializers.base import STAMPS, CompanyOwnedSerializer, Serializer
from haccp.services import invites
from haccp.vocabularies import StaffCategory, StaffRole


class StaffSerializer(CompanyOwnedSerializer):
    known_by = ("email",)

    email = fields.EmailField()
    phone = fields.phone()
    role = fields.WordField(StaffRole)
    categories = fields.WordsField(StaffCategory)
    department_id = fields.ReferenceField(Department, "department", allow_null=True)
    haccp_expiry = fields.DayField(allow_null=True)
    user_id = serializers.UUIDField(source="user.uuid", read_only=True, allow_null=True)
    certificate_status = serializers.SerializerMethodField("get_certificate_status")

    class Meta:
        model = StaffMember
        fields = [
            *STAMPS,
            *("first_name", "last_name", "email", "phone", "role", "categories", "department_id"),
            *("haccp_expiry", "certificate_status", "notes", "is_active", "user_id"),
            "invite_expires_at",
        ]

    def get_certificate_status(self, member: StaffMember) -> CertificateStatus:
        return certificate_status(member.haccp_expiry, timezone.localdate())

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        roles = (attrs.get("role"), getattr(self.instance, "role", None))
        if StaffRole.ADMIN in roles and self.context["access"].role != StaffRole.ADMIN:
            raise Forbidden(_("Only an administrator may appoint or change an administrator."))
        self._check_nulls(attrs)
        self._check_expiry(attrs.get("haccp_expiry"))
        self.require_unique(attrs, "email")
        if self.instance and self.resulting(attrs, "email") != self.instance.email:
            if self.instance.user_id:
                raise serializers.ValidationError(
                    {"email": _("It cannot change once the person has joined.")}
                )
            attrs["invite_expires_at"] = None
        return attrs

    def _check_nulls(self, attrs: dict[str, Any]) -> None:
        """A registrant starts with no department or certificate; nobody else may lack them."""
        for key, name in (("department_id", "department"), ("haccp_expiry", "haccp_expiry")):
            if self.resulting(attrs, name) is None and getattr(self.instance, name, True):
                raise serializers.ValidationError({key: self.error_messages["required"]})

    def _check_expiry(self, expiry: date | None) -> None:
        is_new = expiry != getattr(self.instance, "haccp_expiry", None)
        if expiry and is_new and expiry <= timezone.localdate():
            raise serializers.ValidationError(
                {"haccp_expiry": _("The certificate must expire in the future.")}
            )


class InviteStaffSerializer(StaffSerializer):
    """A new member, or one who has left or let their invite run out."""

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        known = StaffMember.objects.filter(email=attrs["email"]).first()
        if known and not (known.is_active and (known.user_id or invites.pending(known))):
            self.instance = known
        return super().validate(attrs) | {"is_active": True, "user": None}


class InviteSerializer(Serializer):
    email = serializers.EmailField()
    token = serializers.CharField()
    expires_at = serializers.DateTimeField()


class DepartmentSerializer(CompanyOwnedSerializer):
    name = serializers.CharField(min_length=2, max_length=50)
    manager_id = fields.ReferenceField(StaffMember, "manager", active=True, required=False)

    class Meta:
        model = Department
        fields = [*STAMPS, "name", "description", "manager_id", "is_active"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        self.require_unique(attrs, "name")
        return attrs


class StaffedDepartmentSerializer(DepartmentSerializer):
    staff = StaffSerializer(
        source="active_staff", many=True, required=False, help_text="With `includeStaff`."
    )

    class Meta:
        model = Department
        fields = [*DepartmentSerializer.Meta.fields, "staff"]
