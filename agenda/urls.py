"""Under a tenant's agenda, any word could be a domain's slug: so other pages stand elsewhere."""

from django.urls import path

from agenda import sitemaps, views

urlpatterns = [
    path("agenda/<slug:tenant>", views.EventListView.as_view(), name="agenda-tenant"),
    path("agenda/<slug:tenant>/<slug:domain>", views.EventListView.as_view(), name="agenda"),
    path(
        "agenda/<slug:tenant>/<slug:domain>/<int:pk>",
        views.EventView.as_view(),
        name="agenda-event",
    ),
    path("guide/<slug:tenant>/<slug:kind>/<int:pk>", views.EventView.as_view(), name="guide"),
    path("agenda/towns.json", views.towns, name="agenda-towns"),
    path("robots.txt", sitemaps.robots),
    # A sitemap may list only what is under its own folder.
    path("sitemap.xml", sitemaps.index),
    path("sitemap.<slug:tenant>.xml", sitemaps.index),
    path("sitemap.<slug:tenant>.<slug:kind>.<int:number>.xml", sitemaps.part, name="sitemap-part"),
]
