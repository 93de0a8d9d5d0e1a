from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import translation

from catalog.transfer.archive import opened
from tenants.management.base import AllTenantsCommand, named_scope
from tenants.models import Tenant
from unpli.core.tables import FileRefused


class Command(AllTenantsCommand):
    help = "Load a file made by export_content, with new ids: all of it, or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)
        parser.add_argument(
            "--tenant", metavar="SLUG", help="without it, the archive's own, made if need be"
        )
        parser.add_argument(
            "--domain", metavar="SLUG", help="without it, the archive's own, made if need be"
        )
        parser.add_argument(
            "--append", action="store_true", help="add to a domain that has content already"
        )

    @translation.override("en")
    def handle(self, *args: Any, **arguments: Any) -> None:
        try:
            with Path(arguments["path"]).open("rb") as source, opened(source) as archive:
                slug = arguments["tenant"] or archive.tenant.slug
                if slug == archive.tenant.slug and not Tenant.objects.filter(slug=slug).exists():
                    archive.tenant.save()
                with named_scope(slug, arguments["domain"]):
                    counts = archive.load(arguments["append"])
        except OSError as error:
            raise CommandError(f"Cannot open {arguments['path']}: {error.strerror}.") from None
        except FileRefused as refusal:
            raise CommandError(str(refusal)) from None
        loaded = ", ".join(f"{name} {number}" for name, number in counts.items() if number)
        self.stdout.write(f"Loaded {sum(counts.values())} records: {loaded or 'none'}.")
