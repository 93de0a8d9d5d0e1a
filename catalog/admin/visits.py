"""Events, venues, routes and itineraries."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from unfold.widgets import UnfoldAdminIntegerFieldWidget

from catalog import editions, overview, services
from catalog.admin import layout
from catalog.admin.base import ContentAdmin, RecordAdmin, RecordInputs
from catalog.admin.filters import GapFilter, WhenFilter
from catalog.admin.forms import RecordForm
from catalog.admin.layout import folded, more, section
from catalog.admin.schedules import DatedAdmin
from catalog.admin.tracks import RouteForm
from catalog.admin.transfer import Transferable
from catalog.models import Event, Itinerary, ItineraryStep, Route, Venue
from tenants.admin import ScopedStackedInline, register

OUTING = [("scope", "coverage"), layout.RATINGS, ("contact", "schedule")]


class PlaceAdmin(Transferable, ContentAdmin):
    list_display = ["title", "town", "state", "domain", "updated_at"]
    list_filter = ["status", GapFilter, "domain"]
    list_select_related = ["address", "domain"]

    @admin.display(description=_("town"), ordering="address__city")
    def town(self, place: Any) -> str:
        return place.address.city if place.address else ""


@register(Event)
class EventAdmin(Transferable, DatedAdmin, ContentAdmin):
    icon = "celebration"
    menu_rank = 1
    actions = [*ContentAdmin.actions, "duplicate"]
    list_display = ["title", "date", "place", "state", "domain"]
    list_filter = ["status", WhenFilter, GapFilter, "domain"]
    fieldsets = [
        layout.MAIN,
        layout.WHEN,
        section(_("Where"), "venues"),
        layout.NEW_VENUE,
        layout.CARD,
        more(
            "price_info",
            ("organizer", "capacity", "attendees"),
            ("participants", "target_audience", "related_events"),
            *OUTING,
        ),
        layout.SOURCE,
    ]

    def get_changelist_instance(self, request: Any) -> Any:
        changelist = super().get_changelist_instance(request)
        overview.load_dates_and_places(list(changelist.result_list))
        return changelist

    @admin.display(description=_("date"), ordering="schedule__start_datetime")
    def date(self, event: Event) -> str:
        return render_to_string("catalog/office/span.html", {"span": overview.date_of(event)})

    @admin.display(description=_("venue"))
    def place(self, event: Event) -> str:
        return ", ".join(map(str, event.venues.all()))

    @admin.action(description=_("Duplicate for next year"), permissions=["add"])
    def duplicate(self, request: Any, queryset: QuerySet) -> Any:
        copies = [editions.copy_for_next_year(event) for event in queryset]
        message = ngettext(
            "%d draft was made, a year later. Check its dates, then publish it.",
            "%d drafts were made, a year later. Check their dates, then publish them.",
            len(copies),
        )
        self.message_user(request, message % len(copies), "success")
        return redirect(self.url("change", copies[0].pk)) if len(copies) == 1 else None


@register(Venue)
class VenueAdmin(PlaceAdmin):
    icon = "location_on"
    menu_rank = 2
    fieldsets = [
        layout.MAIN,
        layout.PLACE,
        section(_("Visiting"), "opening_times", "price_info", "accessibility"),
        layout.CARD,
        more(
            ("owner", "capacity"),
            ("building_year", "last_renew_building_year", "building_floors"),
            layout.RATINGS,
            ("related", "related_venues"),
        ),
        layout.SOURCE,
    ]


@register(Route)
class RouteAdmin(Transferable, DatedAdmin, ContentAdmin):
    form = RouteForm
    icon = "route"
    list_display = ["title", "distance", "state", "domain", "updated_at"]
    list_filter = ["status", GapFilter, "domain"]
    fieldsets = [
        layout.MAIN,
        section(
            _("The way"),
            "map",
            ("track", "remove_track"),
            ("distance", *layout.DURATIONS),
            "direction",
            ("venues", "events"),
        ),
        layout.WHEN,
        layout.CARD,
        more(("travel_means", "related_routes"), *OUTING),
        layout.SOURCE,
    ]


class StepForm(RecordForm):
    position = forms.IntegerField(
        label=_("Order"),
        help_text=_("Left empty, it comes last."),
        min_value=0,
        max_value=services.MAX_POSITION,
        required=False,
        widget=UnfoldAdminIntegerFieldWidget,
    )

    def save_row(self, record: Any) -> None:
        if record.position is None:
            record.position = services.next_position(record.itinerary)
        record.save()


STEP = [
    section(None, "name", "description", ("position", "venue")),
    folded(
        _("More details"),
        ("event", "route"),
        ("venues", "routes"),
        "category",
        "note",
        layout.DURATIONS,
        "media_resources",
    ),
]


class StepInline(RecordInputs, ScopedStackedInline):
    model = ItineraryStep
    form = StepForm
    fieldsets = STEP


@register(ItineraryStep)
class ItineraryStepAdmin(RecordAdmin):
    form = StepForm
    in_menu = False
    list_display = ["__str__", "itinerary"]
    list_select_related = ["itinerary"]
    fieldsets = [section(None, "itinerary"), *STEP]


@register(Itinerary)
class ItineraryAdmin(DatedAdmin, ContentAdmin):
    icon = "tour"
    inlines = [StepInline]
    list_filter = ["status", GapFilter, "domain"]
    fieldsets = [
        layout.MAIN,
        section(_("Where"), "venues", ("routes", "events"), layout.DURATIONS),
        layout.WHEN,
        layout.CARD,
        more("price_info", ("organizer", "related_itineraries"), *OUTING),
        layout.SOURCE,
    ]

    def history_rows(self, obj: Any) -> list[Any]:
        return [obj, *obj.steps.all()]
