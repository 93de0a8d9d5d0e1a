"""Entity tags, for conditional reads and writes."""

import re
from hashlib import blake2b
from typing import Any

import orjson


def etag_for(content: Any) -> str:
    written = orjson.dumps(content, default=str, option=orjson.OPT_SORT_KEYS)
    return f'"{blake2b(written, digest_size=16).hexdigest()}"'


def matches(header: str, etag: str) -> bool:
    """Whether `If-Match` or `If-None-Match` names `etag`, quoted or not."""
    return not {"*", _bare(etag)}.isdisjoint(map(_bare, header.split(",")))


def _bare(etag: str) -> str:
    """A proxy that compresses an answer makes its tag weak, or adds the encoding to it."""
    return re.sub(r"-(gzip|br|zstd|deflate)$", "", etag.strip().removeprefix("W/").strip('"'))
