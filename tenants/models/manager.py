"""The one manager: it reads within the current scope. `tenants.writes.guard` checks its writes."""

from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

from django.db import connection, models

from tenants.scoping import current_scope
from tenants.writes.batch import write_batch
from tenants.writes.guard import deleting
from unpli.core.sql import Sql

M = TypeVar("M", bound=models.Model)


class InScope(models.Func):
    """The scope as a condition, read when the query runs rather than when it is built.

    So a form or a serializer can hold a queryset from import time, and still be confined.
    """

    output_field = models.BooleanField()

    def __init__(self, model: Any) -> None:
        self.model = model
        super().__init__(*model.owner_columns.values())

    def as_sql(self, compiler: Any, connection: Any, **context: Any) -> Any:  # type: ignore[override]
        names = self.model.owner_columns.values()
        columns = (compiler.compile(column)[0] for column in self.source_expressions)
        condition = scope_condition(self.model, dict(zip(names, columns, strict=True)))
        return f"({condition.text})", condition.params


def scope_condition(model: Any, aliases: Mapping[str, str] | None = None) -> Sql:
    """What the rows of `model` satisfy in the current scope."""
    # SQLite takes any equality for a rare one, and would read a whole tenant to join ten rows.
    is_sqlite = connection.vendor == "sqlite"
    template = "likelihood({} = %s, 0.5)" if is_sqlite else "{} = %s"
    conditions = [
        Sql(
            template.format(aliases[name] if aliases else name),
            getattr(value, "hex", value) if is_sqlite else value,
        )
        for name, value in current_scope().bounds(model).items()
    ]
    return Sql.joined(" AND ", conditions or [Sql("1 = 1")])


class ScopedQuerySet(models.QuerySet[M]):
    """Each write is one batch, however many statements it takes, and a refusal undoes it alone."""

    model: Any

    def update(self, **values: Any) -> int:
        with write_batch():
            return super().update(**values)

    def delete(self) -> tuple[int, dict[str, int]]:
        with write_batch() as batch, deleting(batch, self):
            return super().delete()

    def bulk_create(self, *args: Any, **kwargs: Any) -> list[M]:
        with write_batch():
            return super().bulk_create(*args, **kwargs)


class ScopedManager(models.Manager[M]):
    def get_queryset(self) -> models.QuerySet[M]:
        return _in_scope(self.model).all()


@cache
def _in_scope(model: Any) -> ScopedQuerySet:
    return ScopedQuerySet(model).filter(InScope(model))
