from django.urls import path

from catalog.views.published import for_resource
from public_api import views
from public_api.serializers import PUBLIC_RESOURCES
from unpli.core.api.routers import Router

router = Router()
for resource in PUBLIC_RESOURCES:
    viewset = for_resource(views.PublicViewSet, resource)
    viewset.keeps_pages = True
    router.register(resource.name, viewset, f"public-{resource.name}")

urlpatterns = [
    *router.urls,
    path("events/<int:pk>/dates", views.EventDatesView.as_view()),
    path("search/tags", views.TagSearchView.as_view()),
    path("changes", views.ChangesView.as_view()),
]
