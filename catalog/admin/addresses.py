"""Addresses and positions."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from catalog.admin import layout, widgets
from catalog.admin.base import SharedRecordAdmin
from catalog.admin.forms import RecordForm
from catalog.models import Address, Geolocation
from tenants.backoffice import register
from tenants.backoffice.towns import suggest_towns
from unpli.core.tables.places import province_of


class AddressForm(RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        suggest_towns(self)

    def clean_instance(self) -> None:
        """For a form that was sent before the page's script had filled it in."""
        address = self.instance
        if "city" in self.changed_data and not (address.province or address.country):
            address.province = province_of(address.city)
        super().clean_instance()


@register(Address)
class AddressAdmin(SharedRecordAdmin):
    form = AddressForm
    icon = "signpost"
    menu_rank = 32
    list_display = ["__str__", "city", "province", "domain"]
    fields = [*layout.STREET, ("region", "country"), "label", "domain"]


class GeolocationForm(RecordForm):
    map = forms.Field(
        label=_("Point on the map"),
        help_text=_("Click the map, or type the coordinates."),
        required=False,
        widget=widgets.Map,
    )


@register(Geolocation)
class GeolocationAdmin(SharedRecordAdmin):
    form = GeolocationForm
    icon = "my_location"
    menu_rank = 33
    list_display = ["__str__", "y_coord", "x_coord", "domain"]
    fields = [*layout.POINT, ("label", "altitude", "srs_code"), "domain"]
