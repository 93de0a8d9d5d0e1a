from django.urls import path

from catalog.resources import RESOURCES
from catalog.views.published import for_resource
from e015 import views
from unpli.core.api.routers import Router

router = Router()
for resource in RESOURCES:
    router.register(
        resource.name, for_resource(views.FeedViewSet, resource), f"e015-{resource.name}"
    )

urlpatterns = [*router.urls, path("schema.xsd", views.schema, name="e015-schema")]
