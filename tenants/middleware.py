"""The life of a request's scope."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.http import HttpRequest, HttpResponseBase

from tenants import scoping
from tenants.credentials import devices
from tenants.writes.actor import Actor, acting
from unpli.core.limits import client_address
from unpli.core.middleware import Handler


class ScopeMiddleware:
    """Start each request with no scope, and end the one that authentication sets, come what may."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        with scoping.entered(None), acting(Actor(address=client_address(request))):
            response: Any = self.get_response(request)
            if response.streaming:
                response.streaming_content = _in_scope(response.streaming_content, scoping.active())
            return response


class DeviceCookieMiddleware:
    """It stands outside the CSRF middleware, so that its cookie comes last in the answer."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        devices.set_cookie(request, response := self.get_response(request))
        return response


def _in_scope(chunks: Iterable[bytes], scope: scoping.Scope | None) -> Iterator[bytes]:
    """Hold the scope while a chunk is made, and not between chunks: the client may hang up."""
    iterator = iter(chunks)
    while True:
        with scoping.entered(scope):
            chunk = next(iterator, None)
        if chunk is None:
            return
        yield chunk
