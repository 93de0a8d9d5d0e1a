"""A resource from and to a file."""

from contextlib import nullcontext
from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.filters import AreaQuery
from catalog.serializers.base import origin_of
from catalog.transfer import export_rows, import_file
from catalog.views.base import CatalogViewSet
from tenants.scoping import scope
from tenants.serializers.base import DomainField
from unpli.core.api.query import QuerySerializer
from unpli.core.tables import api


class CatalogUploadSerializer(api.UploadSerializer):
    domain_id = DomainField()


class ExportQuery(QuerySerializer):
    format = serializers.ChoiceField(list(api.CONTENT_TYPES), help_text="`csv` if left out.")


class TableViewSet(CatalogViewSet):
    @extend_schema(request=CatalogUploadSerializer, responses=api.ImportReportSerializer)
    @action(
        ["post"], False, "import", "import", parser_classes=[MultiPartParser], batches_writes=False
    )
    def import_file(self, request: Request) -> Response:
        """Create and update records from a file. Repeating it changes nothing."""
        upload = CatalogUploadSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        domain = upload.validated_data.get("domain")
        with scope(domain.tenant_id, domain) if domain else nullcontext():
            return upload.respond(
                lambda file, options: import_file(self.resource.name, file, options, file.name)
            )

    @extend_schema(
        parameters=[ExportQuery, AreaQuery],
        filters=True,
        responses={(200, content_type): bytes for content_type in api.CONTENT_TYPES.values()},
    )
    @action(["get"], False, content_negotiation_class=api.DownloadNegotiation)
    def export(self, request: Request) -> HttpResponse:
        """The records that the list's filters find, as a table that imports back."""
        file_format = ExportQuery.parse(request).get("format", "csv")
        records: Any = self.filter_queryset(self.get_queryset())
        rows = export_rows(self.resource.name, records, origin_of(request))
        return api.download(self.resource.name, file_format, rows)
