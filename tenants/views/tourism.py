"""The tourism API's conventions: its errors, pages, filters and updates."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from rest_framework import exceptions, mixins, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from tenants.models.scoped import domain_id_of
from tenants.scoping import current_scope
from tenants.views.base import ApiView
from tenants.writes import in_turn
from tenants.writes.batch import joined_batch
from unpli.core.api.errors import PreconditionFailed, errors_by_field
from unpli.core.api.etags import etag_for, matches
from unpli.core.api.fields import as_id
from unpli.core.api.filters import FieldFilterBackend, SortBackend
from unpli.core.api.form_input import intended_method, plain_query
from unpli.core.api.pagination import PagePagination


class TourismView(ApiView):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (method := intended_method(request)) != request.method:
            request.method = method
            return self.dispatch(request, *args, **kwargs)  # A subclass's checks must see it too.
        return super().dispatch(request, *args, **kwargs)

    def respond(self, request: Request, *args: Any, **kwargs: Any) -> Any:
        request._request.GET = plain_query(request.query_params)  # type: ignore[assignment]
        return super().respond(request, *args, **kwargs)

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


class EditableView(mixins.RetrieveModelMixin, mixins.UpdateModelMixin, TourismView):
    """A record with an ETag. A write that sends it as `If-Match` overwrites nobody's work."""

    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        # PUT, like PATCH, changes only the fields that it sends.
        return super().update(request, *args, **kwargs | {"partial": True})

    def in_transaction(self, write: Callable[[], Any]) -> Any:
        scope = current_scope()
        if not isinstance(scope.tenant, int):
            return super().in_transaction(write)

        def in_batch() -> Any:
            with joined_batch() as batch:
                # In our views any error ends the request. Another's may catch one and go on.
                is_ours = type(self).__module__.startswith(("tenants.", "catalog."))
                batch.has_savepoints = not is_ours
                return write()

        return in_turn(scope.tenant, scope.domain_id or self.likely_domain_id(), in_batch)

    def likely_domain_id(self) -> int | None:
        """The domain that a caller who works in all of them is writing in, if it is only one."""
        if isinstance(body := self.request.data, dict) and "domain_id" in body:
            return as_id(body["domain_id"])
        serializer = getattr(self.serializer_class, "Meta", None)
        return domain_id_of(getattr(serializer, "model", None), self.kwargs.get("pk"))

    def before_writing(self) -> None:
        expected = self.request.headers.get("If-Match")
        if expected is not None and getattr(self, "detail", True):
            current = self.etag_of(self.get_serializer(self.get_object()).data)
            if not matches(expected, current):
                raise PreconditionFailed

    def etag_of(self, record: dict[str, Any]) -> str:
        return etag_for(record)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        record = getattr(response, "data", None)
        if response.status_code < 300 and isinstance(record, dict) and "id" in record:
            response["ETag"] = self.etag_of(record)
        return super().finalize_response(request, response, *args, **kwargs)


class CrudViewSet(mixins.CreateModelMixin, mixins.DestroyModelMixin, EditableView, ListViewSet):
    pass
