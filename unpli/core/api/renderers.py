"""JSON and XML answers, and the choice between them."""

import re
from decimal import Decimal
from typing import Any

import orjson
from django.utils.functional import Promise
from rest_framework import negotiation, renderers
from rest_framework.request import Request
from rest_framework_xml import renderers as xml_renderers

from unpli.core.text import clean

is_xml_name = re.compile(r"(?!xml)[a-z_][a-z0-9_.-]*\Z", re.ASCII | re.IGNORECASE).match


class FormatParameterNegotiation(negotiation.DefaultContentNegotiation):
    """Choose by `?format=` alone, else the view's first renderer.

    `Accept` is ignored: browsers ask for XML before JSON, and a URL should name one answer.
    """

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        wanted = request.query_params.get("format", "").lower()
        renderer = next((each for each in renderers if each.format == wanted), renderers[0])
        return renderer, renderer.media_type


class JSONRenderer(renderers.BaseRenderer):
    media_type = "application/json"
    format = "json"
    charset = None

    def render(self, data: Any, *args: Any, **kwargs: Any) -> bytes:
        if data is None:
            return b""
        return orjson.dumps(data, default=_plain, option=orjson.OPT_NON_STR_KEYS)


def _plain(value: Any) -> Any:
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, Promise):
        return str(value)
    raise TypeError(f"{type(value).__name__} is not JSON")


class XMLRenderer(xml_renderers.XMLRenderer):
    """The stock renderer, well-formed whatever the keys and the characters.

    A key that is no XML name, such as `24h`, becomes `<entry key="24h">`.
    """

    def _to_xml(self, xml: Any, data: Any) -> None:
        if isinstance(data, dict):
            for key, value in data.items():
                name, attributes = (key, {}) if is_xml_name(key) else ("entry", {"key": clean(key)})
                xml.startElement(name, attributes)
                self._to_xml(xml, value)
                xml.endElement(name)
        elif isinstance(data, bool):
            xml.characters("true" if data else "false")
        else:
            super()._to_xml(xml, clean(data) if isinstance(data, str) else data)
