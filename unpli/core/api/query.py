"""Reading a query string with a serializer, for all of the APIs."""

from copy import deepcopy
from typing import Any

from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from rest_framework import serializers
from rest_framework.request import Request

from unpli.core.api.fields import as_id

Params = dict[str, Any]


def parse_query(
    serializer_class: type[serializers.Serializer], query: QueryDict, *, keep_empty: bool = False
) -> Params:
    """The validated parameters. Raises `ValidationError`.

    A repeated parameter has its last value, and a repeated `CommaList` has them all. An empty one
    counts as absent, unless `keep_empty` leaves it for its field to accept or refuse.
    """
    given = MultiValueDict[str, str]()
    for name, values in query.lists():
        if isinstance(serializer_class._declared_fields.get(name), CommaList):
            values = [",".join(filter(str.strip, values))]
        if keep_empty or values[-1].strip():
            given.setlist(name, values)
    # In a `MultiValueDict` a `ListField` finds every value, but no field sees an empty one.
    serializer = serializer_class(data=given.dict() if keep_empty else given)
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


class QuerySerializer(serializers.Serializer):
    """Query parameters, all optional. One that is empty counts as absent."""

    @classmethod
    def parse(cls, request: Request) -> Params:
        if cls._declared_fields.keys().isdisjoint(request.query_params):
            return {}
        return parse_query(cls, request.query_params)

    def get_fields(self) -> dict[str, serializers.Field]:
        # Only those that were sent: copying all of them would cost more than the query.
        declared = self._declared_fields
        names = getattr(self, "initial_data", declared)
        fields = {name: deepcopy(declared[name]) for name in names if name in declared}
        for field in fields.values():
            field.required = False
        return fields


class CommaList(serializers.CharField):
    def to_internal_value(self, data: Any) -> list[Any]:  # type: ignore[override]
        parts = [part.strip() for part in data.split(",") if part.strip()]
        if len(parts) > 1000:
            raise serializers.ValidationError("Must be up to 1000 values, separated by commas.")
        return [self.read(part) for part in parts]

    def read(self, part: str) -> Any:
        return part


class Ids(CommaList):
    def read(self, part: str) -> int:
        if (pk := as_id(part)) is None:
            raise serializers.ValidationError("Must be ids, separated by commas.")
        return pk
