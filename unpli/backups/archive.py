"""The file: gzipped JSON lines. A header; then each table's heading and rows; then an end mark."""

import gzip
import zlib
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterator
from datetime import datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Any
from uuid import UUID

import orjson
from django.core.management.base import CommandError
from django.db import models

FORMAT, VERSION = "unpli-backup", 1
END = {"end": True}


def line(value: Any) -> bytes:
    return orjson.dumps(value, default=_as_text, option=orjson.OPT_APPEND_NEWLINE)


def _as_text(value: Any) -> str:
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    if isinstance(value, Decimal):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def decoder(field: Any) -> Callable[[Any], Any]:
    """Undoes `line` for one column. Both databases read dates and decimals as text."""
    match field.target_field if field.is_relation else field:
        case models.BinaryField():
            return b64decode
        case models.DateTimeField():
            return datetime.fromisoformat
        case models.TimeField():
            return time.fromisoformat
        case models.UUIDField():
            return UUID
    return lambda value: value


def read(path: Path) -> Iterator[Any]:
    """The header, then every line up to the end mark. Raises as soon as it finds damage."""
    try:
        with gzip.open(path) as file:
            lines = map(orjson.loads, file)
            header = next(lines, None)
            if not isinstance(header, dict) or header.get("format") != FORMAT:
                raise CommandError(f"{path} is not a backup.")
            if header["version"] > VERSION:
                raise CommandError(f"{path} comes from a later release: upgrade first.")
            yield header
            for value in lines:
                if value == END:
                    file.read()  # Only at its very end does gzip check the file's sum.
                    return
                yield value
            raise EOFError("It stops before its end mark.")
    except (gzip.BadGzipFile, EOFError, zlib.error, orjson.JSONDecodeError) as error:
        raise CommandError(f"{path} is damaged, or is not a backup: {error}") from None
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.") from None
