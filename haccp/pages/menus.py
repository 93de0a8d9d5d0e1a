"""Writing a menu, a dish at a time, and publishing it."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework.generics import get_object_or_404

from haccp import vocabularies
from haccp.access import Permission, company_write
from haccp.models import Menu, WorkingYear
from haccp.pages import forms
from haccp.pages.base import Form, FormPage
from haccp.pages.records import Kind, RecordPage
from haccp.rules.menus import in_language
from haccp.serializers.menus import MenuSerializer
from haccp.services import lots
from haccp.views.menus import MenuViewSet
from haccp.vocabularies import Allergen, ProductStatus

MENUS = Kind(
    *("menu", MenuViewSet, forms.MenuForm, _("Menus"), _("New menu")),
    lambda menu: [
        f"{menu.start_date:%d/%m/%Y} – {menu.end_date:%d/%m/%Y}",
        _("Published") if menu.is_published else _("Draft"),
    ],
)


class MenuPage(RecordPage):
    kind, tab, template = MENUS, "menus", "menu_edit"

    def get_form(self, data: Any) -> Form:
        form, today = super().get_form(data), timezone.localdate()
        coming = WorkingYear.objects.filter(fiscal_year_end__gte=today)
        if not self.row and (year := coming.order_by("fiscal_year_start").first()):
            first = max(today, year.fiscal_year_start)
            form.initial = {"start_date": first, "end_date": year.fiscal_year_end}
        return form

    def get_context(self) -> dict[str, Any]:
        dishes = [
            (dish, in_language(dish["name"]), vocabularies.labels(Allergen, dish["allergens"]))
            for dish in (MenuSerializer(self.row).data["dishes"] if self.row else ())
        ]
        return super().get_context() | {"menu": self.row, "dishes": dishes}

    def post(self, request: HttpRequest, **path: str) -> HttpResponse:
        if "publish" not in request.POST or "pk" not in path:
            return super().post(request)
        with company_write():
            self.valid(MenuSerializer, {"isPublished": request.POST["publish"]}, self.row).save()
        messages.success(request, _("Saved."))
        return redirect(request.path)

    def save(self, form: Any) -> str:
        return f"{super().save(form)}/{self.saved.pk}"


class DishPage(FormPage):
    """A new dish of the menu `pk` or, with `dish`, one to change or delete."""

    tab, permission = "menus", Permission.MANAGE_PRODUCTS

    def read(self) -> tuple[Menu, list[dict[str, Any]], int]:
        """The menu, its dishes as the API gives them, and this one's place among them."""
        menu = get_object_or_404(Menu.objects.all(), pk=self.kwargs["pk"])
        dishes = MenuSerializer(menu).data["dishes"]
        ids = [*(each["id"] for each in dishes), None]
        if self.kwargs.get("dish") not in ids:
            raise Http404
        return menu, dishes, ids.index(self.kwargs.get("dish"))

    def get_form(self, data: Any) -> Form:
        menu, dishes, index = self.read()
        initial = {}
        if "dish" in self.kwargs:
            confirmed = {"no_allergens_confirmed": dishes[index]["noAllergensConfirmed"]}
            initial = menu.dishes[index] | confirmed
        form: Any = forms.DishForm(data, initial=initial)
        form.fields["product_ids"].choices = [
            (each.id, f"{each.name} {each.lot}")
            for each in lots.matching()
            if str(each.id) in initial.get("product_ids", ())
            or (each.status == ProductStatus.IN_STOCK and not each.deleted_on)
        ]
        return form

    def get_context(self) -> dict[str, Any]:
        is_new = "dish" not in self.kwargs
        title = _("Add a dish") if is_new else _("Dish")
        return {"title": title, "back": self.back, "may_delete": not is_new}

    @property
    def back(self) -> str:
        return f"{MENUS.url}/{self.kwargs['pk']}"

    def post(self, request: HttpRequest, **path: str) -> HttpResponse:
        if "delete" not in request.POST:
            return super().post(request)
        with company_write():
            self.replace_with()
        return redirect(self.back)

    def save(self, form: Any) -> str:
        self.replace_with(form.body | ({"id": dish} if (dish := self.kwargs.get("dish")) else {}))
        return self.back

    def replace_with(self, *new: dict[str, Any]) -> None:
        menu, dishes, index = self.read()
        dishes[index : index + 1] = new
        self.valid(MenuSerializer, {"dishes": dishes}, menu).save()
