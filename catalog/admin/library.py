"""The small records that content links to, and the dictionaries of terms."""

from typing import Any

from django import forms
from django.contrib import admin
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog import files
from catalog.admin import layout, widgets
from catalog.admin.base import RecordAdmin
from catalog.admin.forms import RecordForm
from catalog.admin.parts import FileField, thumbnail_url
from catalog.models import Address, Category, Contact, Geolocation, MediaResource, Tag
from tenants.admin import ScopedAdmin, register
from tenants.models import Role

LIBRARY = _("Library")


class LibraryAdmin(RecordAdmin):
    section = LIBRARY
    menu_rank = 30
    list_select_related = ["domain"]


class MediaForm(RecordForm):
    file = FileField(label=_("File"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].widget.thumbnails = filter(None, [thumbnail_url(self.instance)])
        self.fields["url"].help_text = _("For a file that is kept on another site.")

    def clean(self) -> Any:
        is_empty = not any(map(self.cleaned_data.get, ("file", "url", "label", "name")))
        if self.is_new and is_empty and not self.errors:
            self.add_error("file", gettext("Choose a file, or give its URL."))
        return super().clean()

    def save_row(self, record: Any) -> None:
        if upload := self.cleaned_data["file"]:
            name, content, thumbnail = upload
            record.label = record.label or ("" if record.name else name)
            files.save_with_file(record, content, thumbnail)
        else:
            record.save()


@register(MediaResource)
class MediaResourceAdmin(LibraryAdmin):
    form = MediaForm
    icon = "photo_library"
    list_display = ["title", "preview", "mime_type", "domain"]
    fieldsets = [
        layout.section(
            None, "file", "name", "description", ("is_in_media_gallery", "is_logo"), "domain"
        ),
        layout.section(_("Or a link"), ("url", "thumbnail_url")),
        layout.folded(_("More details"), ("label", "type", "mime_type")),
    ]

    @admin.display(description=_("name"))
    def title(self, media: MediaResource) -> str:
        return str(media)

    @admin.display(description=_("preview"))
    def preview(self, media: MediaResource) -> str:
        url = thumbnail_url(media)
        return url and format_html('<img class="office-thumb" src="{}" alt="" loading="lazy">', url)


@register(Contact)
class ContactAdmin(LibraryAdmin):
    icon = "call"
    list_display = ["value", "type", "label", "domain"]
    fields = [("type", "value"), "label", "domain"]


@register(Address)
class AddressAdmin(LibraryAdmin):
    icon = "signpost"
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
class GeolocationAdmin(LibraryAdmin):
    form = GeolocationForm
    icon = "my_location"
    list_display = ["__str__", "y_coord", "x_coord", "domain"]
    fields = [*layout.POINT, ("label", "altitude", "srs_code"), "domain"]


@register(Category, Tag)
class TermAdmin(ScopedAdmin):
    min_role = Role.USER
    icon = "sell"
    section = LIBRARY
    menu_rank = 30
    fields = list_display = ["name", "domain"]
    list_select_related = ["domain"]
    search_fields = ["name"]
    ordering = ["key"]
