"""Answering a select that searches as the person types."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, JsonResponse

from unpli.core.api.fields import as_id

FOUND_AT_ONCE = 20


def page_of_choices(
    request: HttpRequest, rows: QuerySet, choice: Callable[[Any], tuple[str, str]]
) -> JsonResponse:
    """The page that was asked for. `choice` gives a row's value and its label."""
    start = (min(as_id(request.GET.get("page")) or 1, 10_000) - 1) * FOUND_AT_ONCE
    found = list(rows[start : start + FOUND_AT_ONCE + 1])
    results = [{"id": value, "text": label} for value, label in map(choice, found[:FOUND_AT_ONCE])]
    return JsonResponse({"results": results, "pagination": {"more": len(found) > FOUND_AT_ONCE}})
