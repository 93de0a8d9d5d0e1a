"""The structures API's conventions: its errors, ids, query strings, pages and tenants."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from rest_framework import exceptions, permissions
from rest_framework.request import Request
from rest_framework.response import Response

from structures.models import Camp, Member
from structures.services.camps import camp_for
from tenants.authentication import scope_for
from tenants.models import Role, Tenant
from tenants.scoping import Scope, all_tenants
from tenants.views.base import ApiView
from unpli.core.api.errors import error_paths
from unpli.core.api.fields import as_id
from unpli.core.api.query import Params, parse_query
from unpli.core.api.renderers import FormatParameterNegotiation
from unpli.core.limits import Limit

#: An id that no row has.
NO_ROW = 0
#: Django REST framework's error codes, as the API's clients know them.
ERROR_TYPES = {
    "required": "missing",
    "invalid_choice": "enum",
    "min_value": "greater_than_equal",
    "max_value": "less_than_equal",
    "blank": "string_too_short",
    "password_too_short": "string_too_short",
    "max_length": "string_too_long",
    "empty": "too_short",
    "not_a_list": "list_type",
    "parse_error": "json_invalid",
    "greater_than": "greater_than",
    "int_parsing": "int_parsing",
}


class JsonByDefault(FormatParameterNegotiation):
    def select_parser(self, request: Request, parsers: Any) -> Any:
        return super().select_parser(request, parsers) if request.content_type else parsers[0]


class StructuresView(ApiView):
    """Every route works on the whole tenant, whatever the user's domain."""

    content_negotiation_class: Any = JsonByDefault
    min_role: Role | None = Role.GUEST
    kwargs: dict[str, Any]

    def get_limits(self) -> Sequence[Limit]:
        return [Limit("structures", settings.STRUCTURES_RATE_LIMIT)]

    def get_scope(self) -> Scope | None:
        """The user's tenant. Visitors and superadmins, who have none, may name one."""
        user, picked = self.request.user, self.request.headers.get("X-Tenant-Id")
        if user.is_authenticated and (own := scope_for(user, picked)):
            return Scope(own.tenant)
        if named := self.request.query_params.get("tenant_id"):
            with all_tenants():
                tenant = Tenant.objects.filter(pk=as_id(named) or NO_ROW, is_active=True).first()
            if tenant is None:
                raise exceptions.NotFound("Tenant not found")
        else:
            tenant = Tenant.default()
        if tenant is None and self.is_writing:
            raise exceptions.PermissionDenied("The installation has no active tenant yet")
        return Scope(tenant.pk if tenant else NO_ROW)

    @property
    def is_writing(self) -> bool:
        return self.request.method not in permissions.SAFE_METHODS

    # Input

    def path_id(self, name: str) -> int:
        text = self.kwargs[name]
        if not text.removeprefix("-").isdecimal():
            raise exceptions.ValidationError({name: "Must be a whole number."}, "int_parsing")
        return as_id(text) or NO_ROW

    def row(self, rows: QuerySet, name: str) -> Any:
        """The one of `rows` that the path's `<name>_id` names."""
        if (row := rows.filter(pk=self.path_id(f"{name}_id")).first()) is None:
            raise exceptions.NotFound(f"{name.capitalize()} not found")
        return row

    def query(self, serializer_class: Any) -> Params:
        return parse_query(serializer_class, self.request.query_params, keep_empty=True)

    def saved(self, row: Any = None, **fixed: Any) -> Any:
        """Create a row from the request's body, or change the fields of `row` that it sends."""
        serializer = self.get_serializer(row, data=self.request.data, partial=row is not None)
        serializer.is_valid(raise_exception=True)
        return serializer.save(**fixed)

    # Answers

    def answer(self, value: Any, status: int = 200, many: bool = False) -> Response:
        return Response(self.get_serializer(value, many=many).data, status)

    def page(self, rows: QuerySet, query: Mapping[str, Any]) -> dict[str, Any]:
        start, size = (query["page"] - 1) * query["page_size"], query["page_size"]
        return {**query, "items": rows[start : start + size], "total": rows.count()}

    def error_response(self, error: exceptions.APIException) -> Response:
        unreadable = exceptions.ParseError | exceptions.UnsupportedMediaType
        if isinstance(error, exceptions.ValidationError | unreadable):
            return Response({"detail": self._problems(error.detail)}, 422)
        if isinstance(error, exceptions.NotAuthenticated):
            return Response({"detail": "Not authenticated"}, 401)
        return Response({"detail": str(error.detail)}, error.status_code)

    def _problems(self, detail: Any) -> list[dict[str, Any]]:
        part = "body" if self.is_writing else "query"
        one_a_field = dict(error_paths(detail))
        return [
            {
                "loc": ["path" if message.code == "int_parsing" else part, *path],
                "msg": str(message),
                "type": ERROR_TYPES.get(str(message.code), "value_error"),
            }
            for path, message in one_a_field.items()
        ]

    def error_schema(self) -> dict[str, Any]:
        text = {"type": "string"}
        place = {"type": "array", "items": {"type": ["string", "integer"]}}
        problem = {"type": "object", "properties": {"loc": place, "msg": text, "type": text}}
        return {
            "title": "StructuresError",
            "type": "object",
            "required": ["detail"],
            "properties": {"detail": {"oneOf": [text, {"type": "array", "items": problem}]}},
        }


class CampView(StructuresView):
    """A route of one camp. Any member reads; a write takes the camp's lock."""

    schema_tag = "structures: events"
    #: The least role in the camp that may write here.
    writer = Member.Role.COLLAB

    @cached_property
    def camp(self) -> Camp:
        role = self.writer if self.is_writing else Member.Role.VIEWER
        return camp_for(self.request.user, self.path_id("event_id"), role, lock=self.is_writing)
