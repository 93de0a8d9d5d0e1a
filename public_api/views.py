"""The public API: nine resources, search by tag, dates, and the list of changes."""

from itertools import islice
from typing import Any

import orjson
from django.http import HttpResponseBase, HttpResponseNotModified
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.dates.timetable import ALWAYS, ListedDate
from catalog.documents.changes import revisions_after
from catalog.documents.progress import current_progress
from catalog.documents.query import Criteria
from catalog.documents.records import in_language, timetable_of
from catalog.documents.render import RecordDict, moment_text
from catalog.documents.selection import DocumentVersion, Selection
from catalog.filters import LanguageQuery, window_of
from catalog.formats import SPECIAL_FORMATS, plain
from catalog.formats.base import Format
from catalog.models import MediaResource
from catalog.resources import BY_NAME, Resource
from catalog.serializers.media import file_fields
from catalog.views.published import ListingViewSet, PublishedView, respond
from public_api import serializers
from public_api.authentication import Partner, TokenAuthentication, limit_key
from tenants.scoping import ALL_DOMAINS, Scope
from unpli.core.api.fields import as_id
from unpli.core.api.pagination import Page, PagePagination
from unpli.core.api.query import Params


class PartnerView(PublishedView):
    authentication_classes = [TokenAuthentication]
    schema_tag = "public"
    #: What it reads; `None` where the token's scopes choose.
    resource: Any = None

    @property
    def partner(self) -> Partner:
        return self.request.auth

    def needs_credentials(self) -> bool:
        return True

    def get_limit_key(self) -> str:
        return limit_key(self.request, self.partner)

    def check_access(self) -> None:
        if not self.partner:
            raise exceptions.NotAuthenticated("Unauthenticated.")
        if self.resource and self.resource.scope not in self.partner.scopes:
            raise exceptions.PermissionDenied(f"This token lacks the scope {self.resource.scope}.")

    def get_scope(self) -> Scope:
        return Scope(self.partner.tenant_id, self.partner.domain_id or ALL_DOMAINS)

    def readable(self) -> list[Resource]:
        return [each for each in serializers.PUBLIC_RESOURCES if each.scope in self.partner.scopes]

    def find(self, pk: str) -> tuple[DocumentVersion, bytes]:
        selection = Selection(self.resource, Criteria(ids=[as_id(pk) or 0]))
        versions = selection.versions()
        for body in self.bodies(selection, versions):
            return versions[0], body
        raise exceptions.NotFound

    def answer(self, data: dict[str, Any]) -> HttpResponseBase:
        return HttpResponseNotModified() if self.set_and_match_etag(data) else Response(data)


class PublicViewSet(PartnerView, ListingViewSet):
    """With `lang`, every `{it, en}` in a record is replaced by that language's part."""

    formats = (plain.Json(), plain.Xml(), *SPECIAL_FORMATS)
    #: A kept page is answered without the view, so a subclass's own checks would be skipped.
    keeps_pages = False

    def owner_name(self) -> str:
        return self.partner.owner_name

    def answer_list(self, output: Format, params: Params) -> HttpResponseBase:
        response: Any = super().answer_list(output, params)
        is_whole = response.status_code == 200 and not response.streaming
        if self.keeps_pages and is_whole and not _follows_clock(params):
            response.kept_for = self.partner
        return response

    def is_paged(self, output: Format) -> bool:
        return output.is_paged or super().is_paged(output)

    def envelope(self, selection: Selection, total: int, page: Page | None) -> dict[str, Any]:
        return page.envelope(self.request, total) if page else {"total": total}

    def list_schema(self, data: dict[str, Any]) -> dict[str, Any]:
        return PagePagination().get_paginated_response_schema(data)

    def retrieve(self, request: Request, pk: str) -> HttpResponseBase:
        output, params = self.get_format(), LanguageQuery.parse(request)
        self.progress, (version, body) = current_progress(), self.find(pk)
        if self.set_and_match_listing_etag(output, [version], 1):
            return HttpResponseNotModified()
        if self.resource.model is MediaResource:
            body = orjson.dumps(orjson.loads(body) | file_fields(int(pk)))
        return respond(output, self.listing([body], params, is_single=True))


def _follows_clock(params: Params) -> bool:
    """Whether the answer may change, within a day, with no write."""
    is_by_date = params.get("sort", "").endswith("next_date") and "occurs_from" not in params
    return is_by_date or params.get("period", "all") != "all"


class EventDatesView(PartnerView):
    resource = BY_NAME["events"]

    @extend_schema(parameters=[serializers.DatesQuery], responses=serializers.DatesSerializer)
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """The event's dates that overlap the window, in order, with its rules worked out."""
        params = serializers.DatesQuery.parse(request)
        window = window_of(params, ["occurs_from"], ["occurs_to"]) or ALWAYS
        limit = params.get("limit", serializers.DatesQuery.USUAL_LIMIT)
        event = orjson.loads(self.find(str(pk))[1])
        timetable = timetable_of(event)
        with_cancelled = params.get("include") == "cancelled"
        found = (
            timetable.listed(window) if with_cancelled else map(ListedDate, timetable.spans(window))
        )
        listed = list(islice(found, limit + 1))
        dates = in_language(
            [_date(each, event["status"], with_cancelled) for each in listed[:limit]],
            params.get("lang"),
        )
        return self.answer({"data": dates, "has_more": len(listed) > limit})


def _date(listed: ListedDate, event_status: str, with_status: bool) -> dict[str, Any]:
    start, end = listed.span
    date = {"start": moment_text(start), "end": end and moment_text(end)}
    usual = event_status if event_status in ("cancelled", "postponed") else "scheduled"
    status = "cancelled" if listed.is_cancelled else usual
    return date | {"status": status, "reason": listed.reason} if with_status else date


class TagSearchView(PartnerView):
    @extend_schema(parameters=[serializers.TagQuery], responses=serializers.TagResultSerializer)
    def get(self, request: Request) -> HttpResponseBase:
        """The records that carry a tag, from all the resources in the token's scopes."""
        params = serializers.TagQuery.parse(request)
        if "tag" not in params:
            raise exceptions.ValidationError({"tag": ["This field is required."]})
        limit = params.get("limit", serializers.TagQuery.USUAL_LIMIT)
        records: list[RecordDict] = []
        total = 0
        for resource in self.readable():
            selection = Selection(resource, Criteria(tags=[params["tag"]]))
            versions, found = selection.page(slice(0, limit - len(records)))
            bodies = self.bodies(selection, versions)
            records += (orjson.loads(body) | {"type": resource.name} for body in bodies)
            total += found
        data = in_language(records, params.get("lang"))
        return self.answer({"tag": params["tag"], "total": total, "data": data})


class ChangesView(PartnerView):
    @extend_schema(parameters=[serializers.ChangesQuery], responses=serializers.ChangesSerializer)
    def get(self, request: Request) -> HttpResponseBase:
        """What to fetch again and what to drop, in order, to keep a mirror exact."""
        params = serializers.ChangesQuery.parse(request)
        cursor = int(params.get("cursor", 0))
        limit = (
            params.get("limit") or params.get("per_page") or serializers.ChangesQuery.USUAL_LIMIT
        )
        found = revisions_after(cursor, self.readable(), limit + 1)
        shown = found[:limit]
        data = [{"type": r.resource.name, "id": r.record_id, "action": r.action} for r in shown]
        cursor = shown[-1].number if shown else cursor
        return self.answer({"data": data, "cursor": str(cursor), "has_more": len(found) > limit})
