"""Entity tags, for conditional reads and writes."""

from hashlib import blake2b
from typing import Any

import orjson


def etag_for(content: Any) -> str:
    written = orjson.dumps(content, default=str, option=orjson.OPT_SORT_KEYS)
    return f'"{blake2b(written, digest_size=16).hexdigest()}"'


def matches(header: str, etag: str) -> bool:
    """Whether `If-Match` or `If-None-Match` names `etag`. A proxy may have made it weak."""
    return not {"*", _bare(etag)}.isdisjoint(map(_bare, header.split(",")))


def _bare(etag: str) -> str:
    return etag.strip().removeprefix("W/").strip('"')
