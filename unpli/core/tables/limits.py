"""How large an imported file may be."""

from typing import IO

from django.utils.translation import gettext as _

from unpli.core.tables.report import FileRefused

MEGABYTE = 1024 * 1024
MAX_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 250 * MEGABYTE
MAX_ROWS = 200_000
MAX_COLUMNS = 1000
MAX_PREAMBLE_ROWS = 5000

Source = bytes | IO[bytes]


def read_bytes(source: Source) -> bytes:
    """A file's content, without ever reading past the limit."""
    data = source if isinstance(source, bytes) else source.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise FileRefused(_("The file is larger than %d MB: split it.") % (MAX_BYTES // MEGABYTE))
    if not data.strip():
        raise FileRefused(_("The file is empty."))
    return data


def check_row_count(count: int) -> None:
    if count > MAX_ROWS:
        raise FileRefused(_("The file has more than %d rows: split it.") % MAX_ROWS)


def check_column_count(count: int) -> None:
    if count > MAX_COLUMNS:
        raise FileRefused(_("The file has more than %d columns.") % MAX_COLUMNS)
