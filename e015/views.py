"""The open feed: no token, one tenant a request."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_safe
from drf_spectacular.utils import OpenApiParameter
from rest_framework import exceptions, serializers

from catalog.dates.timetable import ALWAYS
from catalog.documents.render import moment_text
from catalog.documents.selection import Selection
from catalog.filters import Params
from catalog.formats import SPECIAL_FORMATS, plain
from catalog.formats.base import Format
from catalog.views.published import ListingSchema, ListingViewSet
from e015.xml.feed import E015Xml, xsd
from tenants.models import Domain, Tenant
from tenants.scoping import Scope, all_tenants
from unpli.core.api.fields import as_id
from unpli.core.api.pagination import Page
from unpli.core.api.query import QuerySerializer
from unpli.core.api.renderers import JSONRenderer, XMLRenderer

DEFAULT_PERIOD = "last_24h"
#: With none of these, the feed is narrowed to the default period.
NARROWING = {
    *("from", "to", "updated_since", "period", "occurs_from", "occurs_to", "id"),
    *("date_from", "date_to", "date_start", "date_end"),
}


class ProfileQuery(QuerySerializer):
    profile = serializers.ChoiceField(
        ["harvester"], help_text="The XML layout that deployed harvesters parse."
    )


class FeedSchema(ListingSchema):
    def get_override_parameters(self) -> list[Any]:
        owners = [
            OpenApiParameter("tenant_id", int, required=True),
            OpenApiParameter("domain_id", int),
            ProfileQuery,
        ]
        return [*owners, *super().get_override_parameters()]


class FeedViewSet(ListingViewSet):
    """Whole unless `per_page` is given. With no filter by time, date or id: the last 24 hours."""

    authentication_classes = []
    formats = (E015Xml(), plain.Json(), *SPECIAL_FORMATS)
    schema = FeedSchema()
    schema_tag = "e015"

    def get_renderers(self) -> list[Any]:
        """For errors: XML, unless a format of the JSON family was asked for."""
        wanted = self.request.query_params.get("format", "") if self.request else ""
        renderers = [XMLRenderer(), JSONRenderer()]
        return renderers[::-1] if "json" in wanted else renderers

    @cached_property
    def owner(self) -> Tenant | Domain:
        with all_tenants():
            tenant = self._named(Tenant, "tenant_id")
            if tenant is None:
                raise exceptions.ValidationError({"tenant_id": ["This field is required."]})
            return self._named(Domain, "domain_id", tenant=tenant) or tenant

    def _named(self, model: Any, parameter: str, **within: Any) -> Any:
        if not (text := self.request.query_params.get(parameter, "").strip()):
            return None
        if not (text.isascii() and text.isdigit()):
            raise exceptions.ValidationError({parameter: ["Must be an id."]})
        if found := model.objects.filter(pk=as_id(text), is_active=True, **within).first():
            return found
        raise exceptions.NotFound(f"No such {model._meta.model_name}.")

    def get_scope(self) -> Scope:
        owner = self.owner
        return Scope(owner.tenant_id, owner.pk) if isinstance(owner, Domain) else Scope(owner.pk)

    def owner_name(self) -> str:
        return self.owner.name

    def get_format(self) -> Format:
        output, has_profile = super().get_format(), bool(ProfileQuery.parse(self.request))
        return E015Xml(for_harvesters=True) if has_profile and output.name == "xml" else output

    def get_params(self, output: Format) -> Params:
        self.params = super().get_params(output)
        # A subscribed calendar would lose each event a day after it was last edited.
        if NARROWING.isdisjoint(self.params) and output.name != "ics":
            self.params["period"] = DEFAULT_PERIOD
        return self.params

    def envelope(self, selection: Selection, total: int, page: Page | None) -> dict[str, Any]:
        scope, window = self.get_scope(), selection.criteria.changed or ALWAYS
        start = None if window.start == ALWAYS.start else window.start
        end = start and max(start, timezone.now()) if window.end == ALWAYS.end else window.end
        paging = page.envelope(self.request, total) if page else {}
        meta = {
            "resource": self.resource.name,
            "tenant_id": scope.tenant,
            "domain_id": scope.domain_id,
            "period": self.params.get("period"),
            "from": start and moment_text(start),
            "to": end and moment_text(end),
            "total": total,
        }
        return {"meta": paging | meta}

    def list_schema(self, data: dict[str, Any]) -> dict[str, Any]:
        meta = {"type": "object", "description": "The total, the window of changes, and the page."}
        properties = {"data": data, "meta": meta}
        return {"type": "object", "required": list(properties), "properties": properties}


@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    if (profile := request.GET.get("profile", "")) not in ("", "harvester"):
        raise Http404
    return HttpResponse(xsd(for_harvesters=bool(profile)), E015Xml.media_type)
