"""Addresses, positions, new places, contacts and pictures, edited where they are used."""

from copy import copy
from pathlib import PurePath
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminEmailInputWidget

from catalog import services
from catalog.admin import widgets
from catalog.admin.forms import RecordForm, Subform
from catalog.models import Contact, MediaResource, Store, Venue
from catalog.services.media import save_with_file
from tenants.backoffice import site
from tenants.backoffice.uploads import UploadField
from unpli.core.uploads import ACCEPTED_PICTURES, MAX_FILE_BYTES, PDF, checked_thumbnail


class RecordSubform(Subform):
    """One record, on a form that its own page builds. Left empty, it is not made."""

    def bind_row(self, row: Any, is_optional: bool = True) -> None:
        page: Any = site.get_model_admin(type(row))
        form_class = page.form_with(self.host.request, self.field_names)
        self.form = self.bind(
            form_class, instance=row, empty_permitted=is_optional, use_required_attribute=False
        )
        if is_optional and not self.form.is_bound:
            for field in self.form.fields.values():
                field.required = False  # No asterisk on what may be left out altogether.


class LinkedRow(RecordSubform):
    """An address or a position. One that other records use too is copied, and never changed."""

    def __init__(self, host: RecordForm, name: str, field_names: list[str]) -> None:
        super().__init__(host, name, field_names)
        model = host.instance._meta.get_field(name).related_model
        self.bind_row(copy(getattr(host.instance, name)) or model())

    @property
    def is_emptied(self) -> bool:
        return self.has_changed() and not any((bound.data or "").strip() for bound in self.form)

    def errors(self) -> dict[str, Any]:
        return {} if self.is_emptied else super().errors()

    def before_save(self, record: Any) -> None:
        row, stored = self.form.instance, self.host.stored
        moves_too = row.pk and record.domain_id != stored.domain_id == row.domain_id
        if not (self.has_changed() or moves_too):
            return
        is_own = row.pk and services.is_own(stored, self.name)
        if self.is_emptied:
            setattr(record, self.name, None)
            if is_own:
                row.delete()
            return
        row = row if is_own else services.detached(row)
        row.domain_id = record.domain_id
        row.save()
        setattr(record, self.name, row)


class NewVenue(RecordSubform):
    def __init__(self, host: RecordForm, name: str, field_names: list[str]) -> None:
        super().__init__(host, name, field_names)
        self.bind_row(Venue())

    def after_save(self, record: Any) -> None:
        if self.has_changed():
            self.form.instance.domain_id = record.domain_id
            record.venues.add(self.form.save())


class OwnStore(RecordSubform):
    """The store that gives a restaurant or a lodging its name and place."""

    def __init__(self, host: RecordForm, name: str, field_names: list[str]) -> None:
        super().__init__(host, name, field_names)
        self.is_picked = bool(host.is_new and host["store"].data)
        self.bind_row(Store() if host.is_new else host.instance.store, self.is_picked)

    def errors(self) -> dict[str, Any]:
        if self.is_picked and self.has_changed():
            message = _("Choose a store that is already there, or describe a new one: not both.")
            self.form.add_error(None, message)
        return super().errors()

    def before_save(self, record: Any) -> None:
        if not self.is_picked:
            record.store = self.form.save()


class FileField(UploadField):
    """Gives the file's name, its content and its thumbnail."""

    def __init__(self, **kwargs: Any) -> None:
        hint = _("A JPEG, PNG, WebP, GIF or HEIC picture, or a PDF, of up to 10 MB.")
        super().__init__(f"{ACCEPTED_PICTURES},{PDF}", help_text=hint, **kwargs)

    def clean(self, data: Any, initial: Any = None) -> tuple[str, bytes, bytes] | None:
        if not (upload := super().clean(data)):
            return None
        content = upload.read(MAX_FILE_BYTES + 1)
        return PurePath(upload.name).stem, content, checked_thumbnail(content)


def thumbnail_url(media: MediaResource) -> str:
    return reverse("media-thumbnail", args=[media.file_key]) if media.thumbnail_digest else ""


class AdditionsForm(forms.Form):
    phone = forms.CharField(
        label=_("Add a phone"), max_length=50, required=False, widget=widgets.text_input()
    )
    email = forms.EmailField(
        label=_("Add an e-mail"), required=False, widget=UnfoldAdminEmailInputWidget
    )
    www = forms.URLField(
        label=_("Add a website"),
        max_length=2000,
        assume_scheme="https",
        required=False,
        widget=widgets.text_input(),
    )
    picture = FileField(label=_("Add a picture or a poster"))


class Additions(Subform):
    """New contacts and pictures, with no trip to their own pages."""

    def __init__(self, host: RecordForm, name: str, field_names: list[str]) -> None:
        super().__init__(host, name, field_names)
        self.form = self.bind(AdditionsForm)
        linked = host.links[host.instance._meta.get_field("media_resources")]
        pictures = MediaResource.objects.filter(pk__in=linked).exclude(thumbnail_digest="")
        self.form.fields["picture"].widget.thumbnails = list(map(thumbnail_url, pictures))

    def after_save(self, record: Any) -> None:
        given, owner = self.form.cleaned_data, {"domain_id": record.domain_id}
        for kind in filter(given.get, Contact.Type.values):
            same = {"type": kind, "value": given[kind], **owner}
            contact = Contact.objects.filter(**same).first() or Contact.objects.create(**same)
            record.contacts.add(contact)
        if given["picture"]:
            name, content, thumbnail = given["picture"]
            save_with_file(media := MediaResource(label=name, **owner), content, thumbnail)
            record.media_resources.add(media)
