"""Products, their categories, and shopping lists."""

from typing import Any
from uuid import uuid4

from django.utils.translation import gettext as _
from rest_framework import serializers

from haccp.models import ConservationPoint, Department, Product, ProductCategory, ShoppingList
from haccp.serializers import fields
from haccp.serializers.base import STAMPS, CompanyOwnedSerializer, Serializer
from haccp.vocabularies import Allergen, ExpiryType, ProductStatus
from unpli.core.api.fields import FiniteFloatField, TextField


class ProductCategorySerializer(CompanyOwnedSerializer):
    min_temperature = fields.TemperatureField(required=False, allow_null=True)
    max_temperature = fields.TemperatureField(required=False, allow_null=True)
    max_duration = serializers.IntegerField(
        min_value=0, max_value=10_000, required=False, allow_null=True, help_text="In days."
    )

    class Meta:
        model = ProductCategory
        fields = [
            *STAMPS,
            *("name", "color", "description", "min_temperature", "max_temperature"),
            "max_duration",
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        self.require_unique(attrs, "name")
        low, high = (self.resulting(attrs, f"{end}_temperature") for end in ("min", "max"))
        if None not in (low, high) and low > high:
            raise serializers.ValidationError(
                {"max_temperature": _("It cannot be below the minimum temperature.")}
            )
        return attrs


class ProductSerializer(CompanyOwnedSerializer):
    known_by = ("name", "departmentId", "lot")

    category_id = fields.ReferenceField(ProductCategory, "category")
    department_id = fields.ReferenceField(Department, "department")
    conservation_point_id = fields.ReferenceField(
        ConservationPoint, "conservation_point", required=False
    )
    quantity = FiniteFloatField(min_value=0, required=False, allow_null=True)
    allergens = fields.WordsField(Allergen, allow_empty=True, required=False)
    expiry_type = fields.WordField(ExpiryType, required=False)
    status = fields.WordField(ProductStatus, required=False)
    is_expired = serializers.BooleanField(read_only=True)
    deleted_on = serializers.DateField(
        read_only=True, allow_null=True, help_text="Only a recall lists deleted lots."
    )

    class Meta:
        model = Product
        fields = [
            *STAMPS,
            *("name", "category_id", "department_id", "conservation_point_id", "quantity", "unit"),
            *("lot", "supplier", "allergens", "received_date", "expiry_date", "expiry_type"),
            *("is_expired", "status", "notes", "deleted_on"),
        ]


class ShoppingItemSerializer(Serializer):
    id = serializers.CharField(max_length=64, required=False)
    name = serializers.CharField(max_length=200)
    quantity = FiniteFloatField(min_value=0, required=False, allow_null=True)
    unit = TextField(max_length=30, required=False, allow_blank=True)
    is_checked = serializers.BooleanField(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "name" not in attrs:  # A partial update of the list still sends whole items.
            raise serializers.ValidationError({"name": self.error_messages["required"]})
        return {"id": str(uuid4()), "quantity": None, "unit": "", "is_checked": False} | attrs


class ShoppingListSerializer(CompanyOwnedSerializer):
    items = serializers.ListField(child=ShoppingItemSerializer(), max_length=500, required=False)

    class Meta:
        model = ShoppingList
        fields = [*STAMPS, "name", "notes", "items"]

    def validate_items(self, items: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if len({item["id"] for item in items}) < len(items):
            raise serializers.ValidationError(_("Two items have the same id."))
        return items


class CheckItemSerializer(Serializer):
    item_id = serializers.CharField(max_length=64)
    is_checked = serializers.BooleanField(default=True)
