"""Security events and the audit log."""

from collections import Counter
from typing import Any

from django.db.models import Count, QuerySet
from django.utils import timezone
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from haccp import filters
from haccp.access import Permission
from haccp.models import SecurityEvent
from haccp.serializers import oversight
from haccp.serializers.base import many, one
from haccp.serializers.fields import WordField
from haccp.services import security
from haccp.views.records import ListViewSet, window
from haccp.vocabularies import Severity
from tenants.models import AuditEntry

TAG = "HACCP: audit and security"


class SecurityEventViewSet(ListViewSet):
    schema_tag = TAG
    queryset = SecurityEvent.objects.order_by("-created_at", "pk")
    serializer_class = oversight.ResolveEventSerializer
    filterset_class = filters.SecurityEventFilter
    window_class = window(50)
    read_permission = write_permission = Permission.MANAGE_SECURITY
    answers_one = one(
        "event", oversight.SecurityEventSerializer, resolved_at=serializers.DateTimeField()
    )
    answers_many = many(
        "events",
        oversight.SecurityEventSerializer,
        threat_level=WordField(Severity),
        last_check=serializers.DateTimeField(),
    )

    def about(self, rows: QuerySet) -> dict[str, Any]:
        level = {"threat_level": security.threat_level(), "last_check": timezone.now()}
        return super().about(rows) | level

    @action(["post"], detail=True)
    def resolve(self, request: Request, pk: str) -> Response:
        """Close an event, saying how."""
        event = self.get_object()
        security.resolve(event, self.access, **self.validated())
        return self.answer_with(event, resolved_at=event.resolved_at)


class AuditLogViewSet(ListViewSet):
    """Every change to the company's records, newest first. The summary covers all that match."""

    schema_tag = TAG
    queryset = AuditEntry.objects.order_by("-created_at", "-id")
    filterset_class = filters.AuditLogFilter
    window_class = window(100)
    read_permission = Permission.VIEW_AUDIT
    answers_many = many(
        "logs",
        oversight.AuditLogSerializer,
        date_range=oversight.DateRangeSerializer(),
        summary=oversight.AuditSummarySerializer(),
    )

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        # The trail is the tenant's, so the scope alone does not confine it to the company.
        return super().filter_queryset(queryset.filter(company_id=self.company.id))

    def about(self, rows: QuerySet) -> dict[str, Any]:
        by_type, by_user = Counter[str](), Counter[str]()
        groups = rows.order_by().values_list("user_uuid", "action").annotate(count=Count("*"))
        for user, kind, count in groups:
            by_type[kind] += count
            by_user[str(user or "system")] += count
        asked = filters.AuditLogFilter(self.request.query_params, rows).period()
        return {
            "total_count": by_type.total(),
            "date_range": {
                "start": asked[0] or self.company.created_at,
                "end": asked[1] or timezone.now(),
            },
            "summary": {
                "total_actions": by_type.total(),
                "actions_by_type": by_type,
                "actions_by_user": by_user,
            },
        }
