"""Lists of a company's records, and the usual writes to them."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from haccp.serializers.base import MessageSerializer, Serializer, shape
from haccp.services import organisation
from haccp.views.base import CompanyView
from unpli.core.api.fields import MAX_ID

MAX_LIMIT = 1000
WRITE_FLAGS = ("can_create", "can_edit", "can_delete")

Deleted = shape(
    "Deleted",
    MessageSerializer,
    deactivated=serializers.BooleanField(help_text="True if it was kept, for its history."),
)


def window(default_limit: int) -> type[Serializer]:
    """The query string of a list that comes in parts."""
    return shape(
        "Window",
        limit=serializers.IntegerField(
            min_value=1, default=default_limit, help_text=f"Clamped to {MAX_LIMIT}."
        ),
        offset=serializers.IntegerField(min_value=0, max_value=MAX_ID // 2, default=0),
    )


class ListViewSet(viewsets.ViewSetMixin, CompanyView):
    filter_backends: Sequence[Any] = [DjangoFilterBackend]
    filterset_class: Any = None
    lookup_value_regex = "[^/]+"
    #: The answers of a list and of one record, from `many` and `one`.
    answers_many: Any
    answers_one: Any
    #: Set on a list that comes in parts, with `window`.
    window_class: Any = None

    @property
    def query_class(self) -> Any:
        return self.window_class if self.action == "list" else None

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        return queryset if self.detail else super().filter_queryset(queryset)

    def get_answer_class(self) -> Any:
        return self.answer_class or (
            self.answers_many if self.action == "list" else self.answers_one
        )

    def get_status(self) -> int:
        return 201 if self.action == "create" else super().get_status()

    def list(self, request: Request) -> Response:
        rows = self.filter_queryset(self.get_queryset())
        values = dict.fromkeys(self.answers_many.flags, self.access.may(self.write_permission))
        return self.answer(
            **values | {self.answers_many.key: self.page_of(rows)} | self.about(rows)
        )

    def page_of(self, rows: QuerySet) -> QuerySet:
        if self.window_class is None:
            return rows
        asked = self.query()
        return rows[asked["offset"] : asked["offset"] + min(asked["limit"], MAX_LIMIT)]

    def about(self, rows: QuerySet) -> dict[str, Any]:
        """What a list's answer says besides its records."""
        return {"total_count": rows.count()}

    def answer_with(self, row: Any, **values: Any) -> Response:
        return self.answer(**{self.answers_one.key: row}, **values)


class ReadViewSet(ListViewSet):
    def retrieve(self, request: Request, pk: str) -> Response:
        return self.answer_with(self.get_object())

    def save(self, row: Any) -> Response:
        serializer = self.get_serializer(row, data=self.request.data, partial=row is not None)
        serializer.is_valid(raise_exception=True)
        return self.answer_with(serializer.save())


class EditViewSet(ReadViewSet):
    answers_deleted = Deleted

    def get_answer_class(self) -> Any:
        return self.answers_deleted if self.action == "destroy" else super().get_answer_class()

    def update(self, request: Request, pk: str) -> Response:
        """Change the fields that the body sends."""
        return self.save(self.get_object())

    partial_update = update

    def destroy(self, request: Request, pk: str) -> Response:
        """Erase the record or, if it has a history, deactivate it."""
        return self.retire(self.get_object())

    def retire(self, row: Any, **values: Any) -> Response:
        name, erased = str(row), organisation.retire(row)
        message = _("Deleted: %s.") if erased else _("Deactivated, to keep its history: %s.")
        return self.answer(message=message % name, deactivated=not erased, **values)


class CrudViewSet(EditViewSet):
    def create(self, request: Request) -> Response:
        return self.save(None)
