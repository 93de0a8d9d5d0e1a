"""What every import and export route shares: the upload, the report and the download."""

from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from rest_framework import serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.response import Response

from unpli.core.tables.importing import ImportOptions, parse_override
from unpli.core.tables.report import FileRefused, Report, in_order
from unpli.core.tables.writer import Rows, write_csv, write_xlsx

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class UploadSerializer(serializers.Serializer):
    file = serializers.FileField()
    dry_run = serializers.BooleanField(default=False, help_text="Report, and write nothing.")
    strict = serializers.BooleanField(
        default=False, help_text="Write nothing if any row has an error."
    )
    map = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="`COLUMN=field`, or `COLUMN=` to ignore a column; may be repeated.",
    )

    def validate_map(self, overrides: list[str]) -> dict[str, str | None]:
        try:
            return dict(map(parse_override, overrides))
        except ArgumentTypeError as error:
            raise serializers.ValidationError(str(error)) from None

    @property
    def options(self) -> ImportOptions:
        data = self.validated_data
        return ImportOptions(data["dry_run"], data["strict"], data.get("map", {}))

    def respond(self, run_import: Callable[[Any, ImportOptions], Report]) -> Response:
        """The report; a refused file, or a strict import with errors, is an error of `file`."""
        try:
            report = run_import(self.validated_data["file"], self.options)
        except FileRefused as refusal:
            raise serializers.ValidationError({"file": str(refusal)}) from refusal
        if self.options.strict and report.errors:
            by_line: Any = {error.line: str(error) for error in in_order(report.errors)}
            raise serializers.ValidationError({"file": by_line})
        return Response(report.as_dict())


class ImportMessageSerializer(serializers.Serializer):
    line = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    message = serializers.CharField()


class ImportPreviewSerializer(serializers.Serializer):
    line = serializers.IntegerField()
    name = serializers.CharField()
    dates = serializers.CharField(help_text="In words, for a person to check.")
    note = serializers.CharField(
        allow_blank=True, help_text="Its status unless published, or that its dates are doubtful."
    )


class ImportReportSerializer(serializers.Serializer):
    """The shape of `Report.as_dict()`."""

    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    skipped = serializers.IntegerField()
    columns = serializers.DictField(child=serializers.CharField(allow_null=True))
    unused = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField()),
        help_text="Each column that has content and was not read, with a few of its cells.",
    )
    warnings = ImportMessageSerializer(many=True)
    preview = ImportPreviewSerializer(
        many=True, required=False, help_text="For events alone: the first ten, as understood."
    )

    def get_fields(self) -> dict[str, Any]:
        # Declared in the class, this field would hide the serializer's own `errors`.
        return super().get_fields() | {"errors": ImportMessageSerializer(many=True)}


class DownloadNegotiation(DefaultContentNegotiation):
    """Leaves `?format=` to the view, and answers errors with the view's first renderer."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


def download(name: str, file_format: str, rows: Rows) -> HttpResponse:
    """A table as `name.csv` or `name.xlsx`. The first row is the header."""
    content = write_csv(rows) if file_format == "csv" else write_xlsx({name: rows})
    return attachment(f"{name}.{file_format}", CONTENT_TYPES[file_format], content)


def attachment(filename: str, content_type: str, content: bytes) -> HttpResponse:
    disposition = content_disposition_header(True, filename)
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})
