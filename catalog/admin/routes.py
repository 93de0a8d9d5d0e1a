"""Routes, whose track is drawn on a map and replaced from a file."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldBooleanSwitchWidget

from catalog import services
from catalog.admin import layout, widgets
from catalog.admin.base import ContentAdmin
from catalog.admin.filters import GapFilter
from catalog.admin.forms import RecordForm
from catalog.admin.layout import more, section
from catalog.admin.schedules import DatedAdmin
from catalog.admin.transfer import Transferable
from catalog.models import Route
from catalog.transfer import LAYOUTS
from catalog.transfer.reading.rows import read_rows
from tenants.backoffice import register
from tenants.backoffice.uploads import UploadField
from unpli.core.tables import FileRefused, limits


class RouteForm(RecordForm):
    map = forms.Field(label=_("Track"), required=False, disabled=True, widget=widgets.Map)
    track = UploadField(
        ".gpx,.kml,.geojson,.json",
        label=_("Load a track"),
        help_text=_("A GPX, KML or GeoJSON file with one track. Its length is measured for you."),
    )
    remove_track = forms.BooleanField(
        label=_("Remove the track"), required=False, widget=UnfoldBooleanSwitchWidget
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["map"] = self.instance.geometry

    def clean_track(self) -> Any:
        if not (upload := self.cleaned_data["track"]):
            return None
        try:
            rows = read_rows(LAYOUTS["routes"], limits.read_bytes(upload), {}, upload.name)
        except FileRefused as refusal:
            raise forms.ValidationError(str(refusal)) from None
        tracks = [row["geometry"].value for row in rows if row.get("geometry")]
        if len(tracks) != 1:
            message = gettext("Tracks in this file: %d. It must have one; or use the import page.")
            raise forms.ValidationError(message % len(tracks))
        return tracks[0]

    def save_row(self, record: Any) -> None:
        if self.cleaned_data["track"] or self.cleaned_data["remove_track"]:
            record.geometry = self.cleaned_data["track"]
            record.distance = services.distance_with(self.stored, record.geometry, record.distance)
            record.clean()
        record.save()


@register(Route)
class RouteAdmin(Transferable, DatedAdmin, ContentAdmin):
    form = RouteForm
    icon = "route"
    menu_rank = 3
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
        more(("travel_means", "related_routes"), *layout.OUTING),
        layout.SOURCE,
    ]
