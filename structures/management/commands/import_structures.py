from argparse import ArgumentParser
from typing import IO, Any

from django.core.management.base import CommandError

from structures.tables.importer import import_structures
from tenants.models import Tenant
from tenants.scoping import all_tenants, scope
from unpli.core.tables import Report
from unpli.core.tables.importing import ImportCommand, ImportOptions


class Command(ImportCommand):
    help = "Create and update structures from a CSV, workbook or JSON file. Safe to repeat."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--tenant", required=True, metavar="SLUG")

    def run_import(self, file: IO[bytes], options: ImportOptions, **arguments: Any) -> Report:
        with all_tenants():
            tenant = Tenant.objects.filter(slug=arguments["tenant"]).first()
        if tenant is None:
            raise CommandError(f"There is no tenant “{arguments['tenant']}”.")
        with scope(tenant):
            return import_structures(file, options)
