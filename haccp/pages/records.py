"""A list and a form for each kind of record: points, tasks, staff, the calendar and lots."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db.models import Model
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from rest_framework.generics import get_object_or_404

from haccp import quotas
from haccp.access import Permission, company_write
from haccp.errors import camel
from haccp.models import (
    Amendment,
    Department,
    Product,
    ProductCategory,
    StaffMember,
)
from haccp.pages import forms
from haccp.pages.base import Form, FormPage, SignedInPage
from haccp.serializers.company import calendar_warnings
from haccp.serializers.history import AmendmentSerializer
from haccp.serializers.people import InviteStaffSerializer
from haccp.serializers.plan import point_warnings
from haccp.services import history, invites, menus
from haccp.services.organisation import retire
from haccp.views import daily, inventory, organisation
from haccp.views.history import WorkingYearViewSet
from unpli.core.text import clean

MAX_LISTED = 200


@dataclass(frozen=True)
class Kind:
    """The API's `viewset` gives its rows, its serializer and the permission to write."""

    slug: str
    viewset: Any
    form: type[Form]
    title: Any
    adding: Any
    #: What the list says under a row's name.
    details: Callable[[Any], list[Any]]

    @property
    def url(self) -> str:
        return reverse(f"kitchen-{self.slug}")


def _member_details(member: StaffMember) -> list[Any]:
    expiry = member.haccp_expiry
    return [
        member.get_role_display(),
        _("certificate until %s") % f"{expiry:%d/%m/%Y}" if expiry else _("no certificate"),
        not member.user_id and _("has not joined yet"),
    ]


POINTS = Kind(
    *("punti", organisation.PointViewSet, forms.PointForm),
    *(_("Fridges and other points"), _("Add a point")),
    lambda point: [point.get_point_type_display(), point.limits],
)
TASKS = Kind(
    *("attivita", daily.TaskViewSet, forms.TaskForm, _("Tasks"), _("Add a task")),
    lambda task: [task.get_frequency_display(), task.get_role_display()],
)
STAFF = Kind(
    *("personale", organisation.StaffViewSet, forms.StaffForm, _("Staff"), _("Invite a person")),
    _member_details,
)
CALENDAR = Kind(
    *("calendario", WorkingYearViewSet, forms.CalendarForm, _("Calendar"), _("Add dates")),
    lambda year: [],
)
LOTS = Kind(
    *("merci", inventory.ProductViewSet, forms.LotForm, _("Goods and lots"), _("Add a lot")),
    lambda lot: [lot.lot, lot.supplier, lot.get_status_display(), lot.is_expired and _("Expired")],
)


class ListPage(SignedInPage):
    kind = POINTS

    def get(self, request: HttpRequest) -> HttpResponse:
        return self.show("records", **self.listing(self.kind.viewset.queryset.all()))

    def listing(self, rows: Any) -> dict[str, Any]:
        kind = self.kind
        may_edit = self.access.may(kind.viewset.write_permission)
        return {
            "kind": kind,
            "rows": [(row, list(filter(None, kind.details(row)))) for row in rows],
            "may_edit": may_edit,
            "may_add": self.access.may(Permission.INVITE_STAFF) if kind is STAFF else may_edit,
        }


class LotsPage(ListPage):
    kind, tab = LOTS, "lots"

    def get(self, request: HttpRequest) -> HttpResponse:
        words = clean(request.GET.get("q", "")).strip()
        searches = ({name: words} for name in ("lot", "supplier", "name") if words)
        found = {each.product.id: each for asked in searches for each in menus.recall(**asked)}
        latest = Product.objects.order_by("-received_date", "-created_at")[:MAX_LISTED]
        return self.show("lots", words=words, recalled=list(found.values()), **self.listing(latest))


class RecordPage(FormPage):
    """A new record or, with a `pk`, one to change or delete."""

    kind = POINTS

    @property
    def permission(self) -> Permission:  # type: ignore[override]
        return self.kind.viewset.write_permission

    @cached_property
    def row(self) -> Any:
        rows, pk = self.kind.viewset.queryset.all(), self.kwargs.get("pk")
        return pk and get_object_or_404(rows, pk=pk)

    def get_form(self, data: Any) -> Form:
        form = self.kind.form(data, initial=self.row and model_to_dict(self.row))
        if not self.row:
            form.fields.pop("is_active", None)
        return form

    def get_context(self) -> dict[str, Any]:
        is_plan = self.row and self.kind in (POINTS, TASKS, CALENDAR)
        return {
            "title": self.row or self.kind.adding,
            "back": self.kind.url,
            "may_delete": bool(self.row) and self.kind is not STAFF,
            "hint": is_plan and _("A change applies from today on."),
        }

    def post(self, request: HttpRequest, **path: str) -> HttpResponse:
        if not (self.row and "delete" in request.POST and self.get_context()["may_delete"]):
            return super().post(request)
        with company_write():
            name, erased = str(self.row), retire(self.row)
        message = _("Deleted: %s.") if erased else _("Deactivated, to keep its history: %s.")
        messages.success(request, message % name)
        return redirect(self.kind.url)

    def save(self, form: Any) -> str:
        serializer = self.valid(self.kind.viewset.serializer_class, self.body(form), self.row)
        self.saved = serializer.save()
        return self.kind.url

    def body(self, form: Form) -> dict[str, Any]:
        """The pages ask for no department or category: a record that lacks one gets the first."""
        body, model = form.body, self.kind.viewset.queryset.model
        for name in ("department_id", "category_id"):
            if hasattr(model, name) and not getattr(self.row, name, None):
                body[camel(name)] = _first(name).pk
        return body


class PlanPage(RecordPage):
    """A point or a working year, which may be saved with a warning."""

    def post(self, request: HttpRequest, **path: str) -> HttpResponse:
        response, saved = super().post(request), getattr(self, "saved", None)
        if saved:  # The calendar's warnings read its versions, so they wait for the batch to close.
            is_year = self.kind is CALENDAR
            for warning in calendar_warnings(saved) if is_year else point_warnings([saved]):
                messages.warning(request, warning)
        return response


def _first(link: str) -> Model:
    if link == "department_id":
        departments = Department.objects.order_by("-is_active", "created_at")
        return departments.first() or Department.objects.create(name="Cucina")
    categories = ProductCategory.objects.order_by("created_at")
    return categories.first() or ProductCategory.objects.create(name="Ingredienti", color="#17694a")


class StaffPage(RecordPage):
    kind, quota = STAFF, quotas.INVITE

    def get_form(self, data: Any) -> Form:
        form = super().get_form(data)
        if not self.row:
            self.require(Permission.INVITE_STAFF)
            form.fields["haccp_expiry"].required = True
        elif not self.row.user_id and self.access.may(Permission.INVITE_STAFF):
            form.fields["reinvite"] = forms.tick(_("Send a new invite"))
        return form

    def get_context(self) -> dict[str, Any]:
        invite = self.row and self.access.may(Permission.INVITE_STAFF) and invites.pending(self.row)
        link = invite and invites.link(self.request, invite)
        return super().get_context() | {"invite_link": link}

    def save(self, form: Any) -> str:
        serializer = self.kind.viewset.serializer_class if self.row else InviteStaffSerializer
        member = self.valid(serializer, self.body(form), self.row).save()
        if self.row and not form.cleaned_data.get("reinvite"):
            return self.kind.url
        invites.send(self.request, member)
        return f"{self.kind.url}/{member.pk}"


class AmendmentsPage(FormPage):
    template, permission = "amendments", Permission.MANAGE_SETTINGS

    def get_form(self, data: Any) -> Form:
        form: Any = forms.AmendmentForm(data)
        subjects = sorted(history.amendable().items(), key=lambda each: each[1])
        form.fields["subject_id"].choices = [("", _("Calendar")), *subjects]
        return form

    def get_context(self) -> dict[str, Any]:
        return {"amendments": Amendment.objects.order_by("-created_at")[:MAX_LISTED]}

    def save(self, form: Any) -> str:
        body = form.body | {"subjectId": form.body["subjectId"] or None}
        self.valid(AmendmentSerializer, body).save()
        return self.request.path
