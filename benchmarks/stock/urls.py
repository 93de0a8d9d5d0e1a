"""The baseline keeps our token check, limit counting, page keys and XML writer: only the way from
rows to records differs."""

from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.urls import include, path
from django.views.decorators.csrf import csrf_exempt
from rest_framework import generics, renderers
from rest_framework.request import Request

from benchmarks.stock.serializers import EventSerializer
from catalog.formats.base import Listing
from catalog.models import Event, Status, Venue
from catalog.resources import BY_NAME
from e015.xml.feed import E015Xml
from public_api.views import PartnerView
from unpli.core.api.pagination import PagePagination

FILTERS = {"status": "status", "date_from": "issue_datetime__gte", "q": "name__it__icontains"}


class StockEvents(PartnerView, generics.ListAPIView):
    resource = BY_NAME["events"]
    serializer_class = EventSerializer
    pagination_class = PagePagination
    renderer_classes = [renderers.JSONRenderer]

    def get_queryset(self) -> QuerySet:
        venues = Venue.objects.exclude(status=Status.DRAFT).select_related("address", "geolocation")
        wanted = {FILTERS[name]: v for name, v in self.request.GET.items() if name in FILTERS}
        events: Any = Event.objects
        return (
            events.filter(**wanted)
            .exclude(status=Status.DRAFT)
            .select_related("schedule")
            .prefetch_related(
                *("contacts", "media_resources", "routes", "itineraries"),
                *("schedule__event_occurrences", "schedule__recurrences"),
                Prefetch("venues", venues.prefetch_related("contacts", "media_resources")),
            )
            .order_by("pk")
        )


class StockXml(E015Xml):
    def elements(self, listing: Listing, write: Any) -> Any:
        return map(write, listing.bodies)  # They are records already: the baseline parses no JSON.


class StockFeed(StockEvents):
    def get(self, request: Request) -> Any:
        serializer = self.get_serializer()
        records = map(serializer.to_representation, self.get_queryset().iterator(chunk_size=1000))
        listing = Listing(self.resource, records, "", "", envelope={"meta": {}})
        return StreamingHttpResponse(StockXml().write(listing), E015Xml.media_type)


_floor = [b""]


@csrf_exempt
def floor(request: HttpRequest) -> HttpResponse:
    """Returns the bytes that were last posted to it."""
    if request.method == "POST":
        _floor[0] = request.body
    return HttpResponse(_floor[0], "application/json")


urlpatterns = [
    path("floor", floor),
    path("stock/events", StockEvents.as_view()),
    path("stock/feed", StockFeed.as_view()),
    path("", include("unpli.urls")),
]
