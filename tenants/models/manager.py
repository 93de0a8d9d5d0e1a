"""The one manager: it reads within the current scope, and tracks what it writes."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

from django.db import connection, models

from tenants.scoping import ScopeError, current_scope
from tenants.writes.batch import write_batch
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
    model: Any

    def update(self, **values: Any) -> int:
        for column, bound in current_scope().bounds(self.model).items():
            value = values.get(column, values.get(column.removesuffix("_id"), bound))
            if getattr(value, "pk", value) != bound:
                raise ScopeError(f"The update would move rows out of scope, through {column}.")
        if not self.model.tracked:
            return super().update(**values)
        with write_batch() as batch:
            batch.will_change(self.model, self.values_list("pk", flat=True))
            return super().update(**values)

    def delete(self) -> tuple[int, dict[str, int]]:
        if not self.model.tracked:
            return super().delete()
        with write_batch() as batch:
            batch.will_delete(self.model, self.values_list("pk", flat=True))
            return super().delete()

    def bulk_create(self, objs: Iterable[Any], batch_size: int | None = None) -> list[M]:  # type: ignore[override]
        """The conflict options are left out: they hide which rows were written, and whose."""
        rows = list(objs)
        for row in rows:
            row.claim()
        with write_batch() as batch:
            super().bulk_create(rows, batch_size)
            if self.model.tracked:
                batch.created(self.model, (row.pk for row in rows))
        return rows


class ScopedManager(models.Manager[M]):
    def get_queryset(self) -> models.QuerySet[M]:
        return _in_scope(self.model).all()


@cache
def _in_scope(model: Any) -> ScopedQuerySet:
    return ScopedQuerySet(model).filter(InScope(model))
