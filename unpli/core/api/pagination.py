"""Pages in the shape of Laravel's paginator, which the tourism API's clients expect."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from rest_framework import exceptions, pagination
from rest_framework.request import Request
from rest_framework.response import Response

DEFAULT_PER_PAGE = 15
MAX_PER_PAGE = 100


@dataclass(frozen=True)
class Page:
    number: int
    size: int

    @classmethod
    def requested(cls, params: Mapping[str, Any]) -> "Page":
        size = _positive(params, "per_page", DEFAULT_PER_PAGE)
        return cls(_positive(params, "page", 1), min(size, MAX_PER_PAGE))

    @property
    def rows(self) -> slice:
        return slice((self.number - 1) * self.size, self.number * self.size)

    def envelope(self, request: Request, total: int) -> dict[str, Any]:
        """Everything in a list's answer but `data`."""
        path = request.build_absolute_uri(request.path)
        others = request.query_params.copy()
        others.pop("page", None)
        link = f"{path}?{others.urlencode()}&page=" if others else f"{path}?page="
        last = max(-(-total // self.size), 1)
        has_rows = self.rows.start < total
        return {
            "current_page": self.number,
            "per_page": self.size,
            "total": total,
            "last_page": last,
            "from": self.rows.start + 1 if has_rows else None,
            "to": min(self.rows.stop, total) if has_rows else None,
            "path": path,
            "first_page_url": f"{link}1",
            "last_page_url": f"{link}{last}",
            "next_page_url": f"{link}{self.number + 1}" if self.number < last else None,
            "prev_page_url": f"{link}{self.number - 1}" if self.number > 1 else None,
        }


def _positive(params: Mapping[str, Any], name: str, default: int) -> int:
    text = params.get(name) or str(default)
    if not (text.isascii() and text.isdigit() and len(text) <= 15 and int(text)):
        raise exceptions.ValidationError({name: ["Must be a whole number, 1 or more."]})
    return int(text)


class PagePagination(pagination.BasePagination):
    def paginate_queryset(self, queryset: QuerySet, request: Request, view: Any = None) -> list:  # type: ignore[override]
        page = Page.requested(request.query_params)
        self.envelope = page.envelope(request, queryset.count())
        return list(queryset[page.rows])

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"data": data, **self.envelope})

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        properties = {
            "data": schema,
            **{
                key: {"type": "integer"}
                for key in ("current_page", "per_page", "total", "last_page")
            },
            **{key: {"type": ["integer", "null"]} for key in ("from", "to")},
            **{key: {"type": "string"} for key in ("path", "first_page_url", "last_page_url")},
            **{key: {"type": ["string", "null"]} for key in ("next_page_url", "prev_page_url")},
        }
        return {"type": "object", "required": list(properties), "properties": properties}

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        return [
            {
                "name": name,
                "in": "query",
                "description": text,
                "schema": {"type": "integer", "minimum": 1},
            }
            for name, text in (
                ("page", "A page past the end is empty."),
                ("per_page", f"{DEFAULT_PER_PAGE} by default; clamped to {MAX_PER_PAGE}."),
            )
        ]
