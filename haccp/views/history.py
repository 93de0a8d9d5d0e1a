"""The calendar, and amendments to the past."""

from typing import Any

from rest_framework.request import Request
from rest_framework.response import Response

from haccp.access import Permission
from haccp.models import Amendment, WorkingYear
from haccp.serializers.base import many, one, texts
from haccp.serializers.company import WorkingYearSerializer, calendar_warnings
from haccp.serializers.history import AmendmentSerializer
from haccp.views import organisation, oversight
from haccp.views.records import WRITE_FLAGS, CrudViewSet, ReadViewSet, window


class WorkingYearViewSet(CrudViewSet):
    """Working years and festivals. A change applies from today on."""

    schema_tag = organisation.TAG
    queryset = WorkingYear.objects.order_by("fiscal_year_start", "pk")
    serializer_class = WorkingYearSerializer
    answers_one = one("calendar", serializer_class, warnings=texts())
    answers_many = many("calendars", serializer_class, *WRITE_FLAGS)

    def answer_with(self, row: Any, **values: Any) -> Response:
        return super().answer_with(row, warnings=calendar_warnings(row))


class AmendmentViewSet(ReadViewSet):
    schema_tag = oversight.TAG
    queryset = Amendment.objects.order_by("-created_at", "pk")
    serializer_class = AmendmentSerializer
    window_class = window(100)
    read_permission = Permission.VIEW_AUDIT
    answers_one = one("amendment", serializer_class)
    answers_many = many("amendments", serializer_class)

    def create(self, request: Request) -> Response:
        """Have some past days judged by the present calendar, point, task or person."""
        return self.save(None)
