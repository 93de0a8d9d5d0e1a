"""Pictures and documents."""

from typing import Any

from django.contrib import admin
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.admin import layout
from catalog.admin.base import SharedRecordAdmin
from catalog.admin.forms import RecordForm
from catalog.admin.subforms import FileField, thumbnail_url
from catalog.models import MediaResource
from catalog.services.media import save_with_file
from tenants.backoffice import register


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
            save_with_file(record, content, thumbnail)
        else:
            record.save()


@register(MediaResource)
class MediaResourceAdmin(SharedRecordAdmin):
    form = MediaForm
    icon = "photo_library"
    list_display = ["title", "preview", "mime_type", "domain"]
    fieldsets = [
        layout.section(
            None,
            "file",
            "name",
            "description",
            "alt",
            "credit",
            ("is_in_media_gallery", "is_logo"),
            "domain",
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
