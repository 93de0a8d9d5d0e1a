"""The tourism API's conventions: its errors, pages, filters and updates."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from django.db.models import QuerySet
from rest_framework import exceptions, mixins, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from tenants.views.base import ApiView
from unpli.core.api.errors import errors_by_field
from unpli.core.api.filters import FieldFilterBackend, SortBackend
from unpli.core.api.pagination import PagePagination


class TourismView(ApiView):
    def error_response(self, error: exceptions.APIException) -> Response:
        if not isinstance(error, exceptions.ValidationError):
            return Response({"message": str(error.detail)}, error.status_code)
        errors = errors_by_field(error.detail)
        field, messages = next(iter(errors.items()))
        return Response({"message": f"{field}: {messages[0]}", "errors": errors}, 422)

    def error_schema(self) -> dict[str, Any]:
        texts = {"type": "array", "items": {"type": "string"}}
        return {
            "title": "TourismError",
            "type": "object",
            "required": ["message"],
            "properties": {
                "message": {"type": "string"},
                "errors": {"type": "object", "additionalProperties": texts},
            },
        }


class ListViewSet(mixins.ListModelMixin, viewsets.ViewSetMixin, TourismView):
    """A paged list of the serializer's model, with a filter and a sort key for each field."""

    pagination_class = PagePagination
    filter_backends: Sequence[Any] = [FieldFilterBackend, SortBackend]
    default_sort = "id"
    serializer_class: Any

    def get_queryset(self) -> QuerySet:
        return self.serializer_class.Meta.model.objects.all()

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        return queryset if self.detail else super().filter_queryset(queryset)

    def field_paths(self) -> dict[str, str]:
        return _stored_fields(self.serializer_class)


@cache
def _stored_fields(serializer_class: Any) -> dict[str, str]:
    columns = serializer_class.Meta.model._meta.concrete_fields
    paths = {name: field.name for field in columns for name in (field.name, field.attname)}
    return {
        name: paths[field.source]
        for name, field in serializer_class().fields.items()
        if field.source in paths and not field.write_only
    }


class UpdateMixin(mixins.UpdateModelMixin):
    """PUT, like PATCH, changes only the fields that it sends."""

    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().update(request, *args, **kwargs | {"partial": True})


class CrudViewSet(
    mixins.CreateModelMixin,
    mixins.RetrieveModelMixin,
    UpdateMixin,
    mixins.DestroyModelMixin,
    ListViewSet,
):
    pass
