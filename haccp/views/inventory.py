"""Products, their categories, and shopping lists."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from haccp import filters
from haccp.access import Permission
from haccp.errors import WrongState
from haccp.models import Product, ProductCategory, ShoppingList
from haccp.serializers import inventory
from haccp.serializers.base import many, one
from haccp.views.records import WRITE_FLAGS, CrudViewSet, window
from unpli.core.search import Fold
from unpli.old_names import overrides

TAG = "HACCP: inventory"


class ProductCategoryViewSet(CrudViewSet):
    schema_tag = TAG
    queryset = ProductCategory.objects.order_by(Fold("name"), "pk")
    serializer_class = inventory.ProductCategorySerializer
    write_permission = Permission.MANAGE_PRODUCTS
    answers_one = one("category", serializer_class)
    answers_many = many("categories", serializer_class, *WRITE_FLAGS)

    def retire(self, row: ProductCategory, **values: Any) -> Response:
        if row.products.exists():
            raise WrongState(_("Move its products to another category first."))
        return super().retire(row)


class ProductViewSet(CrudViewSet):
    schema_tag = TAG
    queryset = Product.objects.order_by(Fold("name"), "received_date", "pk")
    serializer_class = inventory.ProductSerializer
    filterset_class = filters.ProductFilter
    window_class = window(500)
    write_permission = Permission.MANAGE_PRODUCTS
    answers_one = one("product", serializer_class)
    answers_many = many("products", serializer_class, *WRITE_FLAGS)

    @cached_property
    def _deleted_lots(self) -> list[Product]:
        """They are in no queryset, so a subclass that narrows its own could not leave them out."""
        hooks = ("get_queryset", "filter_queryset", "filter_backends", "filterset_class")
        if overrides(self, ProductViewSet, "queryset", *hooks):
            return []
        return self.filterset_class(self.request.query_params, self.queryset).deleted_lots()

    def page_of(self, rows: Any) -> Any:
        if self._deleted_lots:
            rows = [*rows, *self._deleted_lots]
        return super().page_of(rows)

    def about(self, rows: QuerySet) -> dict[str, Any]:
        return {"total_count": rows.count() + len(self._deleted_lots)}


class ShoppingListViewSet(CrudViewSet):
    schema_tag = TAG
    queryset = ShoppingList.objects.order_by("-created_at", "pk")
    serializer_class = inventory.ShoppingListSerializer
    window_class = window(100)
    write_permission = Permission.EDIT_SHOPPING_LISTS
    answers_one = one("list", serializer_class)
    answers_many = many("lists", serializer_class, *WRITE_FLAGS)

    @action(["post"], detail=True, serializer_class=inventory.CheckItemSerializer)
    def check(self, request: Request, pk: str) -> Response:
        """Tick one item, leaving alone those that someone else is ticking."""
        row, data = self.get_object(), self.validated()
        item = next((each for each in row.items if each["id"] == data["item_id"]), None)
        if item is None:
            raise exceptions.ValidationError({"item_id": _("The list has no such item.")})
        item["is_checked"] = data["is_checked"]
        row.save()
        return self.answer_with(row)
