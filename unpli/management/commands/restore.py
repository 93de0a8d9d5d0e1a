from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from unpli.backups import archive, tables
from unpli.core.bulk import chunks, insert_rows


class Command(BaseCommand):
    help = (
        "Load a backup into a database that has no data, of either kind, and bring it up to date."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        # Read through once first, so that a damaged file changes nothing at all.
        count = sum(isinstance(line, list) for line in archive.read(options["path"]))
        lines = archive.read(options["path"])
        header = next(lines)
        migrations = [(app, name) for app, name in header["migrations"]]
        models = tables.models_at(migrations)
        self.check(databases=["default"], tags=["database"])
        _require_no_data()
        _migrate_to(migrations)
        tables.widen_numbers(models.values())
        with transaction.atomic():
            for name, model in models.items():
                if tables.is_filled_by_migrate(model):
                    connection.cursor().execute(f"DELETE FROM {name}")
            _load(lines, models)
        call_command("migrate", verbosity=0)
        if connection.vendor == "postgresql":
            connection.cursor().execute("ANALYZE")
        self.stdout.write(f"Restored {count:,} rows, as they were at {header['created']}.")
        self._take_key(header["secret_key"])

    def _take_key(self, key: str | None) -> None:
        if key and settings.SECRET_KEY_IS_GENERATED:
            (settings.DATA_DIR / "secret_key").write_text(key)
        elif key != settings.SECRET_KEY:
            self.stdout.write(
                "Unless SECRET_KEY is the old installation's, back-office sign-ins, ten-minute "
                "access tokens and verification links have ended. Everything else still works."
            )


def _require_no_data() -> None:
    applied = tables.applied_migrations()
    for name, model in tables.models_at(applied).items() if applied else ():
        if not tables.is_filled_by_migrate(model) and model._base_manager.exists():
            raise CommandError(f"The database has data already, in {name}. Use an empty one.")


def _migrate_to(migrations: list[tables.Migration]) -> None:
    """The rows fit the tables of their own day. Later migrations then carry them forward."""
    if later := set(tables.applied_migrations()) - set(migrations):
        MigrationExecutor(connection).migrate([(app, None) for app in {app for app, _ in later}])
    for migration in migrations:
        executor = MigrationExecutor(connection)
        if migration not in executor.loader.applied_migrations:
            executor.migrate([migration])


def _load(lines: Iterator[Any], models: dict[str, Any]) -> None:
    headings: list[dict[str, Any]] = []
    for is_heading, group in groupby(lines, lambda line: isinstance(line, dict)):
        if is_heading:
            headings += group
            continue
        model, columns = models[headings[-1]["table"]], headings[-1]["columns"]
        decoders = [archive.decoder(model._meta.get_field(name)) for name in columns]
        rows = (
            [
                None if cell is None else decode(cell)
                for decode, cell in zip(decoders, row, strict=True)
            ]
            for row in group
        )
        for chunk in chunks(rows, tables.rows_at_once(model)):
            insert_rows(model, columns, chunk)
    for heading in headings:
        if heading["last_id"]:
            tables.set_last_id(models[heading["table"]], heading["last_id"])
