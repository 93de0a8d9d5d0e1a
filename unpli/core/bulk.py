"""Database work on many rows at once."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import UTC
from itertools import islice
from typing import Any, TypeVar

import orjson
from django.db import connection, models

T = TypeVar("T")
Conversion = Callable[[Any], Any]


def chunks(items: Iterable[T], size: int = 2000) -> Iterator[list[T]]:
    """Lists short enough to hold in memory, and for an `IN (...)` on every database."""
    iterator = iter(items)
    while chunk := list(islice(iterator, size)):
        yield chunk


@models.Field.register_lookup
class Among(models.Lookup):
    """`__in` for ids of any number: they travel as one parameter."""

    lookup_name = "among"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, params = self.process_lhs(compiler, connection)
        condition, ids = _among(column, self.rhs)
        return condition, [*params, ids]


def _among(column: str, ids: Iterable[Any]) -> tuple[str, Any]:
    if connection.vendor == "postgresql":
        return f"{column} = ANY(%s)", list(ids)
    stored = [getattr(pk, "hex", pk) for pk in ids]
    return f"{column} IN (SELECT value FROM json_each(%s))", orjson.dumps(stored).decode()


def select_rows(
    model: type[models.Model], names: Sequence[str], where: str, ids: Collection[Any]
) -> list[Sequence[Any]]:
    """The columns `names` of the rows whose `where` is among `ids`, far quicker than the ORM.

    It goes round the manager, so the ids must come from rows that the caller may see.
    """
    if not ids:
        return []
    *fields, key = _fields(model, [*names, where])
    quote = connection.ops.quote_name
    condition, parameter = _among(quote(key.column), ids)
    columns = ", ".join(quote(field.column) for field in fields)
    with connection.cursor() as cursor:
        table = quote(model._meta.db_table)
        cursor.execute(f"SELECT {columns} FROM {table} WHERE {condition}", [parameter])
        return _converted(cursor.fetchall(), map(_converter, fields))


def insert_rows(
    model: type[models.Model], names: Sequence[str], rows: Sequence[Sequence[Any]]
) -> None:
    """Insert plain tuples, several times faster than `bulk_create` builds its statement.

    It goes round the manager, so it is for derived tables, whose rows are already checked.
    """
    if not rows:
        return
    fields = _fields(model, names)
    prepared = _converted(rows, map(_adapter, fields))
    quote = connection.ops.quote_name
    columns = ", ".join(quote(field.column) for field in fields)
    target = f"{quote(model._meta.db_table)} ({columns})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in prepared:
                    copy.write_row(row)
        else:
            placeholders = ", ".join(["%s"] * len(fields))
            cursor.executemany(f"INSERT INTO {target} VALUES ({placeholders})", prepared)


def _fields(model: type[models.Model], names: Sequence[str]) -> list[Any]:
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    return [by_name[name] for name in names]


def _converted(rows: Sequence[Any], conversions: Iterable[Conversion | None]) -> list[Any]:
    needed = [(index, convert) for index, convert in enumerate(conversions) if convert]
    if not needed:
        return list(rows)
    converted = [list(row) for row in rows]
    for row in converted:
        for index, convert in needed:
            if row[index] is not None:
                row[index] = convert(row[index])
    return converted


def _converter(field: models.Field) -> Conversion | None:
    if isinstance(field, models.JSONField):
        return orjson.loads
    if isinstance(field, models.DateTimeField):
        return lambda value: value if value.tzinfo else value.replace(tzinfo=UTC)
    column = field.get_col(field.model._meta.db_table)
    steps = connection.ops.get_db_converters(column) + column.get_db_converters(connection)

    def convert(value: Any) -> Any:
        for step in steps:
            value = step(value, column, connection)
        return value

    return convert if steps else None


def _adapter(field: models.Field) -> Conversion | None:
    if isinstance(field, models.JSONField):
        return lambda value: orjson.dumps(value, default=str).decode()
    if isinstance(field, models.DateTimeField):
        return connection.ops.adapt_datetimefield_value
    if isinstance(field, models.UUIDField):
        return lambda value: value.hex
    return None
