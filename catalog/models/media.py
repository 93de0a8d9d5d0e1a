"""Pictures and documents: a link to one elsewhere, or a file that we keep."""

from uuid import uuid4

from django.core.validators import URLValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Labelled, in_own_language
from catalog.models.fields import CaptionField, TranslatedField, Usually
from tenants.models import TenantOwned

WEB_URL = URLValidator(["http", "https"])


class MediaResource(Labelled):
    internal_fields = frozenset({"file_key", "file_digest", "thumbnail_digest", "rendition_digest"})

    name = TranslatedField(_("name"), null=True, blank=True)
    description = TranslatedField(_("description"), null=True, blank=True)
    type = models.CharField(_("type"), max_length=50, blank=True)
    mime_type = models.CharField(_("MIME type"), max_length=100, blank=True)
    url = models.CharField(_("URL"), max_length=2000, blank=True, validators=[WEB_URL])
    thumbnail_url = models.CharField(
        _("thumbnail URL"), max_length=2000, blank=True, validators=[WEB_URL]
    )
    is_logo = models.BooleanField(_("logo"), default=False)
    is_in_media_gallery = models.BooleanField(_("in the gallery"), default=True)
    credit = CaptionField(_("credit"))
    #: What it shows, for those who cannot see it.
    alt = CaptionField(_("alternative text"), Usually.TRANSLATED)
    #: Names the file in its URL, which stays the same when the file is replaced.
    file_key = models.UUIDField(default=uuid4, unique=True, editable=False)
    file_digest = models.CharField(max_length=64, blank=True, editable=False)
    thumbnail_digest = models.CharField(max_length=64, blank=True, editable=False)
    rendition_digest = models.CharField(max_length=64, blank=True, editable=False)

    class Meta:
        verbose_name = _("media resource")
        verbose_name_plural = _("media resources")

    def __str__(self) -> str:
        return self.label or in_own_language(self.name) or self.url or f"#{self.pk}"


class MediaFile(TenantOwned):
    """The bytes, apart so that no list reads them. The resource's digests audit their changes."""

    tracked = False

    #: It outlives its resource, for as long as that is in the bin.
    media = models.OneToOneField(
        MediaResource, models.DO_NOTHING, primary_key=True, related_name="+", db_constraint=False
    )
    content = models.BinaryField(default=b"")
    thumbnail = models.BinaryField(default=b"")
    #: The picture at the size of a page.
    rendition = models.BinaryField(default=b"")
