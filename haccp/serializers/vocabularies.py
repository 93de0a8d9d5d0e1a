"""The vocabularies, as a client's menus need them."""

from typing import Any

from django.conf import settings
from rest_framework import serializers

from haccp import vocabularies
from haccp.access import PERMISSIONS
from haccp.rules.temperatures import STORAGE, Range, target_range
from haccp.serializers.base import Serializer, shape, texts

_PLAIN = {
    "menu_sections": vocabularies.MenuSection,
    "business_types": vocabularies.BusinessType,
    "staff_categories": vocabularies.StaffCategory,
    "frequencies": vocabularies.Frequency,
    "maintenance_kinds": vocabularies.MaintenanceKind,
    "allergens": vocabularies.Allergen,
    "weekdays": vocabularies.Weekday,
    "expiry_types": vocabularies.ExpiryType,
    "product_statuses": vocabularies.ProductStatus,
    "security_event_types": vocabularies.SecurityEventType,
}


class WordSerializer(Serializer):
    id = serializers.JSONField(help_text="A string; for a weekday, a number.")
    label = serializers.CharField()  # type: ignore[assignment]


class RangedWordSerializer(WordSerializer):
    min_temperature = serializers.FloatField(allow_null=True)
    max_temperature = serializers.FloatField(allow_null=True)


ConservationType = shape("ConservationType", RangedWordSerializer, categories=texts())
Vocabularies = shape(
    "Vocabularies",
    roles=shape("Role", WordSerializer, permissions=texts())(many=True),
    point_types=ConservationType(many=True),
    product_categories=shape("Food", RangedWordSerializer, point_types=texts())(many=True),
    **{name: WordSerializer(many=True) for name in _PLAIN},
)


def everything() -> dict[str, Any]:
    return {name: list(map(_word, words)) for name, words in _PLAIN.items()} | {
        "roles": [_word(role, permissions=PERMISSIONS[role]) for role in vocabularies.StaffRole],
        "point_types": point_types(),
        "product_categories": [
            _word(food, point_types=STORAGE[food].point_types, **_ends(STORAGE[food].limits))
            for food in vocabularies.FoodCategory
        ],
    }


def point_types() -> list[dict[str, Any]]:
    return [
        _word(
            kind,
            categories=[food for food, storage in STORAGE.items() if kind in storage.point_types],
            **_ends(target_range(kind, settings.HACCP_TARGET_RANGES)),
        )
        for kind in vocabularies.PointType
    ]


def _word(word: Any, **more: Any) -> dict[str, Any]:
    return {"id": word.value, "label": word.label, **more}


def _ends(limits: Range) -> dict[str, Any]:
    return {"min_temperature": limits.low, "max_temperature": limits.high}
