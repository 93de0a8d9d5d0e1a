"""A column of JSON that is stored compressed. Most of a record is its keys, which all share."""

import threading
from pathlib import Path
from typing import Any

import zstandard
from django.db import models

#: Stored rows cannot be read without it: never change that file.
_DICTIONARY = zstandard.ZstdCompressionDict(Path(__file__).with_suffix(".dictionary").read_bytes())


class _Codecs(threading.local):
    def __init__(self) -> None:
        self.compress = zstandard.ZstdCompressor(dict_data=_DICTIONARY).compress
        self.decompress = zstandard.ZstdDecompressor(_DICTIONARY).decompress


_codecs = _Codecs()


def decompressed(stored: bytes) -> bytes:
    """Format 1 stored its JSON as it is."""
    return stored if stored[:1] == b"{" else _codecs.decompress(stored)


class CompressedField(models.BinaryField):
    def get_prep_value(self, value: Any) -> Any:
        return value and _codecs.compress(value)

    def from_db_value(self, value: Any, *args: Any) -> Any:
        return value and decompressed(value)
