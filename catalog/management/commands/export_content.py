from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from catalog.transfer.archive import pack
from tenants.management.base import add_scope_arguments, named_scope


class Command(BaseCommand):
    help = "Write a tenant's or a domain's whole catalogue to a ZIP file, for import_content."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)
        add_scope_arguments(parser)

    def handle(self, *args: Any, **arguments: Any) -> None:
        path = Path(arguments["path"])
        draft = path.with_name(f"{path.name}.part")  # An interrupted export replaces nothing.
        with named_scope(arguments["tenant"], arguments["domain"]):
            try:
                with draft.open("wb") as output:
                    counts = pack(output)
                draft.replace(path)
            except OSError as error:
                raise CommandError(f"Cannot write {path}: {error.strerror}.") from None
            finally:
                draft.unlink(missing_ok=True)
        self.stdout.write(f"Wrote {sum(counts.values())} records to {path}.")
