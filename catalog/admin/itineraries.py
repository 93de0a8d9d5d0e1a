"""Itineraries and their steps."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminIntegerFieldWidget

from catalog import services
from catalog.admin import layout
from catalog.admin.base import ContentAdmin, RecordAdmin, RecordInputs
from catalog.admin.filters import GapFilter
from catalog.admin.forms import RecordForm
from catalog.admin.layout import folded, more, section
from catalog.admin.schedules import DatedAdmin
from catalog.models import Itinerary, ItineraryStep
from tenants.backoffice import ScopedStackedInline, register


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
    menu_rank = 4
    inlines = [StepInline]
    list_filter = ["status", GapFilter, "domain"]
    fieldsets = [
        layout.MAIN,
        section(_("Where"), "venues", ("routes", "events"), layout.DURATIONS),
        layout.WHEN,
        layout.CARD,
        more("price_info", ("organizer", "related_itineraries"), *layout.OUTING),
        layout.SOURCE,
    ]

    def history_rows(self, obj: Any) -> list[Any]:
        return [obj, *obj.steps.all()]
