"""Security events and the audit log."""

from typing import Any

from rest_framework import serializers

from haccp.errors import camel
from haccp.models import SecurityEvent
from haccp.models.company import TABLE_PREFIX
from haccp.serializers import fields
from haccp.serializers.base import STAMPS, CompanyOwnedSerializer, Serializer
from tenants.models import AuditEntry


class SecurityEventSerializer(CompanyOwnedSerializer):
    description = serializers.CharField(source="get_type_display")
    user_id = serializers.UUIDField(source="user_uuid")
    resolved = serializers.BooleanField()

    class Meta:
        model = SecurityEvent
        fields = [
            *STAMPS,
            *("type", "severity", "description", "user_id", "email", "ip_address", "path"),
            *("resolved", "resolved_at", "resolved_by", "resolution", "action_taken"),
        ]


class ResolveEventSerializer(Serializer):
    resolution = serializers.CharField(max_length=2000)
    action_taken = fields.optional_text()


class RowField(serializers.DictField):
    def to_representation(self, value: dict[str, Any]) -> dict[str, Any]:
        return {camel(column): each for column, each in value.items() if column != "tenant_id"}


def table_name(entry: AuditEntry) -> str:
    return entry.table.removeprefix(TABLE_PREFIX)


class AuditLogSerializer(Serializer):
    id = serializers.CharField()
    table_name = serializers.SerializerMethodField("get_table_name")
    record_id = serializers.CharField()
    action = serializers.CharField()
    old_data = RowField(source="before", allow_null=True)
    new_data = RowField(source="after", allow_null=True)
    user_id = serializers.UUIDField(source="user_uuid", allow_null=True)
    user_email = serializers.CharField()
    ip_address = serializers.CharField(source="address", allow_null=True)
    created_at = serializers.DateTimeField()

    def get_table_name(self, entry: AuditEntry) -> str:
        return table_name(entry)


class DateRangeSerializer(Serializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()


class AuditSummarySerializer(Serializer):
    total_actions = serializers.IntegerField()
    actions_by_type = serializers.DictField(child=serializers.IntegerField())
    actions_by_user = serializers.DictField(
        child=serializers.IntegerField(), help_text="By user id; `system` for nobody's."
    )
