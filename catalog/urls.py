from django.urls import include, path

from catalog.views import private
from catalog.views.media import media_file
from unpli.core.api.routers import Router

PARENT = "(?P<parent_id>[0-9]+)"

router = Router()
for prefix, viewset in {
    "addresses": private.AddressViewSet,
    "geolocations": private.GeolocationViewSet,
    "contacts": private.ContactViewSet,
    "media-resources": private.MediaResourceViewSet,
    "tags": private.TagViewSet,
    "categories": private.CategoryViewSet,
    "venues": private.VenueViewSet,
    "events": private.EventViewSet,
    "routes": private.RouteViewSet,
    "itineraries": private.ItineraryViewSet,
    f"itineraries/{PARENT}/steps": private.ItineraryStepViewSet,
    "stores": private.StoreViewSet,
    "restaurants": private.RestaurantViewSet,
    "accommodations": private.AccommodationViewSet,
    "sales-promotions": private.SalesPromotionViewSet,
    "schedules": private.ScheduleViewSet,
    f"schedules/{PARENT}/occurrences": private.EventOccurrenceViewSet,
    f"schedules/{PARENT}/recurrences": private.RecurrenceViewSet,
}.items():
    router.register(prefix, viewset, prefix.rpartition("/")[2])

urlpatterns = [
    path("api/classifications", private.ClassificationView.as_view()),
    path("api/", include(router.urls)),
    path("media/<uuid:key>", media_file, name="media-file"),
    path("media/<uuid:key>/thumbnail", media_file, {"column": "thumbnail"}, name="media-thumbnail"),
    path("media/<uuid:key>/rendition", media_file, {"column": "rendition"}, name="media-rendition"),
]
