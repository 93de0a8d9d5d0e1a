import gzip
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection, transaction
from django.utils import timezone

from unpli.backups import archive, tables


class Command(BaseCommand):
    help = "Write the whole installation, as it is at one moment, to a file. The server may run."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        path = Path(options["path"])
        try:
            # Readable by its owner alone, and under its own name only once it is whole.
            with TemporaryDirectory(dir=path.parent, prefix=".backup-") as folder:
                (draft := Path(folder, "draft")).touch(0o600)
                with draft.open("wb") as file:
                    with gzip.GzipFile("", "wb", 4, file) as packed, _snapshot():
                        packed.writelines(map(archive.line, _contents()))
                    file.flush()
                    os.fsync(file.fileno())
                draft.replace(path)
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from None
        self.stdout.write(f"Wrote {path} ({path.stat().st_size / 2**20:.1f} MB).")


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every read in the block sees one moment, and no writer waits for it."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield
            return
        cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock.
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _contents() -> Iterator[Any]:
    if not (migrations := tables.applied_migrations()):
        raise CommandError("The database is empty: there is nothing to back up.")
    yield {
        "format": archive.FORMAT,
        "version": archive.VERSION,
        "created": timezone.now(),
        "migrations": migrations,
        "secret_key": settings.SECRET_KEY if settings.SECRET_KEY_IS_GENERATED else None,
    }
    for name, model in tables.models_at(migrations).items():
        columns = [field.attname for field in model._meta.concrete_fields]
        yield {"table": name, "columns": columns, "last_id": tables.last_id(model)}
        rows = model._base_manager.order_by("pk").values_list(*columns)
        yield from rows.iterator(chunk_size=tables.rows_at_once(model))
    yield archive.END
