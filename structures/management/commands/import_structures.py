from argparse import ArgumentParser
from typing import IO, Any

from structures.tables.importer import import_structures
from tenants.management.base import named_scope
from unpli.core.tables import Report
from unpli.core.tables.importing import ImportCommand, ImportOptions


class Command(ImportCommand):
    help = "Create and update structures from a CSV, workbook or JSON file. Safe to repeat."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--tenant", required=True, metavar="SLUG")

    def run_import(self, file: IO[bytes], options: ImportOptions, **arguments: Any) -> Report:
        with named_scope(arguments["tenant"]):
            return import_structures(file, options)
