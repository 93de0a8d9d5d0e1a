"""The six sign-in paths that both the structures API and the HACCP API claim.

The structures API holds them in the URL configuration. A request in the HACCP shape is handed to
the same route without the version prefix, where only HACCP answers.
"""

from typing import Any

import orjson
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponseBase
from django.urls import Resolver404, resolve
from django.utils import translation
from django.utils.module_loading import import_string
from rest_framework.exceptions import NotFound

from unpli.core.middleware import Handler

#: Each shared path, and the HACCP route behind it.
SHARED_PATHS = {
    f"/api/v1/auth/{name}": f"/auth/{name}"
    for name in ("login", "register", "refresh", "logout", "forgot-password", "reset-password")
}
VERSION_HEADER = "API-Version"
HACCP_KEYS = ("csrfToken", "refreshToken")


class SharedPathsMiddleware:
    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if request.path_info in SHARED_PATHS and _has_haccp_shape(request):
            request.path_info = SHARED_PATHS[request.path_info]
        return self.get_response(request)


def _has_haccp_shape(request: HttpRequest) -> bool:
    if VERSION_HEADER in request.headers:
        return True
    try:
        body = orjson.loads(request.body.removeprefix(b"\xef\xbb\xbf"))
    except (orjson.JSONDecodeError, RequestDataTooBig):
        return False  # The view says what is wrong with it.
    return isinstance(body, dict) and any(key in body for key in HACCP_KEYS)


def not_found_body(request: HttpRequest) -> dict[str, Any]:
    """For an unknown path under `/api/v1`: in the shape of the API that it seems meant for."""
    try:
        is_haccp = resolve("/".join(request.path.split("/")[:4])).app_name == "haccp-v1"
    except Resolver404:
        is_haccp = False
    if not (is_haccp or VERSION_HEADER in request.headers):
        return {"detail": "Not Found"}
    with translation.override("it"):
        return import_string("haccp.errors.describe")(NotFound())


def describe_both_shapes(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    """The OpenAPI hook that adds the HACCP route's bodies to each shared path."""
    for shared, own in SHARED_PATHS.items():
        operation, haccp = (result["paths"].get(path, {}).get("post") for path in (shared, own))
        if not (operation and haccp):
            continue
        operation["description"] = (
            f"{operation.get('description', '')}\n\nWith an `{VERSION_HEADER}` header, or with "
            f"`{'` or `'.join(HACCP_KEYS)}` in the body, this is the HACCP API's `POST {own}`."
        )
        operation.setdefault("parameters", []).append(
            {"name": VERSION_HEADER, "in": "header", "schema": {"type": "string"}}
        )
        if "requestBody" in haccp:
            _add_content(operation.setdefault("requestBody", {}), haccp["requestBody"])
        for status, response in haccp["responses"].items():
            blank = {"description": response["description"]}
            _add_content(operation["responses"].setdefault(status, blank), response)
    return result


def _add_content(target: dict[str, Any], other: dict[str, Any]) -> None:
    for media_type, theirs in other.get("content", {}).items():
        content = target.setdefault("content", {})
        if ours := content.get(media_type):
            theirs = {"schema": {"anyOf": [ours["schema"], theirs["schema"]]}}
        content[media_type] = theirs
