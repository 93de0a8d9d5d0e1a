"""What keeps a huge request, or a busy or absent database, from holding up the server."""

import time

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponseBase
from rest_framework.permissions import SAFE_METHODS

from unpli.core.middleware import Handler
from unpli.views import too_large, unavailable


class OutageMiddleware:
    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        length = request.META.get("CONTENT_LENGTH", "")
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            return too_large(request)
        queued_at = request.META.get("asgi.scope", {}).get("queued_at")
        is_write = request.method not in SAFE_METHODS
        if is_write and queued_at and time.monotonic() - queued_at > settings.WRITE_WAIT_SECONDS:
            return unavailable(request)
        response = self.get_response(request)
        if response.status_code == 503 and (pool := getattr(connection, "pool", None)):
            pool.check()  # Drops every dead connection now, instead of one for each request.
        return response
