"""The catalogue of structures: anybody reads it, and the tenant's own people write it."""

from typing import Any

from django.conf import settings
from django.db.models import ProtectedError
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.request import Request
from rest_framework.response import Response

from structures import filters
from structures.models import Structure
from structures.serializers import structures as serializers
from structures.serializers.queries import SearchQuery
from structures.services.structures import find_structure, replace_rows
from structures.views.base import StructuresView
from tenants.models import Role
from unpli.core.api.errors import Conflict

MAX_ROWS = 200
TENANT = OpenApiParameter("tenant_id", int, description="For visitors: not the default tenant.")


class CatalogueView(StructuresView):
    serializer_class: Any = serializers.StructureSerializer
    min_role = None
    schema_tag = "structures: catalogue"

    def needs_credentials(self) -> bool:
        return self.is_writing

    def check_access(self) -> None:
        if self.is_writing:
            self.require_role(Role.GUEST if settings.ALLOW_NON_ADMIN_STRUCTURE_EDIT else Role.USER)

    def get_object(self) -> Structure:
        return find_structure(lock=self.is_writing, pk=self.path_id("structure_id"))


class StructureListView(CatalogueView):
    @extend_schema(
        "v1_structures_list", [TENANT], responses=serializers.StructureSerializer(many=True)
    )
    def get(self, request: Request) -> Response:
        """Every structure, newest first."""
        structures = filters.with_details(Structure.objects.order_by("-created_at", "-pk"))
        return self.answer(structures.iterator(2000), many=True)

    @extend_schema(responses={201: serializers.StructureSerializer})
    def post(self, request: Request) -> Response:
        """Add a structure."""
        return self.answer(self.saved(), 201)


class SearchView(CatalogueView):
    serializer_class = serializers.StructureSearchSerializer

    @extend_schema(parameters=[SearchQuery, TENANT])
    def get(self, request: Request) -> Response:
        """Filter and sort the structures, a page at a time."""
        query = self.query(SearchQuery)
        return self.answer(self.page(filters.with_details(filters.search(query)), query))


class BySlugView(CatalogueView):
    @extend_schema(parameters=[TENANT])
    def get(self, request: Request, slug: str) -> Response:
        """One structure. It is always whole, so `include=details` adds nothing."""
        return self.answer(find_structure(slug=slug))


class StructureView(CatalogueView):
    @extend_schema(parameters=[TENANT])
    def get(self, request: Request, **path: str) -> Response:
        """One structure."""
        return self.answer(self.get_object())

    def patch(self, request: Request, **path: str) -> Response:
        """Change the fields that are sent."""
        return self.answer(self.saved(self.get_object()))

    put = patch

    def delete(self, request: Request, **path: str) -> Response:
        """Delete a structure, unless it has bookings or quotes."""
        try:
            self.get_object().delete()
        except ProtectedError:
            raise Conflict("A structure with bookings or quotes cannot be deleted") from None
        return Response(status=204)


class BusyView(CatalogueView):
    serializer_class = serializers.BusyDatesSerializer

    @extend_schema(parameters=[TENANT], responses=serializers.BusyDatesSerializer(many=True))
    def get(self, request: Request, **path: str) -> Response:
        """The dates for which it is confirmed, both ends included."""
        columns = ("camp__start_date", "camp__end_date")
        booked = filters.bookings().filter(structure=self.get_object())
        return self.answer(booked.order_by(*columns).values(*columns).distinct(), many=True)


class RowsView(CatalogueView):
    """One of a structure's two sets of rows."""

    related_name: str

    def post(self, request: Request, **path: str) -> Response:
        """Add one row."""
        row = self.validated() | {"id": None}
        return self.answer(self._rows().create(**row), 201)

    def put(self, request: Request, **path: str) -> Response:
        """Replace the whole set. An item with the `id` of one of its rows keeps it."""
        items = self.get_serializer(data=request.data, many=True, max_length=MAX_ROWS)
        items.is_valid(raise_exception=True)
        replace_rows(rows := self._rows(), items.validated_data)
        return self.answer(rows.all(), many=True)

    def _rows(self) -> Any:
        return getattr(self.get_object(), self.related_name)


def _describe_rows(serializer: Any) -> Any:
    return extend_schema_view(
        post=extend_schema(responses={201: serializer}),
        put=extend_schema(request=serializer(many=True), responses=serializer(many=True)),
    )


@_describe_rows(serializers.AvailabilitySerializer)
class AvailabilitiesView(RowsView):
    serializer_class = serializers.AvailabilitySerializer
    related_name = "availabilities"


@_describe_rows(serializers.CostOptionSerializer)
class CostOptionsView(RowsView):
    serializer_class = serializers.CostOptionSerializer
    related_name = "cost_options"
