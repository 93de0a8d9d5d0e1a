"""Pages that are answered again, with one query and no view, until their scope is written."""

from contextlib import suppress
from typing import Any, NamedTuple

from django.conf import settings
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotModified
from django.urls import ResolverMatch
from django.utils import timezone

from public_api.authentication import Partner, find_partner, limit_key
from tenants.credentials.secrets import digest_of
from unpli.core.api.etags import matches
from unpli.core.bearer import bearer_token
from unpli.core.limits import Limit
from unpli.core.memo import Memo
from unpli.core.middleware import Handler

#: What an answer may depend on, beside its token, its URL and the day.
VARYING = ("HTTP_ACCEPT_ENCODING", "HTTP_ACCEPT_LANGUAGE", "HTTP_ORIGIN")
#: What a page's headers, partner and route take, at most.
BOOKKEEPING_BYTES = 5000


class KeptPage(NamedTuple):
    #: As it was before the page was made, with its scopes and its stamp.
    partner: Partner
    content: bytes
    headers: dict[str, str]
    route: ResolverMatch | None


pages = Memo[KeptPage](share=0.5)


class KeptPagesMiddleware:
    """It keeps the answers to which a view has given `kept_for`. It refuses nothing itself."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        is_ours = request.method == "GET" and request.path_info.startswith("/api/public/")
        if not (is_ours and (token := bearer_token(request))):
            return self.get_response(request)
        url = (request.scheme, request.get_host(), request.path, request.META.get("QUERY_STRING"))
        key = (digest_of(token), *url, *map(request.META.get, VARYING), timezone.localdate())
        with suppress(DatabaseError):
            page = pages.get(key)
            if page and page.partner == find_partner(token) and (answer := _again(request, page)):
                return answer
        response: Any = self.get_response(request)
        if partner := getattr(response, "kept_for", None):
            page = KeptPage(partner, response.content, {**response.headers}, request.resolver_match)
            pages.keep(key, page, len(page.content) + len(repr(key)) + BOOKKEEPING_BYTES)
        return response


def _again(request: HttpRequest, page: KeptPage) -> HttpResponse | None:
    """`None` over the limit, which is for the view to say."""
    usage = Limit("api", settings.API_RATE_LIMIT).spend(request, limit_key(request, page.partner))
    if usage and usage.exceeded:
        return None
    request.resolver_match = page.route  # For the metrics.
    headers = page.headers | (usage.headers() if usage else {})
    if (held := request.META.get("HTTP_IF_NONE_MATCH")) and matches(held, headers["ETag"]):
        kept = {name: text for name, text in headers.items() if not name.startswith("Content-")}
        return HttpResponseNotModified(headers=kept)
    return HttpResponse(page.content, headers=headers)
