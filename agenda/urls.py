from django.urls import path

from agenda import views

urlpatterns = [
    path("", views.home, name="home"),
    path("agenda/<slug:tenant>/<slug:domain>", views.EventListView.as_view(), name="agenda"),
    path(
        "agenda/<slug:tenant>/<slug:domain>/<int:pk>",
        views.EventView.as_view(),
        name="agenda-event",
    ),
]
