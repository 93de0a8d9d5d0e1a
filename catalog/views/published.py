"""What the public API and the open feed share: stored documents, in a format, with an ETag."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeVar

from django.http import HttpResponse, HttpResponseBase, HttpResponseNotModified
from django.http.response import StreamingHttpResponse
from django.utils.decorators import method_decorator
from django.views.decorators.gzip import gzip_page
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import exceptions, viewsets
from rest_framework.request import Request

from catalog.documents.progress import Progress
from catalog.documents.selection import DocumentVersion, Selection
from catalog.documents.sources import code_digest
from catalog.filters import LanguageQuery, PublishedQuery, criteria_of
from catalog.formats.base import Format, Listing
from catalog.resources import Resource
from catalog.serializers.base import origin_of
from catalog.views.openapi import described
from tenants.schema import ApiSchema
from tenants.views.tourism import TourismView
from unpli.core.api.etags import etag_for, matches
from unpli.core.api.pagination import Page, PagePagination
from unpli.core.api.query import Params
from unpli.core.api.renderers import JSONRenderer, XMLRenderer

STREAMED_CHUNK_BYTES = 2**17

V = TypeVar("V", bound="ListingViewSet")


@method_decorator(gzip_page, name="dispatch")
class PublishedView(TourismView):
    """A read that needs no user."""

    min_role = None
    batches_writes = False
    http_method_names = ["get", "head"]
    renderer_classes: Sequence[Any] = [JSONRenderer, XMLRenderer]

    @cached_property
    def origin(self) -> str:
        return origin_of(self.request)

    def bodies(self, selection: Selection, versions: Sequence[DocumentVersion]) -> Iterator[bytes]:
        return selection.bodies_at(self.origin, versions)

    def set_and_match_etag(self, *content: Any) -> bool:
        """Give the answer an ETag made from `content`, and say if the caller holds it already."""
        etag = f"W/{etag_for([self.request.get_full_path(), *content])}"
        self.headers.update({"ETag": etag, "Cache-Control": "no-cache", "Vary": "Authorization"})
        return matches(self.request.headers.get("If-None-Match", ""), etag)


class ListingSchema(ApiSchema):
    def get_override_parameters(self) -> list[Any]:
        names = [each.name for each in self.view.offered_formats()]
        query = LanguageQuery if self.view.detail else PublishedQuery
        return [OpenApiParameter("format", enum=names, default=names[0]), query]

    def get_response_serializers(self) -> Any:
        record = self.resolve_serializer(described(self.view.resource.shape), "response").ref
        json = (
            record
            if self.view.detail
            else self.view.list_schema({"type": "array", "items": record})
        )
        return {
            (200, each.media_type.partition(";")[0]): json
            if each.name == "json"
            else OpenApiTypes.ANY
            for each in self.view.offered_formats()
        } | {304: None}

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False  # Or the envelope above would be wrapped in an array.

    def get_operation_id(self) -> str:
        name = super().get_operation_id()
        return name if self.view.detail else name.removesuffix("retrieve") + "list"

    def _get_pagination_parameters(self) -> list[Any]:
        return (
            [] if self.view.detail else PagePagination().get_schema_operation_parameters(self.view)
        )


class ListingViewSet(viewsets.ViewSetMixin, PublishedView):
    """One resource's public documents. A router makes a subclass for each resource."""

    resource: Resource
    #: The first is the default.
    formats: Sequence[Format]
    schema: Any = ListingSchema()
    #: Of the rendering after an upgrade, as it stood before any body was read.
    progress: Progress | None = None

    def owner_name(self) -> str:
        """The name of the domain or tenant that is being read."""
        raise NotImplementedError

    def envelope(self, selection: Selection, total: int, page: Page | None) -> dict[str, Any]:
        raise NotImplementedError

    def list_schema(self, data: dict[str, Any]) -> dict[str, Any]:
        raise NotImplementedError

    def is_paged(self, output: Format) -> bool:
        return any(self.request.query_params.get(name) for name in ("page", "per_page"))

    def get_params(self, output: Format) -> Params:
        return PublishedQuery.parse(self.request)

    def offered_formats(self) -> list[Format]:
        return [each for each in self.formats if each.offers(self.resource)]

    def get_format(self) -> Format:
        offered = {each.name: each for each in self.offered_formats()}
        name = self.request.query_params.get("format", "").lower() or self.formats[0].name
        if name not in offered:
            raise exceptions.ValidationError({"format": [f"Must be one of: {', '.join(offered)}."]})
        return offered[name]

    def list(self, request: Request) -> HttpResponseBase:
        output = self.get_format()
        return self.answer_list(output, self.get_params(output))

    def answer_list(self, output: Format, params: Params) -> HttpResponseBase:
        sort = params.get("sort", "id")
        selection = Selection(
            self.resource, criteria_of(params), sort.lstrip("-"), sort[0] == "-", params.get("lang")
        )
        page = Page.requested(self.request.query_params) if self.is_paged(output) else None
        if page:
            versions, total = selection.page(page.rows)
        else:
            total = len(versions := selection.versions())
        self.progress = selection.progress
        if self.set_and_match_listing_etag(output, versions, total):
            return HttpResponseNotModified()
        envelope = self.envelope(selection, total, page)
        listing = self.listing(self.bodies(selection, versions), params, envelope=envelope)
        return respond(output, listing, is_streamed=page is None)

    def set_and_match_listing_etag(
        self, output: Format, versions: Sequence[DocumentVersion], total: int
    ) -> bool:
        # So that an upgrade which writes the same records differently changes the ETags.
        upgrade = self.progress.fingerprint if self.progress else ""
        format_code = code_digest(output.__module__) + upgrade
        return self.set_and_match_etag(
            versions, total, self.owner_name(), format_code, output.clock_state()
        )

    def listing(self, records: Iterable[bytes], params: Params, **more: Any) -> Listing:
        about = (self.origin, self.owner_name(), params.get("lang"))
        return Listing(self.resource, records, *about, **more)


def respond(output: Format, listing: Listing, is_streamed: bool = False) -> HttpResponseBase:
    headers = {"Content-Type": output.media_type}
    if output.is_file:
        headers["Content-Disposition"] = f'inline; filename="{listing.resource.name}.{output.name}"'
    if is_streamed:
        return StreamingHttpResponse(_in_chunks(output.write(listing)), headers=headers)
    return HttpResponse(b"".join(output.write(listing)), headers=headers)


def _in_chunks(parts: Iterable[bytes]) -> Iterator[bytes]:
    chunk = bytearray()
    for part in parts:
        chunk += part
        if len(chunk) >= STREAMED_CHUNK_BYTES:
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk)


def for_resource(viewset: type[V], resource: Resource) -> type[V]:
    name = f"{resource.model.__name__}{viewset.__name__}"
    return type(name, (viewset,), {"resource": resource, "__doc__": viewset.__doc__})
