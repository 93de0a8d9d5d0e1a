"""Menus, their dishes, and recalls."""

from functools import cached_property
from typing import Any
from uuid import uuid4

from django.utils.translation import gettext as _
from rest_framework import serializers

from haccp.models import Menu
from haccp.rules.menus import Dish, allergens_of, is_confirmed
from haccp.serializers import fields
from haccp.serializers.base import STAMPS, CompanyOwnedSerializer, Serializer, texts
from haccp.serializers.inventory import ProductSerializer
from haccp.serializers.reports import period
from haccp.services import menus
from haccp.vocabularies import Allergen, MenuSection

MAX_DISHES = 300


class NameSerializer(Serializer):
    it = serializers.CharField(max_length=200)
    en = fields.optional_text(200, help_text="Left empty, the Italian name is shown.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "it" not in attrs:  # A partial update of the menu still sends whole names.
            raise serializers.ValidationError({"it": self.error_messages["required"]})
        return {"en": ""} | attrs


class DishSerializer(Serializer):
    id = serializers.RegexField(r"^[\w-]+\Z", max_length=64, required=False)
    name = NameSerializer()
    price = serializers.DecimalField(
        7, 2, min_value=0, coerce_to_string=False, required=False, allow_null=True
    )
    section = fields.WordField(MenuSection, required=False)
    thawed = serializers.BooleanField(required=False, help_text="It has thawed ingredients.")
    product_ids = serializers.ListField(
        child=serializers.UUIDField(), max_length=200, required=False
    )
    declared_allergens = fields.WordsField(Allergen, allow_empty=True, required=False)
    no_allergens_confirmed = serializers.BooleanField(
        required=False, help_text="The caller's word that it has none of the 14."
    )
    confirmed_by = serializers.CharField(read_only=True)
    allergens = texts(read_only=True, help_text="Those of its products, and those declared.")

    @property
    def menu(self) -> Any:
        return self.parent.parent

    def validate(self, attrs: dict[str, Any]) -> Dish:
        if "name" not in attrs:
            raise serializers.ValidationError({"name": self.error_messages["required"]})
        price = attrs.get("price")
        dish = Dish(
            id=attrs.get("id") or str(uuid4()),
            name=attrs["name"],
            price=None if price is None else str(price),
            section=attrs.get("section", MenuSection.OTHER.value),
            thawed=attrs.get("thawed", False),
            product_ids=list(dict.fromkeys(map(str, attrs.get("product_ids", ())))),
            declared_allergens=attrs.get("declared_allergens", []),
            confirmed_by="",
        )
        if set(dish["product_ids"]) - self.menu.by_product.keys():
            message = _("Not found in this company: %s.") % _("product")
            raise serializers.ValidationError({"product_ids": message})
        if attrs.get("no_allergens_confirmed"):
            if allergens_of(dish, self.menu.by_product):
                message = _("This dish has allergens, declared or from its products.")
                raise serializers.ValidationError({"no_allergens_confirmed": message})
            dish["confirmed_by"] = self._confirmer(dish)
        return dish

    def _confirmer(self, dish: Dish) -> str:
        """Whoever confirmed this very recipe before, or else the caller."""
        for each in getattr(self.menu.instance, "dishes", ()):
            if each["confirmed_by"] and (each["id"], each["product_ids"]) == (
                dish["id"],
                dish["product_ids"],
            ):
                return each["confirmed_by"]
        return self.context["access"].name

    def to_representation(self, instance: Dish) -> dict[str, Any]:
        allergens = allergens_of(instance, self.menu.by_product)
        confirmed_by = "" if allergens else instance["confirmed_by"]
        derived = {"allergens": allergens, "no_allergens_confirmed": bool(confirmed_by)}
        shown = super().to_representation({**instance, **derived, "confirmed_by": confirmed_by})
        return shown | {"price": instance["price"] and float(instance["price"])}


class MenuSerializer(CompanyOwnedSerializer):
    name = NameSerializer()
    dishes = serializers.ListField(child=DishSerializer(), max_length=MAX_DISHES, required=False)

    class Meta:
        model = Menu
        fields = [*STAMPS, "name", "key", "start_date", "end_date", "is_published", "dishes"]

    @cached_property
    def by_product(self) -> dict[str, list[str]]:
        return menus.allergens_by_product()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        period(self.resulting(attrs, "start_date"), self.resulting(attrs, "end_date"))
        dishes = self.resulting(attrs, "dishes") or []
        if len({dish["id"] for dish in dishes}) < len(dishes):
            raise serializers.ValidationError({"dishes": _("Two items have the same id.")})
        if self.resulting(attrs, "is_published"):
            self._check_publishable(dishes)
        return attrs

    def _check_publishable(self, dishes: list[Dish]) -> None:
        if not dishes:
            raise serializers.ValidationError({"dishes": _("A published menu needs a dish.")})
        message = _("%s: state its allergens, or confirm that it has none, before publishing.")
        if unconfirmed := {
            f"dishes.{index}.no_allergens_confirmed": message % dish["name"]["it"]
            for index, dish in enumerate(dishes)
            if not is_confirmed(dish, self.by_product)
        }:
            raise serializers.ValidationError(unconfirmed)


class RecallQuerySerializer(Serializer):
    """Each matches any part of the text, in any case, as it is or as it once was."""

    lot = serializers.CharField(required=False, max_length=200)
    supplier = serializers.CharField(required=False, max_length=200)
    name = serializers.CharField(required=False, max_length=200)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs:
            raise serializers.ValidationError({"lot": _("Give a lot, a supplier or a name.")})
        return attrs


class RecalledDishSerializer(Serializer):
    menu_id = serializers.UUIDField()
    menu = serializers.CharField()
    dish_id = serializers.CharField()
    name = NameSerializer()
    days = serializers.ListField(child=serializers.DateField(), help_text="When it was served.")


class RecalledSerializer(Serializer):
    product = ProductSerializer()
    dishes = RecalledDishSerializer(many=True)
