"""Stores, restaurants and lodgings."""

from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from catalog.admin import layout
from catalog.admin.base import ContentAdmin
from catalog.admin.forms import RecordForm
from catalog.admin.layout import Section, folded, more, section, sections_within
from catalog.admin.transfer import Transferable
from catalog.admin.venues import PlaceAdmin
from catalog.models import Accommodation, Restaurant, Store
from tenants.backoffice import register

STORE = [
    layout.MAIN,
    layout.PLACE,
    section(_("Visiting"), "opening_times", ("payment_methods", "accessibility")),
    layout.CARD,
    more(("company_name", "vat_number", "fiscal_code"), "brands", layout.RATINGS),
    layout.SOURCE,
]


@register(Store)
class StoreAdmin(PlaceAdmin):
    icon = "storefront"
    menu_rank = 5
    fieldsets = STORE


class ExtensionForm(RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if store := self.fields.get("store"):
            store.required = False
            store.help_text = _("It takes that store's name and place: leave those empty here.")


class ExtensionAdmin(Transferable, ContentAdmin):
    """One page for the record and for its store."""

    form = ExtensionForm
    content_path = "store__"
    list_display = ["title", "town", "state", "domain", "updated_at"]
    list_filter = ["store__status", "domain"]
    list_select_related = ["store__address", "domain"]
    own_section: Section

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        main, *rest = sections_within("store", *STORE)
        apart = folded(_("Not shared with its store"), ("media_resources", "contacts"))
        self.fieldsets = [main, self.own_section, *rest, apart]
        self.add_fieldsets = [folded(_("Is it a store that is here already?"), "store")]
        self.add_fieldsets += self.fieldsets

    def history_rows(self, obj: Any) -> list[Any]:
        return [obj, *super().history_rows(obj.store)]

    @admin.display(description=_("town"), ordering="store__address__city")
    def town(self, record: Any) -> str:
        return record.store.address.city if record.store.address else ""


@register(Restaurant)
class RestaurantAdmin(ExtensionAdmin):
    icon = "restaurant"
    menu_rank = 6
    own_section = section(_("At the table"), ("cuisine", "diet", "award_michelin"))


@register(Accommodation)
class AccommodationAdmin(ExtensionAdmin):
    icon = "hotel"
    menu_rank = 7
    own_section = section(
        _("Staying"), ("stars", "rooms", "beds"), "cin", ("checkin", "checkout", "available_room")
    )
