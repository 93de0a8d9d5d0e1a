"""The back office's pages, for a superadmin: open a company, invite its people, read its records.

What a kitchen has recorded is evidence, so it changes only through the API, under its rules.
"""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import JSONField, QuerySet
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from haccp import models, validators
from haccp.admin_words import HOURS, WORDS
from haccp.errors import WrongState
from haccp.services import invites, organisation
from haccp.vocabularies import StaffCategory
from tenants.backoffice import ScopedAdmin, ScopedForm, register
from tenants.backoffice.read_only import ReadOnlyPage


class ContactForm(ScopedForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        checks = {"phone": validators.validate_phone, "vat_number": validators.validate_vat_number}
        for name in checks.keys() & self.fields.keys():
            self.fields[name].validators.append(checks[name])


class StaffForm(ContactForm):
    categories = forms.MultipleChoiceField(
        label=_("Duties"),
        choices=StaffCategory.choices,
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
    )

    def clean_email(self) -> str:
        return self.cleaned_data["email"].lower()


@register(models.Company)
class CompanyAdmin(ScopedAdmin):
    icon, menu_rank = "skillet", 1
    form = ContactForm
    list_display = ["name", "business_type", "completed_at", "is_active"]
    list_filter = ["business_type", "is_active"]
    search_fields = ["name", "vat_number"]
    ordering = ["name"]
    readonly_fields = ["steps_done", "completed_at"]


@register(models.StaffMember)
class StaffAdmin(ScopedAdmin):
    icon, menu_rank = "badge", 2
    form = StaffForm
    list_display = ["last_name", "first_name", "email", "company", "role", "joined_at", "is_active"]
    list_filter = ["company", "role", "is_active"]
    search_fields = ["last_name", "first_name", "email"]
    ordering = ["last_name", "first_name"]
    actions = ["invite"]

    def get_readonly_fields(self, request: Any, obj: Any = None) -> list[str]:
        if obj is None:
            return ["department"]
        fixed = ["company", "department", "joined_at", "invite_expires_at"]
        return [*fixed, "email"] if obj.user_id else fixed

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return False  # A member is deactivated instead.

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        if form.has_changed():
            organisation.save(obj)

    @admin.action(description=_("Mail an invite"), permissions=["change"])
    def invite(self, request: Any, members: QuerySet) -> None:
        for member in members:
            try:
                invites.send(request, member)
            except WrongState as refusal:
                self.message_user(request, refusal.detail, messages.WARNING)
            else:
                self.message_user(request, _("An invite has been mailed to %s.") % member.email)


class ReadOnlyAdmin(ReadOnlyPage):
    unshown = ("subject_id",)
    ordering = ["-created_at"]
    list_display = ["__str__"]

    def words_for(self, field: Any) -> Mapping[str, Any]:
        if not isinstance(field, JSONField):
            return super().words_for(field)
        return HOURS if field.name in ("open_weekdays", "business_hours") else WORDS

    def get_list_display(self, request: Any) -> list[Any]:
        return [*self.list_display, "company"]

    def get_list_filter(self, request: Any) -> list[Any]:
        return ["company", *self.list_filter]


register(
    models.Amendment,
    models.Department,
    models.Menu,
    models.ProductCategory,
    models.ReadingImport,
    models.ShoppingList,
    models.TaskCompletion,
    models.WorkingYear,
)(ReadOnlyAdmin)


@register(models.ConservationPoint)
class PointAdmin(ReadOnlyAdmin):
    in_menu, icon = True, "kitchen"
    list_display = ["name", "point_type", "target_temperature", "department", "is_active"]
    list_filter = ["point_type", "is_active"]
    search_fields = ["name"]


@register(models.Reading)
class ReadingAdmin(ReadOnlyAdmin):
    in_menu, icon = True, "thermostat"
    list_display = ["recorded_at", "conservation_point", "temperature", "status"]
    list_filter = ["status"]
    ordering = ["-recorded_at"]


@register(models.NonConformity)
class NonConformityAdmin(ReadOnlyAdmin):
    in_menu, icon = True, "report"
    list_display = ["started_at", "conservation_point", "worst_temperature", "severity", "status"]
    list_filter = ["status", "severity"]


@register(models.Task)
class TaskAdmin(ReadOnlyAdmin):
    in_menu, icon = True, "cleaning_services"
    list_display = ["name", "frequency", "last_day", "last_outcome", "is_active"]
    list_filter = ["frequency", "is_active"]
    search_fields = ["name"]


@register(models.Product)
class ProductAdmin(ReadOnlyAdmin):
    in_menu, icon = True, "inventory_2"
    list_display = ["name", "lot", "supplier", "expiry_date", "status"]
    list_filter = ["status"]
    search_fields = ["name", "lot", "supplier"]


@register(models.SecurityEvent)
class SecurityEventAdmin(ReadOnlyAdmin):
    in_menu, icon = True, "shield"
    list_display = ["created_at", "type", "severity", "email", "resolved_at"]
    list_filter = ["type", "severity"]
    search_fields = ["email"]
