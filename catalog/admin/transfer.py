"""Importing and exporting content."""

from typing import Any

from django.contrib.admin.options import IncorrectLookupParameters
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.urls import re_path
from django.utils.translation import gettext_lazy as _

from catalog.admin.base import RecordAdmin
from catalog.resources import BY_MODEL
from catalog.serializers.base import origin_of
from catalog.transfer import export_rows, import_file, importable_fields
from catalog.transfer.template import template_of
from tenants.backoffice.importing import Importable
from unpli.core.tables import Report
from unpli.core.tables.api import download
from unpli.core.tables.importing import ImportOptions

OTHER_FILES = {"events": _("A calendar (.ics) will do too.")} | dict.fromkeys(
    ("routes", "venues"), _("A GPX, KML or GeoJSON file will do too.")
)


class Transferable(Importable, RecordAdmin):
    change_list_template = "catalog/office/change_list.html"

    @property
    def resource_name(self) -> str:
        return BY_MODEL[self.model].name

    def get_urls(self) -> list[Any]:
        wrap = self.admin_site.admin_view
        export = r"^export\.(?P<file_format>csv|xlsx)$"
        return [
            re_path(export, wrap(self.export_view), name=self.url_name("export")),
            *super().get_urls(),
        ]

    def export_view(self, request: Any, file_format: str) -> HttpResponse:
        """What the list shows under the same query, on all its pages."""
        if not self.has_view_permission(request):
            raise PermissionDenied
        try:
            records = self.get_changelist_instance(request).queryset
        except IncorrectLookupParameters:
            raise Http404 from None
        rows = export_rows(self.resource_name, records, origin_of(request))
        return download(self.resource_name, file_format, rows)

    @property
    def import_hint(self) -> Any:
        return OTHER_FILES.get(self.resource_name, "")

    def importable_fields(self) -> dict[str, Any]:
        return importable_fields(self.resource_name)

    def empty_sheet(self) -> bytes:
        return template_of(self.resource_name)

    def run_import(self, request: Any, file: Any, options: ImportOptions) -> Report:
        return import_file(self.resource_name, file, options, file.name)
