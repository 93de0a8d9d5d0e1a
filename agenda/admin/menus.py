"""Choosing an event's menu among the tenant's published ones, which are never listed whole."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.widgets import AutocompleteSelect, get_select2_language
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.db.models.fields.json import KT
from django.http import JsonResponse
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.models import Event
from haccp.models import Menu
from tenants.backoffice.choices import page_of_choices
from tenants.models import Role


def _published() -> QuerySet[Menu]:
    menus = Menu.objects.filter(is_published=True, company__is_active=True)
    return menus.select_related("company").order_by("-start_date", "key")


def _label(menu: Menu) -> str:
    """With its kitchen and its days: a namesake's allergens would mislead."""
    return f"{menu} · {menu.company.name} · {menu.start_date:%d/%m/%Y} – {menu.end_date:%d/%m/%Y}"


def search_view(request: Any) -> JsonResponse:
    """By words of its name or its kitchen's, or by its key or its public address."""
    if not request.user.is_at_least(Role.USER):
        raise PermissionDenied
    menus = _published().filter(tenant=request.workspace.tenant).alias(title=KT("name__it"))
    for word in request.GET.get("term", "")[:200].split():
        key = word.partition("?")[0].rpartition("/")[2]
        menus = menus.filter(Q(title__mentions=word) | Q(company__name__mentions=word) | Q(key=key))
    return page_of_choices(request, menus, lambda each: (each.key, _label(each)))


class MenuSelect(AutocompleteSelect):
    def __init__(self) -> None:
        super().__init__(Event._meta.get_field("menu"), admin.site)

    def get_url(self) -> str:
        return reverse("admin:menus")

    def build_attrs(self, base_attrs: Any, extra_attrs: Any = None) -> dict[str, Any]:
        return super().build_attrs(base_attrs, extra_attrs) | {"lang": get_select2_language()}

    def optgroups(self, name: str, value: Any, attrs: Any = None) -> Any:
        options = [self.create_option(name, "", "", False, 0)]
        for key in filter(None, value):
            menu = _published().filter(key=key).first()
            label = _label(menu) if menu else gettext("%s (not published, so not shown)") % key
            options.append(self.create_option(name, key, label, True, 1))
        return [(None, options, 0)]


class MenuField(forms.CharField):
    def __init__(self) -> None:
        help_text = _("A kitchen’s published menu. The event’s page shows it, with its allergens.")
        super().__init__(label=_("Menu"), required=False, widget=MenuSelect, help_text=help_text)

    def get_bound_field(self, form: Any, field_name: str) -> Any:
        self.stored = form.initial.get(field_name)
        return super().get_bound_field(form, field_name)

    def validate(self, value: str) -> None:
        """One that has been withdrawn since it was chosen may stay: it may come back."""
        if value and value != self.stored and not _published().filter(key=value).exists():
            raise forms.ValidationError(gettext("Choose one of the published menus."))
