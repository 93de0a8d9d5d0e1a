"""Structures from and to a spreadsheet."""

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from structures import filters
from structures.serializers.queries import StructureExportQuery
from structures.tables.importer import import_structures
from structures.tables.layout import table_of
from structures.views.structures import TENANT, CatalogueView
from unpli.core.tables.api import CONTENT_TYPES, ImportReportSerializer, UploadSerializer, download


class ImportView(CatalogueView):
    serializer_class = UploadSerializer
    parser_classes = [MultiPartParser]
    batches_writes = False

    @extend_schema(responses=ImportReportSerializer)
    def post(self, request: Request) -> Response:
        """Create and update structures from a table. Repeating it changes nothing."""
        upload = UploadSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        return upload.respond(import_structures)


class ExportView(CatalogueView):
    @extend_schema(
        parameters=[StructureExportQuery, TENANT],
        responses={(200, content_type): bytes for content_type in CONTENT_TYPES.values()},
    )
    def get(self, request: Request) -> HttpResponse:
        """The structures that the search's filters find, as a table that imports back."""
        query = self.query(StructureExportQuery)
        found = filters.with_details(filters.search(query)).iterator(2000)
        return download("structures", query["format"], table_of(found))
