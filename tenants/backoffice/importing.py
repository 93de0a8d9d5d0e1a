"""The import page. The file stays in the browser, which sends it again with each correction."""

from dataclasses import replace
from typing import IO, Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.template.response import TemplateResponse
from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tenants.backoffice.base import ScopedAdmin
from tenants.backoffice.domains import DomainSelect
from tenants.backoffice.uploads import Upload
from tenants.backoffice.writing import REFUSALS, reasons_for
from tenants.models import Domain
from tenants.scoping import current_scope, entered
from unpli.core.tables import FileRefused, Report
from unpli.core.tables.api import CONTENT_TYPES, attachment
from unpli.core.tables.importing import ImportOptions
from unpli.core.tables.report import in_order

SHOWN_MESSAGES = 100


class ImportForm(forms.Form):
    file = forms.FileField(label=_("File"), widget=Upload)
    domain = forms.ModelChoiceField(
        Domain.objects.all(),
        label=_("Pro Loco"),
        empty_label=_("None: shared by all"),
        required=False,
        widget=DomainSelect,
    )

    def __init__(self, *args: Any, has_domains: bool = True) -> None:
        super().__init__(*args)
        if current_scope().domain_id or not has_domains:
            del self.fields["domain"]

    def corrections(self) -> dict[str, str | None]:
        """The columns that the person reads otherwise than the importer did."""
        data: Any = self.data
        columns = zip(*map(data.getlist, ("heading", "guess", "field")), strict=False)
        return {heading: field or None for heading, guess, field in columns if field != guess}


class Importable(ScopedAdmin):
    change_list_template = "office/importable_list.html"

    @property
    def import_hint(self) -> Any:
        """What else the page should say about the file."""
        return ""

    def importable_fields(self) -> dict[str, Any]:
        """The label of each field that a column can be read as."""
        raise NotImplementedError

    def empty_sheet(self) -> bytes:
        raise NotImplementedError

    def run_import(self, request: Any, file: IO[bytes], options: ImportOptions) -> Report:
        raise NotImplementedError

    def get_urls(self) -> list[Any]:
        wrap = self.admin_site.admin_view
        return [
            path("import/", wrap(self.import_view), name=self.url_name("import")),
            path("template.xlsx", wrap(self.template_view), name=self.url_name("template")),
            *super().get_urls(),
        ]

    def template_view(self, request: Any) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        name = f"{self.opts.verbose_name_plural}.xlsx"
        return attachment(name, CONTENT_TYPES["xlsx"], self.empty_sheet())

    def import_view(self, request: Any) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        if request.method == "POST":
            context = self._outcome(request) | {"opts": self.opts}
            return TemplateResponse(request, "office/import_outcome.html", context)
        context = {
            "title": gettext("Import: %s") % self.opts.verbose_name_plural,
            "opts": self.opts,
            "form": self._import_form(),
            "media": self.media,
            "hint": self.import_hint,
        }
        context |= self.admin_site.each_context(request)
        return TemplateResponse(request, "office/import.html", context)

    import_view.batches_writes = False  # type: ignore[attr-defined]

    def _import_form(self, *posted: Any) -> ImportForm:
        return ImportForm(*posted, has_domains="domain" in self.model.owner_columns)

    def _outcome(self, request: Any) -> dict[str, Any]:
        form = self._import_form(request.POST, request.FILES)
        if not form.is_valid():
            return {"refusals": [text for errors in form.errors.values() for text in errors]}
        scope, upload = current_scope(), form.cleaned_data["file"]
        if domain := form.cleaned_data.get("domain"):
            scope = replace(scope, domain=domain.pk)
        options = ImportOptions("commit" not in request.POST, overrides=form.corrections())
        try:
            with entered(scope):
                report = self.run_import(request, upload, options)
        except FileRefused as refusal:
            return {"refusals": [str(refusal)], **self._columns(refusal, request.POST)}
        except REFUSALS as error:
            return {"refusals": reasons_for(error)}
        return self._columns(report, request.POST) | {
            "report": report,
            "errors": in_order(report.errors, SHOWN_MESSAGES),
            "warnings": in_order(report.warnings, SHOWN_MESSAGES),
        }

    def _columns(self, found: Any, posted: Any) -> dict[str, Any]:
        """How each column was read: from a report, a refusal that knows, or else the last page."""
        headings, samples = posted.getlist("heading"), getattr(found, "samples", {})
        guesses = dict(zip(headings, posted.getlist("guess"), strict=False))
        chosen = dict(zip(headings, posted.getlist("field"), strict=False))
        columns = []
        for heading, field in (getattr(found, "columns", None) or chosen).items():
            is_corrected = chosen.get(heading) != guesses.get(heading)
            columns.append(
                {
                    "heading": heading,
                    "samples": samples.get(heading, ()),
                    "field": chosen[heading] if is_corrected else field or "",
                    "guess": guesses[heading] if is_corrected else field or "",
                }
            )
        fields = sorted(self.importable_fields().items(), key=lambda each: str(each[1]))
        return {"columns": columns, "fields": fields}
