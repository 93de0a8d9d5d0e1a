"""Past readings and their corrections, a logger's upload, and non-conformities."""

from functools import cached_property, partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework.generics import get_object_or_404

from haccp import quotas
from haccp.access import Permission, company_write
from haccp.loggers.importer import import_file
from haccp.loggers.reader import Hints, read_logger
from haccp.models import ConservationPoint, NonConformity, Reading
from haccp.pages.base import Form, FormPage, SignedInPage, spend
from haccp.pages.forms import CorrectionForm
from haccp.pages.records import MAX_LISTED
from haccp.rules.temperatures import degrees
from haccp.serializers import daily
from haccp.services import non_conformities
from haccp.services.daily import correct_reading
from haccp.vocabularies import NonConformityStatus
from tenants.backoffice.writing import cleaned
from unpli.core.api.errors import as_refusal
from unpli.core.search import Fold


class ReadingsPage(SignedInPage):
    def get(self, request: HttpRequest) -> HttpResponse:
        typed = Reading.objects.filter(reading_import=None).select_related("conservation_point")
        return self.show("readings", readings=typed.order_by("-recorded_at")[:MAX_LISTED])


class CorrectionPage(FormPage):
    tab, permission = "today", Permission.RECORD_TEMPERATURES

    @cached_property
    def reading(self) -> Reading:
        return get_object_or_404(Reading.objects.all(), pk=self.kwargs["pk"])

    def get_form(self, data: Any) -> Form:
        return CorrectionForm(data)

    def get_context(self) -> dict[str, Any]:
        reading = self.reading
        return {
            "title": f"{reading.conservation_point}: {reading}",
            "hint": _("Taken on %s. The register keeps the old value and the reason.")
            % f"{timezone.localtime(reading.recorded_at):%d/%m/%Y, %H:%M}",
            "back": reverse("kitchen"),
        }

    def save(self, form: Any) -> str:
        asked = self.valid(daily.CorrectReadingSerializer, form.body).validated_data
        correct_reading(self.access, self.reading, **asked)
        return reverse("kitchen")


class LoggerForm(Form):
    point = forms.ModelChoiceField(
        ConservationPoint.objects.filter(is_active=True).order_by(Fold("name")), label=_("Point")
    )
    file = forms.FileField(label=_("The logger’s file"), help_text=_("CSV, text or a spreadsheet."))
    unit = forms.ChoiceField(
        label=_("Unit"),
        required=False,
        choices=[("", _("As in the file")), ("C", "°C"), ("F", "°F")],
    )
    month_first = forms.ChoiceField(
        label=_("Dates"),
        required=False,
        choices=[("", _("As in the file")), ("false", _("Day first")), ("true", _("Month first"))],
    )


class LoggerPage(SignedInPage):
    permission = Permission.RECORD_TEMPERATURES

    def get(self, request: HttpRequest) -> HttpResponse:
        return self.show("logger", form=LoggerForm())

    def post(self, request: HttpRequest) -> HttpResponse:
        form, context, refusal = LoggerForm(cleaned(request.POST), request.FILES), {}, None
        if form.is_valid():
            try:
                context = self._import(form, is_preview="import" not in request.POST)
            except Exception as error:
                refusal = form.refuse(error)
        return as_refusal(self.show("logger", form=form, **context), refusal)

    def _import(self, form: LoggerForm, is_preview: bool) -> dict[str, Any]:
        spend(quotas.IMPORTS, self.request, f"user {self.access.user.pk}")
        point, file = form.cleaned_data["point"], form.cleaned_data["file"]
        body = {name: value for name, value in form.body.items() if value} | {"dryRun": is_preview}
        upload = self.valid(daily.LoggerUploadSerializer, body)
        hints = upload.hints(point)
        report = upload.respond(partial(import_file, self.access, point.pk, hints)).data
        file.seek(0)
        summary = _summary(file.read(), hints, point) if is_preview else None
        # What concerns the whole file comes first, so that no run of bad lines can hide it.
        cautions = [each for each in report["warnings"] if not each["line"]]
        remarks = [*report["errors"], *(each for each in report["warnings"] if each["line"])]
        notes = {"cautions": cautions, "remarks": remarks}
        return {"report": report, "summary": summary, "is_preview": is_preview, **notes}


def _summary(data: bytes, hints: Hints, point: ConservationPoint) -> dict[str, Any] | None:
    """What a person can check at a glance: are these the right days, and the right degrees?"""
    found, _report = read_logger(data, timezone.get_default_timezone(), hints)
    if not found:
        return None
    moments, values = [e.recorded_at for e in found], [e.temperature for e in found]
    limits = point.limits
    return {
        "first": min(moments),
        "last": max(moments),
        "range": f"{degrees(min(values))} … {degrees(max(values))} °C",
        "bad": sum(value not in limits for value in values),
    }


class NonConformitiesPage(SignedInPage):
    tab = "faults"

    def get(self, request: HttpRequest) -> HttpResponse:
        found = NonConformity.objects.select_related("conservation_point").order_by("-started_at")
        closed = {"status": NonConformityStatus.APPROVED}
        listed = [*found.exclude(**closed)[:MAX_LISTED], *found.filter(**closed)[:20]]
        return self.show("non_conformities", non_conformities=listed)

    def post(self, request: HttpRequest) -> HttpResponse:
        self.require(Permission.MANAGE_NON_CONFORMITIES)
        form = cleaned(request.POST).dict()
        with company_write():
            found = get_object_or_404(NonConformity.objects.all(), pk=form.get("action"))
            if "approve" in form:
                non_conformities.review(found, self.access, True, "")
            elif "reason" in form:
                asked = self.valid(daily.RejectSerializer, form).validated_data
                non_conformities.review(found, self.access, False, **asked)
            else:
                asked = self.valid(daily.CorrectiveActionSerializer, form).validated_data
                non_conformities.resolve(found, self.access, **asked)
        messages.success(request, f"{found} · {found.get_status_display()}")
        return redirect(request.path)
