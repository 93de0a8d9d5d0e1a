"""The guard on every INSERT, UPDATE and DELETE that the ORM runs: it checks the scope, and notes
the rows in a batch.

It stands on Django's three SQL compilers, because nothing higher sees every write. Related
managers, link tables, cascades and plain querysets all go round a model's methods and managers,
and most of them send no signal.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial, wraps
from typing import Any

from django.db import models
from django.db.models.constants import OnConflict
from django.db.models.sql import Query, compiler

from tenants.scoping import ScopeError, current_scope
from tenants.writes.batch import Batch, joined_batch

Execute = Callable[[], Any]

_is_cascading: ContextVar[bool] = ContextVar("is_cascading", default=False)


def require_in_scope(model: Any, values: Mapping[str, Any]) -> None:
    """Refuse any owner column in `values` that is not plainly the scope's, as an expression is."""
    for column, bound in current_scope().bounds(model).items():
        if values.get(column, bound) != bound:
            raise ScopeError(f"This {model.__name__} is out of scope, by its {column}.")


@contextmanager
def deleting(batch: Batch, rows: models.QuerySet) -> Iterator[None]:
    """`rows` must be in scope. What goes with them, or loses a link to them, need not be."""
    _will_change(batch, rows)
    token = _is_cascading.set(True)
    try:
        yield
    finally:
        _is_cascading.reset(token)


@cache
def _holder_key(model: Any) -> Any:
    """For a many-to-many table, its key to the row that its links count as part of."""
    holder = model._meta.auto_created
    for field in holder._meta.local_many_to_many if holder else ():
        if field.remote_field.through is model:
            return model._meta.get_field(field.m2m_field_name())
    return None


def _will_change(batch: Batch, rows: models.QuerySet, *, anywhere: bool = False) -> list[Any]:
    """Check and note the stored rows, or those that hold them if they are links. Their ids."""
    table: Any = rows.model
    key = _holder_key(table)
    model, path = (key.related_model, f"{key.name}__") if key else (table, "")
    columns = [] if anywhere else list(current_scope().bounds(model))
    holder = key.attname if key else model._meta.pk.attname
    found = list(rows.order_by().values_list("pk", holder, *(path + name for name in columns)))
    for owners in {row[2:] for row in found if columns}:
        require_in_scope(model, dict(zip(columns, owners, strict=True)))
    if model.tracked:
        batch.will_change(model, (row[1] for row in found))
    return [row[0] for row in found]


def _insert(batch: Batch, sql: Any, execute: Execute) -> Any:
    model, rows, on_conflict = sql.query.model, sql.query.objs, sql.query.on_conflict
    key = _holder_key(model)
    if on_conflict and not (key and on_conflict is OnConflict.IGNORE):
        raise TypeError("The conflict options hide which rows were written, and whose.")
    if key:
        ids = {key.to_python(getattr(row, key.attname)) for row in rows}
        _will_change(batch, key.related_model._base_manager.filter(pk__among=ids))
        return execute()
    for row in rows:
        row.claim()
    returned = execute()
    if model.tracked:
        pk = model._meta.pk
        if pk in sql.query.fields:
            batch.created(model, (pk.to_python(row.pk) for row in rows))
        else:
            batch.created(model, (row[sql.returning_fields.index(pk)] for row in returned))
    return returned


def _update(batch: Batch, sql: Any, execute: Execute) -> Any:
    model = sql.query.model
    values = {
        field.attname: value.pk if isinstance(value, models.Model) else value
        for field, _model, value in sql.query.values
    }
    if _holder_key(model):
        raise TypeError("A link cannot be edited: remove it, and add another.")
    is_unlinking = _is_cascading.get() and all(value is None for value in values.values())
    if not is_unlinking:
        require_in_scope(model, values)
    if model._meta.pk.attname in values:
        raise TypeError(f"The id of a {model.__name__} cannot change.")
    return _change(batch, sql, execute, anywhere=is_unlinking)


def _delete(batch: Batch, sql: Any, execute: Execute) -> Any:
    return _change(batch, sql, execute, anywhere=_is_cascading.get())


def _change(batch: Batch, sql: Any, execute: Execute, *, anywhere: bool) -> Any:
    rows = models.QuerySet[Any](sql.query.model, sql.query.chain(Query), sql.using)
    if not (ids := _will_change(batch, rows, anywhere=anywhere)):
        return 0
    # A row that came to match only after that reading was neither checked nor noted.
    sql.query.add_q(models.Q(pk__among=ids))
    return execute()


def _guarded(execute_sql: Any, guard: Callable[[Batch, Any, Execute], Any]) -> Any:
    @wraps(execute_sql)
    def guarded(sql: Any, *args: Any, **kwargs: Any) -> Any:
        model, execute = sql.query.model, partial(execute_sql, sql, *args, **kwargs)
        # A migration's models have no such attribute, so it may write any row.
        if not hasattr(model._meta.auto_created or model, "owner_columns"):
            return execute()
        if getattr(model, "read_only", False):
            raise TypeError(f"The {model._meta.verbose_name_plural} cannot be altered.")
        with joined_batch() as batch:
            return guard(batch, sql, execute)

    return guarded


@cache  # Once, however often the apps are made ready.
def install() -> None:
    guards: dict[Any, Any] = {
        compiler.SQLInsertCompiler: _insert,
        compiler.SQLUpdateCompiler: _update,
        compiler.SQLDeleteCompiler: _delete,
    }
    for each, guard in guards.items():
        each.execute_sql = _guarded(each.execute_sql, guard)
