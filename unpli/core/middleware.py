"""Middleware that every route shares."""

from collections.abc import Callable

from corsheaders.middleware import CorsMiddleware
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

Handler = Callable[[HttpRequest], HttpResponseBase]


class OptionalSlashMiddleware:
    """Answer every route with and without a trailing slash, with no redirect.

    Many clients turn a redirected POST into a GET. The back office keeps Django's own slashes.
    """

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if request.path_info != "/" and not request.path_info.startswith("/admin/"):
            request.path_info = request.path_info.removesuffix("/")
        return self.get_response(request)


class OpenReadsCorsMiddleware(CorsMiddleware):
    """Let any site read the published content; other routes need CORS_ALLOWED_ORIGINS."""

    def check_signal(self, request: HttpRequest) -> bool:
        return request.path_info.startswith(settings.CORS_OPEN_PREFIXES)

    def add_response_headers(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        response = super().add_response_headers(request, response)
        if self.check_signal(request):
            response["Access-Control-Allow-Origin"] = "*"
            del response["Access-Control-Allow-Credentials"]
            if "Access-Control-Allow-Methods" in response:
                response["Access-Control-Allow-Methods"] = "GET, HEAD, OPTIONS"
        return response
