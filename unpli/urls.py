"""Root URLs. Routes carry no trailing slash; the middleware accepts one."""

from django.urls import include, path
from drf_spectacular.views import SpectacularSwaggerSplitView

from unpli import monitoring, views
from unpli.openapi import SchemaView

urlpatterns = [
    path("health", monitoring.health, name="health"),
    path("health/ready", monitoring.ready, name="ready"),
    path("metrics", monitoring.metrics, name="metrics"),
    path("api/public/", include("public_api.urls")),
    path("api/e015/", include("e015.urls")),
    path("admin/", include("tenants.backoffice.urls")),
    path("api/schema", SchemaView.as_view(), name="schema"),
    path("api/docs", SpectacularSwaggerSplitView.as_view(), name="docs"),
    path("", include("tenants.urls")),
    path("", include("catalog.urls")),
    path("", include("agenda.urls")),
    path("", include("structures.urls")),
    path("", include("haccp.urls")),
]

handler400 = views.bad_request
handler403 = views.forbidden
handler404 = views.not_found
handler500 = views.server_error
