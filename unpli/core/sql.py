"""Plain SQL, for the few hot reads where building a queryset costs more than running it."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

import orjson
from django.db import connection


class Sql:
    """A piece of SQL. Each `%s` stands for a parameter, or for another piece."""

    def __init__(self, template: str, *values: Any) -> None:
        self.text: str = template % tuple(
            each.text if isinstance(each, Sql) else "%s" for each in values
        )
        self.params: list[Any] = []
        for value in values:
            if isinstance(value, Sql):
                self.params += value.params
            elif isinstance(value, datetime):
                self.params.append(connection.ops.adapt_datetimefield_value(value))
            else:
                self.params.append(value)

    @classmethod
    def joined(cls, separator: str, values: Iterable[Any]) -> "Sql":
        values = list(values)
        return cls(separator.join(["%s"] * len(values)), *values)

    def run(self) -> None:
        with connection.cursor() as cursor:
            cursor.execute(self.text, self.params)

    def rows(self) -> list[Any]:
        with connection.cursor() as cursor:
            cursor.execute(self.text, self.params)
            return cursor.fetchall()


def among(column: str, ids: Iterable[Any]) -> Sql:
    """`column IN (...)` for ids of any number: they travel as one parameter."""
    if connection.vendor == "postgresql":
        ids = list(ids)
        if all(isinstance(pk, int) for pk in ids) and ids:
            # Only an array of the column's own type is hashed, and the driver is slow to write one.
            return Sql(f"{column} = ANY(%s::bigint[])", f"{{{','.join(map(str, ids))}}}")
        return Sql(f"{column} = ANY(%s)", ids)
    stored = orjson.dumps([getattr(pk, "hex", pk) for pk in ids]).decode()
    return Sql(f"{column} IN (SELECT value FROM json_each(%s))", stored)
