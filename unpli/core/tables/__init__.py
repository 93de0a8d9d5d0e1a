"""The one reader and writer of the tables people bring: CSV, workbooks and JSON."""

from unpli.core.tables.columns import Column, synonyms
from unpli.core.tables.reader import Row, Table, read_table
from unpli.core.tables.report import CellError, FileRefused, Report
from unpli.core.tables.writer import write_csv, write_xlsx

__all__ = [
    "CellError",
    "Column",
    "FileRefused",
    "Report",
    "Row",
    "Table",
    "read_table",
    "synonyms",
    "write_csv",
    "write_xlsx",
]
