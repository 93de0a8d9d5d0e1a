"""Input as front ends written for a Laravel server send it, turned into what the views expect.

There, an empty text is null, a list in a query is `name[]`, and a POST may stand for a PUT.
"""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

import orjson
from django.core.exceptions import FieldDoesNotExist, RequestDataTooBig
from django.http import HttpRequest, QueryDict
from rest_framework import serializers
from rest_framework.fields import empty

BOX = ("minLat", "minLon", "maxLat", "maxLon")

_LIST_MARK = re.compile(r"\[\d*\]$")


def intended_method(request: HttpRequest) -> str:
    """That of `_method`, in a POST's query or JSON body."""
    if request.method != "POST":
        return str(request.method)
    named = request.GET.get("_method")
    if named is None and request.content_type == "application/json":
        with suppress(RequestDataTooBig, orjson.JSONDecodeError, AttributeError):
            if b'"_method"' in request.body:
                named = orjson.loads(request.body.removeprefix(b"\xef\xbb\xbf")).get("_method")
    return method if (method := str(named).upper()) in ("PUT", "PATCH", "DELETE") else "POST"


def plain_query(query: QueryDict) -> QueryDict:
    """`id[]=7` as `id=7`, and `bbox` as its four sides."""
    if not any(name.endswith("]") or name == "bbox" for name in query):
        return query
    plain = QueryDict(mutable=True)
    for name, values in query.lists():
        plain.setlistdefault(_LIST_MARK.sub("", name)).extend(values)
    if sides := ",".join(filter(str.strip, plain.pop("bbox", []))):
        if len(sides.split(",")) != len(BOX) or not all(map(str.strip, sides.split(","))):
            raise serializers.ValidationError({"bbox": [f"Must be {','.join(BOX)}."]})
        plain.update(dict(zip(BOX, sides.split(","), strict=True)))
    return plain


class FormInputMixin:
    """For a model's serializer: what an empty value means, field by field.

    It is no value. That empties a field which may be empty, gives the default to one which has
    one, and leaves a secret as it is.
    """

    #: An edit must spell these out: their defaults would grant access, or publish a draft.
    explicit_on_edit: Collection[str] = ("role", "is_active", "enabled", "status")

    Meta: Any
    fields: Any
    instance: Any

    def input_models(self) -> Sequence[Any]:
        return [self.Meta.model]

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict):
            read = ((name, self._read(name, value)) for name, value in data.items())
            data = {name: value for name, value in read if value is not empty}
        return super().to_internal_value(data)  # type: ignore[misc]

    def _read(self, name: str, value: Any) -> Any:
        if (field := self.fields.get(name)) is None:
            return value
        is_list = isinstance(field, serializers.ListField | serializers.ListSerializer)
        if is_list and isinstance(value, list):
            return [item for item in value if item != ""]
        if not _is_empty(value):
            return value
        is_edit = getattr(self.instance, "pk", None) is not None
        if field.write_only:
            return empty
        if is_list or (value is None and field.allow_null):
            return [] if is_list else None
        if (default := self._default_of(name)) is not empty:
            return None if is_edit and name in self.explicit_on_edit else default
        if getattr(field, "allow_blank", False):
            return ""
        return None if is_edit or field.required else empty

    def _default_of(self, name: str) -> Any:
        for model in self.input_models():
            with suppress(FieldDoesNotExist):
                column = model._meta.get_field(name)
                return column.get_default() if column.has_default() and not column.null else empty
        return empty


def _is_empty(value: Any) -> bool:
    """A translated text's empty inputs come as `{"it": "", "en": ""}`."""
    if isinstance(value, dict):
        return bool(value) and value.keys() <= {"it", "en"} and all(map(_is_empty, value.values()))
    return value is None or (isinstance(value, str) and not value.strip())
