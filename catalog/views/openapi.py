"""What the OpenAPI document says of a record, derived from the shape that renders it."""

from typing import Any

from rest_framework import serializers

from catalog.models import MediaResource, StoreExtension
from catalog.models.fields import ShapedField, TranslatedField, UntilField
from catalog.resources import BY_MODEL, PROGRAMME_ITEM
from catalog.serializers.fields import ColumnSerializer, ShapedValue
from catalog.shapes import Shape
from tenants.schema import ApiSchema

_described: dict[str, type[serializers.Serializer]] = {}


def described(shape: Shape) -> type[serializers.Serializer]:
    """A serializer that nothing runs: it only stands for the shape in the document."""
    name = shape.model.__name__
    if shape.summary:
        name = shape.summary
    elif shape is not BY_MODEL[shape.model].shape:
        name = f"Embedded{name}" if shape.links else f"Plain{name}"
    if name not in _described:  # Several resources embed the same shape.
        _described[name] = type(f"{name}Serializer", (serializers.Serializer,), _fields(shape))
    return _described[name]


def _fields(shape: Shape) -> dict[str, Any]:
    fields = {column.attname: _column(column) for column in shape.columns}
    for link in shape.links:
        if link.id_key and link.is_many:
            fields[link.id_key] = serializers.ListField(child=serializers.IntegerField())
        elif link.id_key:
            fields[link.id_key] = serializers.IntegerField(allow_null=link.field.null)
        if link.shape:
            is_optional = not (link.is_listed or link.is_to_parent)
            fields[link.embed_key] = described(link.shape)(
                many=link.is_listed, allow_null=is_optional
            )
            if link.is_to_parent and issubclass(shape.model, StoreExtension):
                fields = _fields(link.shape) | fields
    return fields | _computed(shape)


def _computed(shape: Shape) -> dict[str, Any]:
    """The keys that the renderer adds to the columns and the links."""
    fields: dict[str, Any] = {}
    if any(link.is_programme for link in shape.links):
        fields["event_type_label"] = ShapedValue(TranslatedField(null=True, blank=True))
    if shape.summary == PROGRAMME_ITEM.name:
        for name in ("start", "end"):
            fields[name] = serializers.DateTimeField(
                allow_null=True, help_text="Of its first date."
            )
    if shape.model is MediaResource:
        for name in ("file_url", "rendition_url"):
            fields[name] = serializers.CharField(allow_null=True)
        for name in ("binary_content", "thumbnail_binary_content"):
            fields[name] = serializers.CharField(
                required=False, allow_null=True, help_text="In the resource's own detail alone."
            )
    return fields


def _column(column: Any) -> serializers.Field:
    if column.is_relation:
        return serializers.IntegerField(allow_null=column.null)
    if isinstance(column, UntilField):
        return serializers.CharField(allow_null=True, help_text="A date, or a date-time.")
    field_class, kwargs = ColumnSerializer().build_standard_field(column.name, column)
    kept = (
        ("model_field",)
        if isinstance(column, ShapedField)
        else ("allow_null", "allow_blank", "choices")
    )
    return field_class(**{key: kwargs[key] for key in kept if key in kwargs})


class RecordSchema(ApiSchema):
    def get_override_parameters(self) -> list[Any]:
        searches = [self.view.search_query] if self.view.action == "list" else []
        return [*super().get_override_parameters(), *searches]

    def get_response_serializers(self) -> Any:
        return described(self.view.resource.shape)
