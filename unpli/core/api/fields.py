"""Serializer fields that answer odd input with an error that names it."""

import math
import re
from datetime import date, datetime, time
from typing import Any

from django.db import models
from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from unpli.core.moments import parse_moment

MAX_ID = 2**63 - 1


def as_id(value: Any) -> int | None:
    """`value` as a row id, if it can be one."""
    is_digits = re.fullmatch(r"[0-9]{1,19}", str(value))
    return int(value) if is_digits and int(value) <= MAX_ID else None


class TextField(serializers.CharField):
    """A text where `null` means empty, as the models store it."""

    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        if data is None and self.allow_blank:
            return True, None if self.allow_null else ""
        return super().validate_empty_values(data)


class FiniteFloatField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        number = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(number):
            self.fail("invalid")
        return number


class MomentField(serializers.DateTimeField):
    """A date-time; local time if it has no offset. A date is its first moment, or its last."""

    def __init__(self, *, end_of_day: bool = False, **kwargs: Any) -> None:
        self.end_of_day = end_of_day
        super().__init__(**kwargs)

    def to_internal_value(self, value: Any) -> datetime:
        try:
            return parse_moment(str(value), timezone.get_default_timezone(), self.end_of_day)
        except ValueError as error:
            raise serializers.ValidationError(str(error), code="invalid") from error


@extend_schema_field({"type": "string", "examples": ["21:00"]})
class ClockField(serializers.TimeField):
    """A wall-clock time, written `HH:MM` unless it has seconds."""

    def to_internal_value(self, value: Any) -> time:
        if not isinstance(value, str | time):
            self.fail("invalid", format="hh:mm[:ss]")
        if value in ("24:00", "24:00:00"):
            return time(0)
        return super().to_internal_value(value).replace(microsecond=0)

    def to_representation(self, value: time) -> str:
        return clock_text(value)


def clock_text(value: time) -> str:
    return value.isoformat("seconds" if value.second else "minutes")


class DayField(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        MomentField().to_internal_value(day)  # Holds it to the same years.
        return day


class IdField(serializers.PrimaryKeyRelatedField):
    """The id of a row in scope. One out of scope is answered exactly as an unknown one."""

    default_error_messages = {"does_not_exist": "The selected id is invalid."}

    def to_internal_value(self, data: Any) -> Any:
        if (pk := as_id(data)) is None:
            self.fail("does_not_exist")
        return super().to_internal_value(pk)


class ModelSerializer(serializers.ModelSerializer):
    """The stock serializer, building the fields above."""

    serializer_related_field = IdField
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.CharField: TextField,
        models.TextField: TextField,
        models.FloatField: FiniteFloatField,
        models.DateField: DayField,
        models.DateTimeField: MomentField,
        models.TimeField: ClockField,
    }
