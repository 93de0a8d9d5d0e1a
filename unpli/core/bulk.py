"""Database work on many rows at once."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from functools import cache, lru_cache
from itertools import chain, count, islice
from typing import Any, TypeVar

import orjson
from django.db import connection, models

from unpli.core.sql import Sql, among

T = TypeVar("T")
Conversion = Callable[[Any], Any]

#: With the widest table's columns, within SQLite's limit of 32,766 parameters.
ROWS_A_STATEMENT = 500
#: For more than these, PostgreSQL's COPY is worth its second round trip.
FEW_ROWS = 8


def chunks(items: Iterable[T], size: int = 2000) -> Iterator[list[T]]:
    """Lists short enough to hold in memory, and for an `IN (...)` on every database."""
    iterator = iter(items)
    while chunk := list(islice(iterator, size)):
        yield chunk


@models.ForeignObject.register_lookup  # A relation inherits no lookups, and may be a primary key.
@models.Field.register_lookup
class Among(models.Lookup):
    """`__in` for ids of any number."""

    lookup_name = "among"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, params = self.process_lhs(compiler, connection)
        condition = among(column, self.rhs)
        return condition.text, [*params, *condition.params]


def select_rows(
    model: Any, names: Sequence[str], where: str, ids: Collection[Any]
) -> list[Sequence[Any]]:
    """The columns `names` of the rows whose `where` is among `ids`, far quicker than the ORM.

    It goes round the manager, so the ids must come from rows that the caller may see.
    """
    if not ids:
        return []
    statement, key, converters = _reading(model, tuple(names), where)
    return _converted(Sql(statement, among(key, ids)).rows(), converters)


@cache
def _reading(model: Any, names: tuple[str, ...], where: str) -> tuple[str, str, list[Any]]:
    *fields, key = _fields(model, [*names, where])
    quote = connection.ops.quote_name
    columns = ", ".join(quote(field.column) for field in fields)
    statement = f"SELECT {columns} FROM {quote(model._meta.db_table)} WHERE %s"
    return statement, quote(key.column), [_converter(field) for field in fields]


def insert_rows(
    model: type[models.Model],
    names: Sequence[str],
    rows: Sequence[Sequence[Any]],
    replacing: Collection[Any] = (),
) -> None:
    """Insert plain tuples, several times faster than `bulk_create` builds its statement.

    It goes round the manager, so it is for rows whose owners are already checked. The stored rows
    whose primary keys, in the first column, are among `replacing` make way for the new ones.
    """
    is_upsert = 0 < len(replacing) <= len(rows) <= FEW_ROWS and {*replacing} <= {r[0] for r in rows}
    delete_rows(model, names[0], () if is_upsert else replacing)
    if not rows:
        return
    fields = _fields(model, names)
    prepared = _converted(rows, map(_adapter, fields))
    quote = connection.ops.quote_name
    columns = ", ".join(quote(field.column) for field in fields)
    target = f"{quote(model._meta.db_table)} ({columns})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql" and len(rows) > FEW_ROWS:
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in prepared:
                    copy.write_row(row)
        else:
            # Many rows a statement: after each one, FTS5 writes out its index.
            placeholders = f"({', '.join(['%s'] * len(fields))})"
            key, *others = (quote(field.column) for field in fields)
            settings = ", ".join(f"{each} = excluded.{each}" for each in others)
            upsert = f" ON CONFLICT ({key}) DO UPDATE SET {settings}" if is_upsert else ""
            for chunk in chunks(prepared, ROWS_A_STATEMENT):
                values = ", ".join([placeholders] * len(chunk)) + upsert
                cursor.execute(f"INSERT INTO {target} VALUES {values}", list(chain(*chunk)))


def update_rows(
    model: type[models.Model], names: Sequence[str], rows: Sequence[Sequence[Any]]
) -> None:
    """Set the columns `names` from plain tuples, each of which ends with its row's id.

    It goes round the manager, so the ids must come from rows that the caller may write.
    """
    *fields, key = _fields(model, [*names, "id"])
    quote = connection.ops.quote_name
    settings = ", ".join(f"{quote(field.column)} = %s" for field in fields)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {quote(model._meta.db_table)} SET {settings} WHERE {quote(key.column)} = %s",
            _converted(rows, map(_adapter, fields)),
        )


def delete_rows(model: type[models.Model], where: str, ids: Collection[Any]) -> None:
    """Delete the rows whose `where` is among `ids`. It goes round the scope, and has no cascade."""
    if ids:
        Sql(f"DELETE FROM {model._meta.db_table} WHERE %s", among(where, ids)).run()


def unused_ids(model: type[models.Model]) -> Iterator[int]:
    """Ids for new rows, known before they are inserted.

    On SQLite they stay unused only while this transaction inserts no row of `model` without one.
    """
    table = model._meta.db_table
    if connection.vendor != "postgresql":
        last = _first_column("SELECT seq FROM sqlite_sequence WHERE name = %s", table)
        yield from count(max(last, default=0) + 1)
    for taken in count():
        yield from _first_column(
            "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)",
            *(table, 2 ** min(taken, 8)),
        )


def _first_column(sql: str, *parameters: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        return [row[0] for row in cursor.fetchall()]


def _fields(model: type[models.Model], names: Sequence[str]) -> list[Any]:
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    return [by_name[name] for name in names]


def _converted(rows: Sequence[Any], conversions: Iterable[Conversion | None]) -> list[Any]:
    needed = [(index, convert) for index, convert in enumerate(conversions) if convert]
    if not (needed and rows):
        return list(rows)
    columns: list[Any] = list(zip(*rows, strict=True))
    for index, convert in needed:
        columns[index] = [None if value is None else convert(value) for value in columns[index]]
    return list(map(list, zip(*columns, strict=True)))


def _converter(field: models.Field) -> Conversion | None:
    if isinstance(field, models.JSONField):
        return orjson.loads
    if isinstance(field, models.DateTimeField):
        return _in_utc
    column = field.get_col(field.model._meta.db_table)
    steps = connection.ops.get_db_converters(column) + column.get_db_converters(connection)

    def convert(value: Any) -> Any:
        for step in steps:
            value = step(value, column, connection)
        return value

    return convert if steps else None


# The rows of one batch share a few moments, and converting one is slow.


@lru_cache(256)
def _in_utc(moment: datetime) -> datetime:
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


@lru_cache(256)
def _stored_moment(moment: datetime) -> Any:
    return connection.ops.adapt_datetimefield_value(moment)


def _adapter(field: models.Field) -> Conversion | None:
    if isinstance(field, models.ForeignKey):
        return _adapter(field.target_field)
    if isinstance(field, models.JSONField):
        return lambda value: orjson.dumps(value, default=str).decode()
    if isinstance(field, models.DateTimeField):
        return lambda value: _stored_moment(value.astimezone(UTC))
    if isinstance(field, models.TimeField):
        return connection.ops.adapt_timefield_value
    if isinstance(field, models.UUIDField):
        return lambda value: value.hex
    if isinstance(field, models.BinaryField) and hasattr(field, "from_db_value"):
        return field.get_prep_value
    return None
