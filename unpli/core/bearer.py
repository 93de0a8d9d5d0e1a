"""Reading `Authorization: Bearer`, for every route that takes a token."""

from django.http import HttpRequest


def bearer_token(request: HttpRequest) -> str | None:
    """`None` if the request has no bearer. The scheme's case does not matter (RFC 9110)."""
    scheme, _, token = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None
