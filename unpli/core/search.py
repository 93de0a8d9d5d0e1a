"""`text.fold` inside the database, with the same answers on SQLite and PostgreSQL."""

from collections.abc import Iterator
from typing import Any

import orjson
from django.db import models
from django.db.backends.signals import connection_created
from django.dispatch import receiver

from unpli.core.text import COMBINING_MARKS, fold

_POSTGRESQL_FOLD = (
    "translate(lower(regexp_replace(normalize((%s)::text, NFKD), "
    f"'{COMBINING_MARKS}', '', 'g')), '’', '''') COLLATE \"C\""
)


class Fold(models.Func):
    """A text without case or accents, for comparing and sorting."""

    function = "unpli_fold"
    output_field = models.TextField()

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = f"({_POSTGRESQL_FOLD % '%(expressions)s'})"
        return self.as_sql(compiler, connection, template=template, **context)


class Lowered(models.Func):
    """A text in lower case, accents kept, that sorts by code point whatever the locale."""

    function = "unpli_lower"
    output_field = models.TextField()

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = '(lower(%(expressions)s) COLLATE "C")'
        return self.as_sql(compiler, connection, template=template, **context)


@models.CharField.register_lookup
@models.TextField.register_lookup
class Mentions(models.Lookup):
    """`name__mentions="citta"` finds "Città". Unlike in LIKE, `%` and `_` are plain characters."""

    lookup_name = "mentions"
    prepare_rhs = False

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        column, params = self.process_lhs(compiler, connection)
        return f"instr(unpli_fold({column}), %s) > 0", [*params, fold(self.rhs)]

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        column, params = self.process_lhs(compiler, connection)
        return f"strpos({_POSTGRESQL_FOLD % column}, %s) > 0", [*params, fold(self.rhs)]


@models.JSONField.register_lookup
class JsonMentions(Mentions):
    """The same for JSON: it looks at the values, and at the keys that are set to true."""

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        column, params = self.process_lhs(compiler, connection)
        return f"unpli_json_mentions({column}, %s)", [*params, fold(self.rhs)]

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        column, params = self.process_lhs(compiler, connection)
        values = 'strict $.** ? (@.type() != "object" && @.type() != "array")'
        keys = 'strict $.** ? (@.type() == "object").keyvalue() ? (@.value == true).key'
        text = _POSTGRESQL_FOLD % "word #>> '{}'"
        return (
            f"EXISTS (SELECT 1 FROM (SELECT jsonb_path_query({column}, '{values}') UNION ALL "
            f"SELECT jsonb_path_query({column}, '{keys}')) words(word) "
            f"WHERE strpos({text}, %s) > 0)"
        ), [*params, *params, fold(self.rhs)]


@receiver(connection_created)
def _add_sqlite_functions(connection: Any, **kwargs: Any) -> None:
    if connection.vendor == "sqlite":
        add = connection.connection.create_function
        add("unpli_fold", 1, lambda text: text and fold(str(text)), deterministic=True)
        add("unpli_lower", 1, lambda text: text and text.lower(), deterministic=True)
        add("unpli_json_mentions", 2, _json_mentions, deterministic=True)


def _json_mentions(stored: str | None, needle: str) -> bool:
    return stored is not None and any(needle in fold(word) for word in _words(orjson.loads(stored)))


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        yield from (key for key, item in value.items() if item is True)
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _words(item)
    elif value is not None:
        yield str(value)
