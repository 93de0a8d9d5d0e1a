"""A structure's bookings, for the tenant's admins, who need be members of no camp."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from structures import filters
from structures.models import Candidate
from structures.serializers.camps import BookingSerializer
from structures.services import camps
from structures.services.structures import find_structure
from structures.views.base import StructuresView
from tenants.models import Role


class AdminView(StructuresView):
    serializer_class = BookingSerializer
    min_role = Role.ADMIN
    schema_tag = "structures: catalogue"

    def bookings(self) -> QuerySet[Candidate]:
        structure = find_structure(pk=self.path_id("structure_id"))
        return filters.bookings().filter(structure=structure).select_related("camp")


class BookingsView(AdminView):
    @extend_schema(responses=BookingSerializer(many=True))
    def get(self, request: Request, **path: str) -> Response:
        """Which events have it confirmed, and when."""
        return self.answer(self.bookings().order_by("camp__start_date", "pk"), many=True)


class BookingView(AdminView):
    def delete(self, request: Request, **path: str) -> Response:
        """Free those dates. The structure stays on the event's list, as `unavailable`."""
        camps.release(self.row(self.bookings(), "booking"))
        return Response(status=204)
