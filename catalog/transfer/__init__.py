"""The catalogue from and to files.

A record has one flat form, its cells. `reading` turns any file into rows of cells, `matching`
finds each row's record, and `record_writer` writes the cells that differ. `exporter` writes them
out again, and `archive` moves a whole catalogue between installations.
"""

from catalog.transfer.exporter import export_rows
from catalog.transfer.importer import import_file
from catalog.transfer.layouts import LAYOUTS, importable_fields

__all__ = ["LAYOUTS", "export_rows", "import_file", "importable_fields"]
