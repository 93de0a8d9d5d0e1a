"""The answers for requests that reach no API."""

import sys
from urllib.parse import parse_qsl

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from unpli.core.api.errors import Unavailable, with_retry_after
from unpli.core.api.renderers import XMLRenderer
from unpli.shared_paths import not_found_body


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _error(request, 400, _("The request is malformed, too large or for an unknown host."))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _error(request, 403, _("Your account may not do this."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/v1/"):
        return JsonResponse(not_found_body(request), status=404)
    return _error(request, 404, _("Not found."))


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(error := sys.exception(), Unavailable):
        return unavailable(request, error)
    if isinstance(error, OperationalError | InterfaceError):
        return unavailable(request)  # The APIs say so by themselves, in their own shapes.
    return _error(request, 500, _("Server error."))


def too_large(request: HttpRequest) -> HttpResponse:
    return _error(request, 413, _("The request is too large: a file may be 50 MB at most."))


def unavailable(request: HttpRequest, error: Unavailable | None = None) -> HttpResponse:
    error = error or Unavailable()
    return with_retry_after(_error(request, error.status_code, str(error.detail)), error)


def _error(request: HttpRequest, status: int, message: str) -> HttpResponse:
    if "text/html" in request.headers.get("Accept", "") and not request.path.startswith("/api/"):
        return render(None, "unpli/error.html", {"message": message}, status=status)
    if _wants_xml(request):
        body = XMLRenderer().render({"message": message})
        return HttpResponse(body, "application/xml; charset=utf-8", status)
    return JsonResponse({"message": message}, status=status)


def _wants_xml(request: HttpRequest) -> bool:
    # Not `request.GET`, which raises again if it is what was too large.
    wanted = dict(parse_qsl(request.META.get("QUERY_STRING", ""))).get("format", "").lower()
    return wanted == "xml" or (request.path.startswith("/api/e015/") and "json" not in wanted)
