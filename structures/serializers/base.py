"""How this API writes money, moments and absent texts."""

from datetime import UTC
from decimal import Decimal
from typing import Any

from django.db import models
from rest_framework import serializers

from structures import pricing
from structures.models.structures import MAX_PEOPLE
from unpli.core.api import fields


class MoneyField(serializers.DecimalField):
    """An amount with more than two decimals is rounded, not refused."""

    def validate_precision(self, value: Decimal) -> Decimal:
        is_roundable = value.adjusted() < 20
        return super().validate_precision(pricing.cents(value) if is_roundable else value)


class AmountField(serializers.FloatField):
    """A calculated amount, which may be of any size."""


class UtcField(serializers.DateTimeField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(default_timezone=UTC, **kwargs)


class TextField(fields.TextField):
    """An optional text is stored empty, and shown as `null`."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"allow_null": kwargs.get("allow_blank", False)} | kwargs)

    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        return (
            (True, "") if data is None and self.allow_null else super().validate_empty_values(data)
        )

    def to_representation(self, value: str) -> Any:
        return value or None


class HeadCountField(serializers.IntegerField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=0, max_value=MAX_PEOPLE, **kwargs)


class RowIdField(serializers.IntegerField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=-fields.MAX_ID, max_value=fields.MAX_ID, **kwargs)


class ModelSerializer(fields.ModelSerializer):
    serializer_field_mapping = {
        **fields.ModelSerializer.serializer_field_mapping,
        models.CharField: TextField,
        models.TextField: TextField,
        models.DateTimeField: UtcField,
        models.DecimalField: MoneyField,
    }
