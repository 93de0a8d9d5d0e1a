"""XLSX, XLS and ODS workbooks, opened where they can do no harm."""

import io
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from typing import Any

import orjson
from django.utils.translation import gettext as _

from unpli.core.tables import limits
from unpli.core.tables.report import FileRefused

TIMEOUT_SECONDS = 120

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(data: bytes) -> list[tuple[str, list[list[Any]]]]:
    """Each visible sheet's name and rows.

    The parser is native code that aborts its process when a damaged file, or one cell in a far
    corner, makes it ask for too much memory. So it runs in a process of its own.
    """
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py"))]
    try:
        process = subprocess.run(
            command, input=data, capture_output=True, timeout=TIMEOUT_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        raise _unreadable() from None
    return orjson.loads(process.stdout)


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            _check_size(sum(member.file_size for member in members))
            # The sizes that an archive declares may be false: count what really comes out.
            size = 0
            for member in members:
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise _unreadable()
                member.file_size = sys.maxsize
                with archive.open(member) as content:
                    while chunk := content.read(limits.MEGABYTE):
                        size += len(chunk)
                        _check_size(size)
    except _ZIP_ERRORS:
        raise _unreadable() from None


def _check_size(size: int) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        raise FileRefused(
            _("The workbook unpacks to more than %d MB: split it, or save it as CSV.")
            % (limits.MAX_UNPACKED_BYTES // limits.MEGABYTE)
        )


def _unreadable() -> FileRefused:
    return FileRefused(
        _(
            "The file cannot be read as a workbook: it is another kind of document, damaged, "
            "protected by a password, or has cells far outside its table. Save it as CSV."
        )
    )
