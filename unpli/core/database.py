"""What we need of the database itself: checked at the start, and set on each connection."""

from collections.abc import Callable, Sequence
from typing import Any
from weakref import WeakKeyDictionary

from django.conf import settings
from django.core import checks
from django.db import connection as default_connection
from django.db.backends.signals import connection_created
from django.dispatch import receiver
from psycopg.pq import TransactionStatus

_REQUIREMENTS = """
    SELECT current_setting('server_encoding'),
        EXISTS (SELECT FROM pg_extension WHERE extname = 'pg_trgm'),
        EXISTS (SELECT FROM pg_available_extensions WHERE name = 'pg_trgm'),
        has_database_privilege(current_database(), 'CREATE')
"""
_DOUBLED_TABLES = """
    SELECT oid::regclass::text FROM pg_class
    WHERE relkind = 'r' AND relnamespace = current_schema()::regnamespace
        AND pg_relation_size(oid) / 8192 > 10 + 2 * relpages
"""

#: For each open connection to PostgreSQL: whether it goes through a pooler such as PgBouncer.
_is_pooled: WeakKeyDictionary[Any, bool] = WeakKeyDictionary()


@checks.register(checks.Tags.database)
def check_postgresql(databases: Sequence[str] | None = None, **kwargs: Any) -> list[checks.Error]:
    if not databases or default_connection.vendor != "postgresql":
        return []
    with default_connection.cursor() as cursor:
        cursor.execute(_REQUIREMENTS)
        encoding, has_trigrams, is_available, may_create = cursor.fetchone()
    errors = []
    if encoding != "UTF8":
        hint = "Create it with: createdb --encoding UTF8 --template template0 NAME"
        message = f"The database's encoding is {encoding}, and must be UTF8."
        errors.append(checks.Error(message, hint, id="unpli.E001"))
    if not (has_trigrams or (is_available and may_create)):
        why = "this user lacks CREATE on the database" if is_available else "the server lacks it"
        hint = "Have the database's owner run: CREATE EXTENSION pg_trgm"
        errors.append(checks.Error(f"Search needs pg_trgm, and {why}.", hint, id="unpli.E002"))
    return errors


@receiver(connection_created)
def _configure(connection: Any, **kwargs: Any) -> None:
    """A pooler gives each transaction another server connection, so there each has to be told."""
    if connection.vendor != "postgresql":
        return
    raw = connection.connection
    if raw not in _is_pooled:
        _is_pooled[raw] = (
            raw.execute("SELECT pg_backend_pid()").fetchone()[0] != raw.info.backend_pid
        )
        if not _is_pooled[raw]:
            raw.execute(_settings("SESSION"))
    if _is_pooled[raw] and _through_pooler not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _through_pooler)
        connection.chunked_cursor = _chunked_in_transactions(connection)


def _settings(reach: str) -> str:
    return f"SET {reach} lock_timeout = '{settings.WRITE_WAIT_SECONDS}s'; SET {reach} jit = off"


def _through_pooler(execute: Any, sql: str, params: Any, many: bool, context: Any) -> Any:
    raw = context["connection"].connection
    if not raw.autocommit and raw.info.transaction_status == TransactionStatus.IDLE:
        with context["connection"].wrap_database_errors:
            raw.execute(_settings("LOCAL"))
    return execute(sql, params, many, context)


def _chunked_in_transactions(connection: Any) -> Callable[[], Any]:
    """A server-side cursor would not outlive its transaction there."""
    chunked = connection.chunked_cursor
    return lambda: chunked() if connection.in_atomic_block else connection.cursor()


def tidy_after_large_write() -> None:
    if default_connection.in_atomic_block:
        return
    with default_connection.cursor() as cursor:
        if default_connection.vendor == "sqlite":  # Its log would stay large until the next one.
            cursor.execute("PRAGMA busy_timeout = 200")  # A reader may hold it: then, next time.
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            cursor.execute(f"PRAGMA busy_timeout = {settings.WRITE_WAIT_SECONDS * 1000}")
        else:  # Until autovacuum came round, searches would be planned for nearly empty tables.
            cursor.execute(_DOUBLED_TABLES)
            if tables := ", ".join(name for (name,) in cursor.fetchall()):
                cursor.execute(f"ANALYZE (SKIP_LOCKED) {tables}")
