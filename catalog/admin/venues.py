"""Venues, and what the page of any place has."""

from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from catalog.admin import layout
from catalog.admin.base import ContentAdmin
from catalog.admin.filters import GapFilter
from catalog.admin.layout import more, section
from catalog.admin.transfer import Transferable
from catalog.models import Venue
from tenants.backoffice import register


class PlaceAdmin(Transferable, ContentAdmin):
    list_display = ["title", "town", "state", "domain", "updated_at"]
    list_filter = ["status", GapFilter, "domain"]
    list_select_related = ["address", "domain"]

    @admin.display(description=_("town"), ordering="address__city")
    def town(self, place: Any) -> str:
        return place.address.city if place.address else ""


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
