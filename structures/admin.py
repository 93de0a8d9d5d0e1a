"""The back office's pages. Operators keep the structures; camps are their members' own affair,
so only a superadmin opens them."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import JSONField, QuerySet
from django.http import HttpResponse
from django.utils.formats import number_format
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget, UnfoldBooleanSwitchWidget

from structures import filters, pricing
from structures.models import (
    Availability,
    Camp,
    Candidate,
    CostOption,
    Member,
    Quote,
    Structure,
    Task,
    Unit,
)
from structures.services import camps
from structures.slugs import words_of
from structures.tables.layout import table_of
from tenants.backoffice import (
    ScopedAdmin,
    ScopedForm,
    ScopedStackedInline,
    ScopedTabularInline,
    register,
)
from tenants.backoffice.read_only import ReadOnlyPage
from tenants.models import Role, User
from unpli.core.slugs import free_slug
from unpli.core.tables.api import download


class StructureForm(ScopedForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["slug"].required = False
        self.fields["slug"].help_text = _(
            "Its name in links. Left empty, it is made from the name."
        )

    def clean_slug(self) -> str:
        others = Structure.objects.exclude(pk=self.instance.pk)
        if others.filter(slug=(slug := self.cleaned_data["slug"])).exists():
            raise forms.ValidationError(_("Another structure has this slug."))
        return slug or free_slug(words_of(self.cleaned_data.get("name", "")), others, "structure")


class AvailabilityForm(ScopedForm):
    units = forms.MultipleChoiceField(
        label=_("Branches"), choices=Unit.choices, widget=UnfoldAdminCheckboxSelectMultipleWidget
    )


class AvailabilityInline(ScopedTabularInline):
    model = Availability
    form = AvailabilityForm


class CostOptionForm(ScopedForm):
    """Of the age rules it shows the one that quotes use, and keeps any other."""

    exempt = forms.MultipleChoiceField(
        label=_("Exempt from the city tax"),
        choices=[
            (group, capfirst(getattr(Camp, group).field.verbose_name)) for group in pricing.GROUPS
        ],
        required=False,
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        exempt = pricing.exempt_groups(self.instance.age_rules)
        self.initial["exempt"] = [group for group in pricing.GROUPS if group in exempt]

    def save(self, commit: bool = True) -> CostOption:
        if "exempt" in self.changed_data:
            rule = {pricing.EXEMPTION_RULE: self.cleaned_data["exempt"]}
            self.instance.age_rules = (self.instance.age_rules or {}) | rule
        return super().save(commit)


class CostOptionInline(ScopedStackedInline):
    model = CostOption
    form = CostOptionForm
    fields = [
        *("model", ("amount", "currency"), ("deposit", "utilities_flat")),
        *("city_tax_per_night", "exempt"),
    ]


class BookingForm(ScopedForm):
    release = forms.BooleanField(
        label=_("Release these dates"), required=False, widget=UnfoldBooleanSwitchWidget
    )

    def save(self, commit: bool = True) -> Candidate:
        if self.cleaned_data["release"]:
            camps.release(self.instance)
        return self.instance


class BookingInline(ScopedTabularInline):
    model = Candidate
    form = BookingForm
    min_role = Role.ADMIN
    verbose_name_plural = _("bookings")
    fields = ["stay", "release"]
    readonly_fields = ["stay"]
    can_delete, max_num = False, 0

    def get_queryset(self, request: Any) -> QuerySet:
        return filters.bookings().select_related("camp").order_by("camp__start_date")

    @admin.display(description=_("camp"))
    def stay(self, booking: Candidate) -> str:
        camp = booking.camp
        return f"{camp}, {camp.start_date:%d/%m/%Y} – {camp.end_date:%d/%m/%Y}"


@register(Structure)
class StructureAdmin(ScopedAdmin):
    min_role = Role.USER
    icon = "cottage"
    form = StructureForm
    fields = ["name", "slug", "type", "address", "province", ("latitude", "longitude")]
    inlines = [AvailabilityInline, CostOptionInline]
    list_display = ["name", "type", "province", "address", "estimate"]
    list_filter = ["type", "province"]
    search_fields = ["name", "address"]
    ordering = ["name"]
    actions = ["export"]

    def get_queryset(self, request: Any) -> QuerySet:
        return filters.with_details(super().get_queryset(request))

    def get_inlines(self, request: Any, obj: Structure | None) -> list[Any]:
        is_booked = obj is not None and filters.bookings().filter(structure=obj).exists()
        return [*self.inlines, *[BookingInline] * is_booked]

    def history_rows(self, obj: Structure) -> list[Any]:
        return [obj, *obj.availabilities.all(), *obj.cost_options.all()]

    @admin.display(description=_("estimated cost"))
    def estimate(self, structure: Structure) -> Any:
        return structure.estimated_cost

    @admin.action(description=_("Export the selected structures to Excel"))
    def export(self, request: Any, structures: QuerySet) -> HttpResponse:
        return download("structures", "xlsx", table_of(structures.iterator(2000)))


class MemberForm(ScopedForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.is_new:  # Only the role changes. The person may be a superadmin, of no tenant.
            user: Any = self.fields["user"]
            user.disabled, user.queryset = True, User._base_manager.filter(pk=self.instance.user_id)


class MemberFormSet(forms.BaseInlineFormSet):
    def clean(self) -> None:
        super().clean()
        if not any(form.instance.role == Member.Role.OWNER for form in self.forms):
            raise forms.ValidationError(_("A camp must keep at least one owner."))


class MemberInline(ScopedTabularInline):
    """For handing a camp over when its owner is out of reach."""

    model = Member
    form = MemberForm
    formset = MemberFormSet
    can_delete = False


class CandidateInline(ScopedTabularInline):
    model = Candidate
    read_only = True
    fields = ["structure", "status", "assignee", "assigned_user"]


class TaskInline(ScopedTabularInline):
    model = Task
    read_only = True
    fields = ["structure", "status", "outcome", "assignee", "assigned_user", "notes"]


@register(Camp)
class CampAdmin(ScopedAdmin):
    icon = "camping"
    fields = [
        "title",
        ("branch", "status"),
        ("start_date", "end_date"),
        ("lc", "eg"),
        ("rs", "leaders"),
        *("budget_total", "notes"),
    ]
    inlines = [MemberInline, CandidateInline, TaskInline]
    list_display = ["title", "branch", "start_date", "end_date", "status"]
    list_filter = ["status", "branch"]
    search_fields = ["title", "members__user__email"]

    def has_add_permission(self, request: Any, obj: Any = None) -> bool:
        return False  # Whoever creates a camp owns it, so its leaders do.


@register(Quote)
class QuoteAdmin(ScopedAdmin):
    icon = "request_quote"
    read_only = True
    fields = list_display = ["camp", "structure", "scenario", "amount", "created_at"]
    list_select_related = ["camp", "structure"]
    search_fields = ["camp__title", "structure__name"]

    @admin.display(description=_("total"))
    def amount(self, quote: Quote) -> str:
        return f"{number_format(quote.total)} {quote.currency}"


@register(Availability, CostOption, Member, Candidate, Task)
class ChildAdmin(ReadOnlyPage):
    """Rows that are shown and changed with their structure or their camp."""

    def words_for(self, field: Any) -> Mapping[str, Any]:
        if not isinstance(field, JSONField):
            return super().words_for(field)
        groups = {group: getattr(Camp, group).field.verbose_name for group in pricing.GROUPS}
        return dict(Unit.choices) | groups | {pricing.EXEMPTION_RULE: _("Exempt from the city tax")}
