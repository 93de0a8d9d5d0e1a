"""`/api/schema`. Describing every route takes seconds, so a process does it once."""

from functools import cache
from threading import Lock
from typing import Any

from django.http import HttpResponse, HttpResponseBase, HttpResponseNotModified
from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request

from unpli.core.api.etags import etag_for, matches

_building = Lock()


@cache
def _document(language: str) -> dict[str, Any]:
    return SchemaGenerator().get_schema(request=None, public=True)


@cache
def _rendered(renderer_class: Any, language: str) -> tuple[bytes, str]:
    with translation.override(language):
        body = renderer_class().render(_document(language), renderer_context={})
    return body, etag_for(body.decode())


class SchemaView(SpectacularAPIView):
    @extend_schema(exclude=True)
    def get(self, request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
        renderer, language = (
            request.accepted_renderer,
            "it" if request.GET.get("lang") == "it" else "en",
        )
        with _building:
            body, etag = _rendered(type(renderer), language)  # type: ignore[arg-type]
        headers = {"ETag": etag, "Cache-Control": "no-cache"}
        if matches(request.headers.get("If-None-Match", ""), etag):
            return HttpResponseNotModified(headers=headers)
        headers["Content-Disposition"] = f'inline; filename="UNPLI Backend.{renderer.format}"'
        charset = f"; charset={renderer.charset}" if renderer.charset else ""
        return HttpResponse(body, renderer.media_type + charset, headers=headers)
