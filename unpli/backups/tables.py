"""The tables as the applied migrations left them, whatever the code's models are by now."""

from collections.abc import Iterable
from typing import Any

from django.apps import apps
from django.core.management.base import CommandError
from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

Migration = tuple[str, str]


def applied_migrations() -> list[Migration]:
    return sorted(MigrationLoader(connection).applied_migrations)


def models_at(migrations: Iterable[Migration]) -> dict[str, Any]:
    """By table name. They have plain managers, so they reach every tenant and audit nothing."""
    loader, wanted = MigrationLoader(connection), list(migrations)
    if unknown := [".".join(each) for each in wanted if each not in loader.graph.nodes]:
        raise CommandError(f"The data comes from a later release ({unknown[0]}): upgrade first.")
    found = loader.project_state(wanted).apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in found if not model._meta.proxy}


def is_filled_by_migrate(model: Any) -> bool:
    """Whether `migrate` itself puts rows in it, which do not make a database a used one.

    An app's config names its own such models in `filled_by_migrate`, with their earlier names.
    """
    declared = getattr(apps.get_app_config(model._meta.app_label), "filled_by_migrate", ())
    is_djangos = model._meta.label in ("auth.Permission", "contenttypes.ContentType")
    return is_djangos or model.__name__ in declared


def widen_numbers(old_models: Iterable[Any]) -> None:
    """SQLite held 64 bits in any column, so those that are that wide today are made so first."""
    wide = {
        (model._meta.db_table, field.column)
        for model in apps.get_models()
        for field in model._meta.fields
        if isinstance(field, models.BigIntegerField)
    }
    for model in old_models if connection.vendor == "postgresql" else ():
        table = model._meta.db_table
        for field in model._meta.fields:
            if (table, field.column) in wide and field.db_type(connection) == "integer":
                connection.cursor().execute(
                    f'ALTER TABLE {table} ALTER "{field.column}" TYPE bigint'
                )


def last_id(model: Any) -> int:
    """The highest id ever given out, so that a deleted record's is not given again."""
    if not (key := model._meta.auto_field):
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            sequence = "pg_get_serial_sequence(%s, %s)"
            cursor.execute(
                f"SELECT pg_sequence_last_value({sequence})", [model._meta.db_table, key.column]
            )
        else:
            cursor.execute(
                "SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table]
            )
        given = cursor.fetchone()[0]
    return max(
        given or 0, model._base_manager.order_by("-pk").values_list("pk", flat=True).first() or 0
    )


def set_last_id(model: Any, value: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            column = model._meta.auto_field.column
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, column, value]
            )
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, value])


def rows_at_once(model: Any) -> int:
    """Few where a row may hold a file."""
    fields = model._meta.concrete_fields
    return 10 if any(isinstance(field, models.BinaryField) for field in fields) else 2000
