"""JSON bodies, made safe to store before any field sees them."""

from typing import IO, Any

import orjson
from django.conf import settings
from rest_framework import parsers
from rest_framework.exceptions import ParseError

from unpli.core.api.errors import TooLarge
from unpli.core.text import clean

MAX_JSON_DEPTH = 20
MAX_LIST_LENGTH = 50_000  # A day's GPS track, as a route's geometry.


class JSONParser(parsers.BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        body = stream.read(limit + 1)
        if len(body) > limit:
            raise TooLarge(f"A JSON body may be {limit // 2**20} MB at most.")
        try:
            return cleaned(orjson.loads(body.removeprefix(b"\xef\xbb\xbf")))
        except orjson.JSONDecodeError as error:
            raise ParseError(f"The body is not valid JSON: {error}.") from error


def cleaned(value: Any, depth_left: int = MAX_JSON_DEPTH) -> Any:
    if isinstance(value, str):
        return clean(value)
    if not isinstance(value, dict | list):
        return value
    if not depth_left:
        raise ParseError(f"JSON may be nested {MAX_JSON_DEPTH} levels deep at most.")
    if len(value) > MAX_LIST_LENGTH:
        raise ParseError(f"A JSON list or object may hold {MAX_LIST_LENGTH} items at most.")
    if isinstance(value, list):
        return [cleaned(item, depth_left - 1) for item in value]
    return {clean(key): cleaned(item, depth_left - 1) for key, item in value.items()}
