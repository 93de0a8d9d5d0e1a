"""The pages. They read the same stored documents as the feed, and need no script."""

from collections.abc import Sequence
from datetime import datetime, time
from typing import Any
from urllib.parse import urlencode

import orjson
from csp.decorators import csp_update
from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views import View
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.gzip import gzip_page

from agenda.listings import EVENTS, Listing
from catalog.dates.timetable import Window
from catalog.documents.query import Criteria
from catalog.documents.records import in_language
from catalog.documents.selection import DocumentVersion, Selection
from catalog.formats import jsonld
from catalog.models import Status
from catalog.models.fields import LANGUAGES
from catalog.serializers.base import origin_of
from tenants.models import Domain, Tenant
from tenants.scoping import all_tenants, scope
from unpli.core.api.errors import as_refusal
from unpli.core.limits import Limit, LimitExceeded
from unpli.core.moments import FIRST_YEAR, LAST_YEAR
from unpli.core.text import clean

PER_PAGE = 20
LIMIT = Limit("agenda", "300/m")
LISTED = [Status.PUBLISHED.value, Status.CANCELLED.value, Status.POSTPONED.value]


def _over_limit(request: HttpRequest) -> HttpResponse | None:
    try:
        LIMIT.enforce(request)
    except LimitExceeded as refusal:
        message = {"message": _("Too many requests. Try again in a minute.")}
        return as_refusal(render(request, "unpli/error.html", message), refusal)
    return None


def home(request: HttpRequest) -> HttpResponse:
    if refusal := _over_limit(request):
        return refusal
    with all_tenants():
        domains = Domain.objects.filter(tenant=Tenant.default(), is_active=True)
        listed = list(domains.select_related("tenant").order_by("name"))
    return render(request, "agenda/home.html", {"domains": listed})


class SearchForm(forms.Form):
    q = forms.CharField(max_length=200, required=False)
    page = forms.IntegerField(min_value=1, max_value=10**6, required=False)

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["from"] = forms.DateField(input_formats=["%Y-%m-%d"], required=False)

    def clean_from(self) -> Any:
        if (day := self.cleaned_data["from"]) and not FIRST_YEAR <= day.year <= LAST_YEAR:
            raise forms.ValidationError(self.fields["from"].error_messages["invalid"])
        return day


@method_decorator(
    [gzip_page, xframe_options_exempt, csp_update({"img-src": ["https:"]})], "dispatch"
)
class AgendaView(View):
    """Any site may frame these pages: they hold nothing private and change nothing."""

    http_method_names = ["get", "head"]

    def get(self, request: HttpRequest, tenant: str, domain: str, **path: Any) -> HttpResponse:
        self.language = _language_of(request)
        with translation.override(self.language):
            if refusal := _over_limit(request):
                return refusal
            with all_tenants():
                active = Domain.objects.filter(is_active=True, tenant__is_active=True)
                self.domain = get_object_or_404(active, tenant__slug=tenant, slug=domain)
            self.path = reverse("agenda", args=[tenant, domain])
            self.form = SearchForm(request.GET)
            self.form.full_clean()  # A bad value is shown, and the rest is used.
            first_day = self.form.cleaned_data.get("from") or timezone.localdate()
            self.window = Window(timezone.make_aware(datetime.combine(first_day, time.min)))
            with scope(self.domain.tenant_id, self.domain):
                response = self.page(**path)
        response["Content-Language"] = self.language
        return response

    def page(self, **path: Any) -> HttpResponse:
        raise NotImplementedError

    def listings(self, found: Selection, keys: Sequence[DocumentVersion]) -> list[Listing]:
        origin = origin_of(self.request)
        records = (orjson.loads(body) for body in found.bodies(keys, origin))
        return [
            Listing(
                in_language(record, self.language),
                self.window,
                f"{origin}{self.path}/{record['id']}",
            )
            for record in records
        ]

    def render(self, template: str, structured_data: Any, **context: Any) -> HttpResponse:
        owner = {"tenant_id": self.domain.tenant_id, "domain_id": self.domain.pk}
        query = urlencode(owner | {"format": "ics", "lang": self.language})
        calendar = f"{self.request.get_host()}{reverse('e015-events-list')}?{query}"
        context |= {
            "domain": self.domain,
            "path": self.path,
            "form": self.form,
            "language": self.language,
            "calendar": f"{self.request.scheme}://{calendar}",
            "subscription": f"webcal://{calendar}",
            # No text can then close the script element that holds it.
            "json_ld": orjson.dumps(jsonld.CONTEXT | structured_data)
            .decode()
            .replace("<", "\\u003c"),
        }
        return render(self.request, template, context, status=400 if self.form.errors else 200)


class EventListView(AgendaView):
    def page(self, **path: Any) -> HttpResponse:
        words = clean(self.form.cleaned_data.get("q", ""))
        number = self.form.cleaned_data.get("page") or 1
        found = Selection(
            EVENTS, Criteria(statuses=LISTED, text=words, occurs=self.window), "next_date"
        )
        keys, total = found.page(slice((number - 1) * PER_PAGE, number * PER_PAGE))
        listings = [listing for listing in self.listings(found, keys) if listing.spans]
        return self.render(
            "agenda/list.html",
            {"@graph": [listing.structured_data for listing in listings]},
            listings=listings,
            total=total,
            words=words,
            first_day=self.window.start.date(),
            earlier=number - 1,
            later=number + 1 if number * PER_PAGE < total else None,
        )


class EventView(AgendaView):
    def page(self, **path: Any) -> HttpResponse:
        found = Selection(EVENTS, Criteria(ids=[path["pk"]], statuses=LISTED))
        for listing in self.listings(found, found.versions()):
            return self.render("agenda/event.html", listing.structured_data, listing=listing)
        raise Http404


def _language_of(request: HttpRequest) -> str:
    if (asked := request.GET.get("lang")) in LANGUAGES:
        return str(asked)
    has_preference = "Accept-Language" in request.headers
    return translation.get_language_from_request(request) if has_preference else "it"
