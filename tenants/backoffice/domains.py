"""Choosing among thousands of domains: they are searched, and never listed whole."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.widgets import AutocompleteSelect, get_select2_language
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import JsonResponse
from django.urls import reverse

from tenants.backoffice.choices import page_of_choices
from tenants.models import Domain, User
from unpli.core.api.fields import as_id


def search_view(request: Any) -> JsonResponse:
    """What a `DomainSelect` asks for as the person types."""
    if request.workspace.domain:
        raise PermissionDenied  # No page of one domain offers another.
    domains = Domain.matching(request.GET.get("term", "")).filter(tenant=request.workspace.tenant)
    return page_of_choices(request, domains, lambda each: (str(each.pk), each.label))


class DomainSelect(AutocompleteSelect):
    """It prints the chosen domain alone. Django's own view would answer only admins."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(User._meta.get_field("domain"), admin.site, attrs)

    def get_url(self) -> str:
        return reverse("admin:domain_search")

    def build_attrs(self, base_attrs: Any, extra_attrs: Any = None) -> dict[str, Any]:
        field = self.choices.field
        hint = {"data-placeholder": field.empty_label or "", "lang": get_select2_language()}
        return super().build_attrs(base_attrs, extra_attrs) | hint

    def optgroups(self, name: str, value: Any, attrs: Any = None) -> Any:
        return super().optgroups(name, [each for each in value if as_id(each)], attrs)


class DomainFilter(admin.ListFilter):
    title = Domain._meta.verbose_name
    template = "office/domain_filter.html"
    parameter_name = "domain__id__exact"

    def __init__(self, request: Any, params: dict[str, Any], model: Any, model_admin: Any) -> None:
        super().__init__(request, params, model, model_admin)
        self.chosen = params.pop(self.parameter_name, [""])[-1]
        self.others = [
            (name, value)
            for name, values in request.GET.lists()
            if name not in (self.parameter_name, "p")
            for value in values
        ]

    def has_output(self) -> bool:
        return True

    def expected_parameters(self) -> list[str | None]:
        return [self.parameter_name]

    def choices(self, changelist: Any) -> Iterator[Any]:
        return iter(())

    def select(self) -> str:
        widget = DomainSelect({"id": "domain-filter"})
        field = forms.ModelChoiceField(
            Domain.objects.all(), empty_label="", required=False, widget=widget
        )
        return field.widget.render(self.parameter_name, self.chosen)

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        if not self.chosen:
            return queryset
        if (pk := as_id(self.chosen)) is None:
            raise IncorrectLookupParameters
        return queryset.filter(domain=pk)
