"""The Pro Loco: the federation's list, and each one's own profile."""

from typing import IO, Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminTextInputWidget, UnfoldBooleanSwitchWidget

from tenants import domain_sheets, profiles
from tenants.admin.tenancy import SluggedAdmin, SluggedForm
from tenants.backoffice.base import register
from tenants.backoffice.importing import Importable
from tenants.backoffice.towns import suggest_towns
from tenants.backoffice.uploads import UploadField
from tenants.credentials import invitations
from tenants.models import AuditEntry, Domain, Role
from tenants.scoping import whole_tenant
from unpli.core.tables import Report
from unpli.core.tables.importing import ImportOptions
from unpli.core.uploads import ACCEPTED_PICTURES, MAX_FILE_BYTES

_LOGO = ("logo", "remove_logo")


class DomainForm(SluggedForm):
    website = forms.URLField(
        label=_("Website"),
        max_length=500,
        assume_scheme="https",
        required=False,
        widget=UnfoldAdminTextInputWidget,
    )
    logo = UploadField(ACCEPTED_PICTURES, label=_("Logo"))
    remove_logo = forms.BooleanField(
        label=_("Remove the logo"), required=False, widget=UnfoldBooleanSwitchWidget
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["logo"].widget.thumbnails = list(filter(None, [self.instance.logo_path]))
        if "city" in self.fields:
            suggest_towns(self)

    def clean_logo(self) -> bytes:
        file = self.cleaned_data["logo"]
        return profiles.checked_logo(file.read(MAX_FILE_BYTES + 1)) if file else b""

    def clean(self) -> Any:
        data, place = self.cleaned_data, {"city", "province"}
        if place & set(self.changed_data) and place <= data.keys():
            found = profiles.place_of(data["city"], data["province"])
            data |= found
            self.changed_data.extend(place)
            self.instance.region = found["region"]
        return super().clean()


class ProvinceFilter(admin.SimpleListFilter):
    """A hundred are too many to scan, so it waits for a region."""

    title = _("province")
    parameter_name = "province"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, str]]:
        domains = model_admin.get_queryset(request).filter(region=request.GET.get("region"))
        codes = {*domains.values_list("province", flat=True), self.value() or ""} - {""}
        return [(code, code) for code in sorted(codes)]

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        return queryset.filter(province=self.value()) if self.value() else queryset


class RegionFilter(admin.SimpleListFilter):
    title = _("region")
    parameter_name = "region"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, str]]:
        found = model_admin.get_queryset(request).order_by().values_list("region", flat=True)
        return [(name, name) for name in sorted({*found.distinct(), self.value() or ""} - {""})]

    def choices(self, changelist: Any) -> Any:
        """Another region starts with none of its provinces chosen."""
        for value, choice in zip([None, *dict(self.lookup_choices)], super().choices(changelist)):  # noqa: B905
            query = changelist.get_query_string({"region": value}, ["province"])
            yield {**choice, "query_string": query}

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        return queryset.filter(region=self.value()) if self.value() else queryset


def _is_admin(request: Any) -> bool:
    return request.user.is_at_least(Role.ADMIN)


@register(Domain)
class DomainAdmin(Importable, SluggedAdmin):
    form = DomainForm
    icon = "location_city"
    for_managers = True
    fields: Any = [
        *("name", ("city", "province"), "description", _LOGO, ("email", "phone"), "website"),
        *("slug", "is_active"),
    ]
    list_display = ["name", "city", "province", "region", "is_active"]
    list_filter = [RegionFilter, ProvinceFilter, "is_active"]
    search_fields = ["name", "slug", "city"]

    def get_queryset(self, request: Any) -> QuerySet:
        domains = super().get_queryset(request)
        return domains if _is_admin(request) else domains.filter(pk=request.user.domain_id)

    def get_fields(self, request: Any, obj: Any = None) -> Any:
        left_out: list[Any] = [] if _is_admin(request) else ["slug", "is_active"]
        if "logo" not in self.form.base_fields:
            left_out.append(_LOGO)
        lines = [line for line in super().get_fields(request, obj) if line not in left_out]
        has_logo = obj and obj.logo_digest
        return ["logo" if line == _LOGO and not has_logo else line for line in lines]

    def get_readonly_fields(self, request: Any, obj: Any = None) -> Any:
        fixed = [] if _is_admin(request) else ["name", "slug", "is_active"]
        return [*super().get_readonly_fields(request, obj), *fixed]

    def has_add_permission(self, request: Any, obj: Any = None) -> bool:
        return super().has_add_permission(request) and _is_admin(request)

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and _is_admin(request)

    def changelist_view(self, request: Any, extra_context: Any = None) -> Any:
        if request.user.manages_domain:
            return redirect(self.url("change", request.user.domain_id))
        return super().changelist_view(request, extra_context)

    def history_of(self, obj: Domain) -> QuerySet:
        """These entries are the tenant's, and so outside its manager's scope."""
        entries = AuditEntry._base_manager.filter(table=self.opts.db_table, record_id=obj.pk)
        return entries.order_by("-pk")

    def save_model(self, request: Any, obj: Domain, form: Any, change: bool) -> None:
        if any(map(form.cleaned_data.get, _LOGO)):
            profiles.save_with_logo(obj, form.cleaned_data["logo"])
        else:
            super().save_model(request, obj, form, change)

    @property
    def import_hint(self) -> Any:
        return _(
            "One row for each Pro Loco: its name, its town, its contacts, and its manager's name "
            "and e-mail address. Each new manager is mailed an invitation."
        )

    def importable_fields(self) -> dict[str, Any]:
        return {column.field: column.label for column in domain_sheets.COLUMNS}

    def empty_sheet(self) -> bytes:
        return domain_sheets.empty_sheet()

    def run_import(self, request: Any, file: IO[bytes], options: ImportOptions) -> Report:
        with whole_tenant():
            return domain_sheets.import_domains(
                file, options, lambda users: invitations.invite_all(request, users)
            )
