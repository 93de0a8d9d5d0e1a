"""The queries. Each list takes its rows, filters and permission from the REST route it mirrors."""

import inspect
import logging
from typing import Any

import strawberry
from django.utils.translation import gettext as _
from django_filters.utils import translate_validation
from graphql import GraphQLError
from rest_framework.exceptions import ValidationError
from strawberry.extensions import AddValidationRules, MaxTokensLimiter
from strawberry.schema.exceptions import CannotGetOperationTypeError

from haccp import errors
from haccp.access import Access
from haccp.filters import ProductFilter
from haccp.graphql import types
from haccp.graphql.limits import MAX_TOKENS, SizeRule
from haccp.services import security
from haccp.views import daily, inventory, organisation, oversight
from haccp.vocabularies import SecurityEventType
from unpli.core.api.errors import as_api_error
from unpli.core.api.filters import FlagFilter, WholeNumberFilter

logger = logging.getLogger(__name__)


def mirror(viewset: Any, record: Any) -> Any:
    """A field that lists what `viewset` does, with an argument for each of its filters."""
    filterset = viewset.filterset_class

    def resolve(info: types.Info, limit: int, offset: int, **asked: Any) -> Any:
        info.context.require(viewset.read_permission)
        rows = viewset.queryset.filter(company_id=info.context.access.company.id)
        if filterset:
            filtered = filterset({k: str(v) for k, v in asked.items() if v is not None}, rows)
            if not filtered.is_valid():
                raise translate_validation(filtered.errors)
            rows = filtered.qs
            if isinstance(filtered, ProductFilter) and (deleted := filtered.deleted_lots()):
                rows = [*rows, *deleted]
        return info.context.take(rows, limit, offset)

    kinds = {FlagFilter: bool, WholeNumberFilter: int}
    arguments = {"limit": (int, types.DEFAULT_LIMIT), "offset": (int, 0)} | {
        name: (kinds.get(type(each), str) | None, None)
        for name, each in (filterset.base_filters if filterset else {}).items()
        if name != "includeStaff"  # Here a query asks for the field instead.
    }
    keyword = inspect.Parameter.KEYWORD_ONLY
    resolve.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            inspect.Parameter("info", keyword, annotation=types.Info),
            *(
                inspect.Parameter(name, keyword, annotation=kind, default=default)
                for name, (kind, default) in arguments.items()
            ),
        ],
        return_annotation=list[record] | None,
    )
    return strawberry.field(resolver=resolve)


@strawberry.type
class Query:
    departments = mirror(organisation.DepartmentViewSet, types.Department)
    staff = mirror(organisation.StaffViewSet, types.StaffMember)
    conservation_points = mirror(organisation.PointViewSet, types.ConservationPoint)
    temperature_readings = mirror(daily.ReadingViewSet, types.TemperatureReading)
    tasks = mirror(daily.TaskViewSet, types.Task)
    non_conformities = mirror(daily.NonConformityViewSet, types.NonConformity)
    product_categories = mirror(inventory.ProductCategoryViewSet, types.ProductCategory)
    products = mirror(inventory.ProductViewSet, types.Product)
    shopping_lists = mirror(inventory.ShoppingListViewSet, types.ShoppingList)
    security_events = mirror(oversight.SecurityEventViewSet, types.SecurityEvent)
    audit_logs = mirror(oversight.AuditLogViewSet, types.AuditLog)

    @strawberry.field
    def company(self, info: types.Info) -> types.Company:
        return info.context.access.company  # type: ignore[return-value]


class Schema(strawberry.Schema):
    def process_errors(self, *args: Any, **kwargs: Any) -> None:
        """Most are the caller's mistakes, and `_shown` logs the others."""


schema = Schema(
    Query,
    extensions=[lambda: MaxTokensLimiter(MAX_TOKENS), lambda: AddValidationRules([SizeRule])],
)


def execute(
    access: Access, request: Any, query: str, variables: Any, operation_name: str | None
) -> dict[str, Any]:
    try:
        result = schema.execute_sync(
            query, variables, types.Context(access), operation_name=operation_name
        )
    except CannotGetOperationTypeError:
        raise ValidationError({"query": _("It holds no such operation.")}) from None
    failures = result.errors or []
    if any(isinstance(each.original_error, errors.Forbidden) for each in failures):
        security.report(SecurityEventType.PERMISSION_VIOLATION, access, request)
    return {"data": result.data} | ({"errors": list(map(_shown, failures))} if failures else {})


def _shown(error: GraphQLError) -> dict[str, Any]:
    shown: dict[str, Any] = dict(error.formatted)
    cause = error.original_error
    if cause is None or isinstance(cause, GraphQLError) or not error.path:
        return shown
    if refusal := as_api_error(cause):
        body = errors.describe(refusal)
        return shown | {"message": body["message"], "extensions": {"code": body["error"]}}
    logger.error("GraphQL resolver failed", exc_info=cause)
    return shown | {"message": _("Server error.")}
