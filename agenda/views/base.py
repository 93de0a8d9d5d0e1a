"""What every page does: its language, its owner's scope, its limit and its links."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import orjson
import segno
from csp.decorators import csp_update
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.utils import translation
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views import View
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.gzip import gzip_page

from agenda.listings import Listing, Reader
from agenda.owners import Owner
from agenda.search import SearchForm
from catalog.documents.selection import DocumentVersion, Selection
from catalog.formats import jsonld
from catalog.models.fields import LANGUAGES
from catalog.serializers.base import origin_of
from tenants.scoping import entered
from tenants.views.public_pages import limited

#: A poster may be a link to another site.
POLICY = {"img-src": ["https:", *settings.MAP_TILE_ORIGINS]}


def in_visitors_language(view: Callable[..., Any]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def answer(request: HttpRequest, *args: Any, **path: Any) -> HttpResponse:
        with translation.override(language := _language_of(request)):
            response = view(request, *args, **path)
        response["Content-Language"] = language
        return response

    return answer


def _language_of(request: HttpRequest) -> str:
    if (asked := request.GET.get("lang")) in LANGUAGES:
        return str(asked)
    has_preference = "Accept-Language" in request.headers
    return translation.get_language_from_request(request) if has_preference else "it"


@method_decorator(
    [gzip_page, xframe_options_exempt, csp_update(POLICY), in_visitors_language, limited],
    "dispatch",
)
class AgendaView(View):
    """Any site may frame these pages: they hold nothing private and change nothing."""

    http_method_names = ["get", "head"]

    def get(
        self, request: HttpRequest, tenant: str, domain: str | None = None, **path: Any
    ) -> HttpResponse:
        self.language = _language_of(request)
        self.owner = Owner.named(tenant, domain)
        self.domain, self.path = self.owner.domain, self.owner.path
        self.origin = origin_of(request)
        self.form = SearchForm(request.GET)
        self.window = self.form.window
        with entered(self.owner.scope):
            return self.page(**path)

    @property
    def reader(self) -> Reader:
        return Reader(self.owner, self.origin, self.language, self.window)

    def page(self, **path: Any) -> HttpResponse:
        raise NotImplementedError

    def choice(self, name: str, *offered: str) -> str:
        """The `view` or the `format` that was asked for. One that this page lacks is an error."""
        if (asked := self.form.cleaned_data.get(name, "")) and asked not in offered:
            self.form.add_error(name, _("This page does not have it."))
            return ""
        return "" if name == "format" and self.form.errors else asked

    def listings(self, found: Selection, keys: Sequence[DocumentVersion]) -> list[Listing]:
        return self.reader.read(found, keys, self.form.centre)

    def calendar_links(self, link: str) -> dict[str, str]:
        subscription = f"webcal://{self.request.get_host()}{link}"
        return {"calendar": self.origin + link, "subscription": subscription}

    def render(self, template: str, structured_data: Any, **context: Any) -> HttpResponse:
        """`url`, in the context, is the page's own address with no language."""
        url = context.setdefault("url", self.origin + self.request.path)
        languages = {each: f"{url}{'&' if '?' in url else '?'}lang={each}" for each in LANGUAGES}
        first_day = self.form.cleaned_data.get("from")
        shared = {
            "owner": self.owner,
            "form": self.form,
            "language": self.language,
            "languages": languages,
            "canonical": languages[self.language],
            "origin": self.origin,
            "icons": static("agenda/icons.svg"),
            # What a link to another page carries on.
            "suffix": f"?lang={self.language}" + (f"&from={first_day}" if first_day else ""),
            # No text can then close the script element that holds it.
            "json_ld": orjson.dumps(jsonld.CONTEXT | structured_data)
            .decode()
            .replace("<", "\\u003c"),
            # Released, for a subclass's own template.
            "domain": self.domain,
            "path": self.path,
            **self.calendar_links(f"{self.path}?format=ics&lang={self.language}"),
        }
        status = 400 if self.form.errors else 200
        return render(self.request, template, shared | context, status=status)


def qr_code(url: str) -> str | None:
    try:
        return segno.make_qr(url, error="m").svg_data_uri(scale=4, border=4, light="#fff")
    except segno.DataOverflowError:
        return None
