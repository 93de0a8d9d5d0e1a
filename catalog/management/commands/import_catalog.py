from argparse import ArgumentParser
from typing import IO, Any

from catalog.transfer import LAYOUTS, import_file
from tenants.management.base import add_scope_arguments, named_scope
from unpli.core.tables import Report
from unpli.core.tables.importing import ImportCommand, ImportOptions


class Command(ImportCommand):
    help = "Create and update content from a table, a calendar or a map file. Safe to repeat."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("resource", choices=list(LAYOUTS))
        super().add_arguments(parser)
        add_scope_arguments(parser)

    def run_import(self, file: IO[bytes], options: ImportOptions, **arguments: Any) -> Report:
        with named_scope(arguments["tenant"], arguments["domain"]):
            return import_file(arguments["resource"], file, options, file.name)
