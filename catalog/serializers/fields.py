"""The serializer fields of the catalogue's own kinds of column."""

import binascii
import re
from base64 import b64decode
from copy import copy
from typing import Any, ClassVar

from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from rest_framework import serializers

from catalog.models.fields import ShapedField, UntilField
from unpli.core.api.fields import IdField, ModelSerializer, as_id

INVALID_ID = IdField.default_error_messages["does_not_exist"]


class ShapedValue(serializers.Field):
    """Checked by its model field. `null` empties it, unless it is required."""

    def __init__(self, model_field: ShapedField, **kwargs: Any) -> None:
        self.model_field = model_field
        super().__init__(required=not model_field.blank, **kwargs)

    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        if data is None and self.model_field.blank:
            return True, self.model_field.get_default()
        return super().validate_empty_values(data)

    def to_internal_value(self, data: Any) -> Any:
        return self.model_field.normalise(data)


class ShapedValueSchema(OpenApiSerializerFieldExtension):
    target_class = ShapedValue

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        field = self.target.model_field
        if direction == "response" and (part := field.schema.get("properties", {}).get("it")):
            forms = [field.schema, part | {"description": "For partners who ask for one `lang`."}]
            return {"anyOf": [*forms, *[{"type": "null"}] * field.null]}
        is_nullable = field.null and "type" in field.schema
        return field.schema | ({"type": [field.schema["type"], "null"]} if is_nullable else {})


class LinkId(serializers.IntegerField):
    """Whose it may be depends on the record's domain, so the serializer looks it up later."""

    def to_internal_value(self, data: Any) -> int:
        if (pk := as_id(data)) is None:
            raise serializers.ValidationError(INVALID_ID)
        return pk


class LinkIds(serializers.ListField):
    child = LinkId()

    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        return (True, []) if data is None else super().validate_empty_values(data)


class Base64Field(serializers.CharField):
    """Bytes in base64, bare or as a `data:` URI. `null` means none."""

    def __init__(self) -> None:
        super().__init__(required=False, allow_null=True, allow_blank=True)

    def run_validation(self, data: Any = serializers.empty) -> bytes:
        if data is serializers.empty:
            raise serializers.SkipField
        if not isinstance(data, str | None):
            self.fail("invalid")
        encoded = "".join(re.sub(r"^data:[^,]{0,200},", "", data or "").split()).rstrip("=")
        try:
            return b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
        except (binascii.Error, ValueError):
            raise serializers.ValidationError("Must be the file's bytes in base64.") from None


class ColumnSerializer(ModelSerializer):
    """Builds a field for any column of the catalogue."""

    #: Working these out for each request would be a good part of a write's time.
    _built: ClassVar[dict[Any, Any]] = {}

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        if (key := (type(self), model_field)) not in self._built:
            self._built[key] = self._build(field_name, model_field)
        field_class, kwargs = self._built[key]
        return field_class, {
            name: copy(value) if name == "validators" else value for name, value in kwargs.items()
        }

    def _build(self, field_name: str, model_field: Any) -> Any:
        if isinstance(model_field, ShapedField):
            return ShapedValue, {"model_field": model_field}
        field_class, kwargs = super().build_standard_field(field_name, model_field)
        if field_name == "end_datetime" or isinstance(model_field, UntilField):
            kwargs["end_of_day"] = True
        return field_class, kwargs
