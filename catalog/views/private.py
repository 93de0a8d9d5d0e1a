"""The private API's resources."""

from typing import Any

from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from catalog import services
from catalog.filters import SearchQuery
from catalog.models.fields import TermsField
from catalog.resources import BY_NAME, RESOURCES
from catalog.serializers import addresses, contacts, content, media, schedules, terms
from catalog.serializers.fields import ShapedValue
from catalog.views.base import CatalogViewSet, NestedViewSet
from catalog.views.tables import TableViewSet
from tenants.views.tourism import CrudViewSet, TourismView
from unpli.core.api.query import QuerySerializer


class AddressViewSet(CatalogViewSet):
    search_query = SearchQuery  # Its `province` and `region` are fields, and filter as fields do.
    serializer_class = addresses.AddressSerializer


class GeolocationViewSet(CatalogViewSet):
    """`x_coord` is the longitude, and `y_coord` the latitude."""

    serializer_class = addresses.GeolocationSerializer


class ContactViewSet(CatalogViewSet):
    serializer_class = contacts.ContactSerializer


class MediaResourceViewSet(CatalogViewSet):
    """A `url` is never fetched. A `binary_content` is kept, and served at `file_url`."""

    serializer_class = media.MediaResourceSerializer


class TagViewSet(CrudViewSet):
    serializer_class = terms.TagSerializer


class CategoryViewSet(CrudViewSet):
    serializer_class = terms.CategorySerializer


class VenueViewSet(TableViewSet):
    serializer_class = content.VenueSerializer


class EventViewSet(TableViewSet):
    serializer_class = content.EventSerializer


class RouteViewSet(TableViewSet):
    serializer_class = content.RouteSerializer


class ItineraryViewSet(CatalogViewSet):
    serializer_class = content.ItinerarySerializer


class ItineraryStepViewSet(NestedViewSet):
    serializer_class = content.ItineraryStepSerializer
    default_sort = "position"


class StoreViewSet(TableViewSet):
    serializer_class = content.StoreSerializer


class RestaurantViewSet(TableViewSet):
    serializer_class = content.RestaurantSerializer


class AccommodationViewSet(TableViewSet):
    serializer_class = content.AccommodationSerializer


class SalesPromotionViewSet(CatalogViewSet):
    serializer_class = content.SalesPromotionSerializer


class ScheduleViewSet(CatalogViewSet):
    serializer_class = schedules.ScheduleSerializer


class EventOccurrenceViewSet(NestedViewSet):
    serializer_class = schedules.EventOccurrenceSerializer
    default_sort = "start_datetime"


class RecurrenceViewSet(NestedViewSet):
    serializer_class = schedules.RecurrenceSerializer


class ClassificationQuery(QuerySerializer):
    resource = serializers.ChoiceField([each.name for each in RESOURCES if each.is_content])


_TERMS: Any = {name: ShapedValue(TermsField()) for name in ("tags", "categories")}


class ClassificationView(TourismView):
    @extend_schema(
        parameters=[ClassificationQuery], responses=inline_serializer("Classifications", _TERMS)
    )
    def get(self, request: Request) -> Response:
        """The tags and categories in use, on one resource or on all."""
        name = ClassificationQuery.parse(request).get("resource", "")
        return Response(services.classifications(BY_NAME.get(name)))
