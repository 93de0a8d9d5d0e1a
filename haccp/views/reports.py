"""The compliance report, the register, and GraphQL."""

from django.http import HttpResponse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from haccp.access import Permission
from haccp.register.output import register_response
from haccp.serializers import reports
from haccp.serializers.base import Serializer, shape
from haccp.services.compliance import Report
from haccp.views.base import CompanyView
from haccp.views.oversight import TAG
from unpli.core.tables.api import CONTENT_TYPES


class ComplianceView(CompanyView):
    schema_tag = TAG
    query_class = reports.PeriodQuerySerializer
    answer_class = reports.ComplianceSerializer
    read_permission = Permission.VIEW_AUDIT

    def get(self, request: Request) -> Response:
        """The share of the checks due in a period that were done and in range, or corrected."""
        return self.answer(
            report=Report(self.query()["span"]).as_dict(),
            generated_at=timezone.now(),
            generated_by=self.access.user.uuid,
        )


class RegisterView(CompanyView):
    schema_tag = TAG
    query_class = reports.RegisterQuerySerializer
    read_permission = Permission.EXPORT_DATA

    @extend_schema(
        responses={
            (200, "text/html"): OpenApiTypes.STR,
            (200, CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY,
        }
    )
    def get(self, request: Request) -> HttpResponse:
        """The register that an inspector asks for, as a page to print or as a workbook."""
        return register_response(self.access, self.query())


class GraphQLRequestSerializer(Serializer):
    query = serializers.CharField(max_length=20_000)
    variables = serializers.DictField(default=None, allow_null=True)
    operation_name = serializers.CharField(default=None, allow_null=True)


class GraphQLView(CompanyView):
    schema_tag = "HACCP: GraphQL"
    serializer_class = GraphQLRequestSerializer
    answer_class = shape(
        "GraphQLAnswer",
        data=serializers.DictField(allow_null=True),
        errors=serializers.ListField(child=serializers.DictField(), required=False),
    )
    write_permission = Permission.READ  # A query comes by POST, and writes nothing.
    batches_writes = False

    def post(self, request: Request) -> Response:
        """Query the company's data. There are no mutations; introspection gives the schema."""
        # Imported on first use: building the schema would slow the start of every command.
        from haccp.graphql.schema import execute

        return self.answer(**execute(self.access, request, **self.validated()))
