"""The files of media resources: known by their bytes, made fit to publish, and shrunk."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from PIL import Image

from catalog.models import MediaFile, MediaResource
from catalog.services import pictures
from catalog.services.pictures import HEIC, MAX_PIXELS

MAX_FILE_BYTES = 10 * 2**20
THUMBNAIL_SIZE = (480, 480)
RENDITION_SIZE = (1600, 1600)
PDF = "application/pdf"
#: The digest that a media resource has of each column of its `MediaFile`.
DIGESTS = {
    "content": "file_digest",
    "thumbnail": "thumbnail_digest",
    "rendition": "rendition_digest",
}

_SIGNATURES = {
    "image/jpeg": rb"\xff\xd8\xff",
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
    HEIC: rb"....ftyp(hei[cxms]|hev[cx]|m[is]f1)",
    PDF: rb"%PDF-",
}


def mime_type_of(content: bytes) -> str | None:
    kinds = (kind for kind, start in _SIGNATURES.items() if re.match(start, content, re.DOTALL))
    return next(kinds, None)


def checked_thumbnail(content: bytes) -> bytes:
    """Refuse a file that we do not keep; else return its thumbnail, empty for a PDF."""
    if len(content) > MAX_FILE_BYTES:
        raise ValidationError(_("A file may be %d MB at most.") % (MAX_FILE_BYTES // 2**20))
    if (kind := mime_type_of(content)) is None:
        message = _("The file must be a JPEG, PNG, WebP, GIF or HEIC picture, or a PDF.")
        raise ValidationError(message)
    with _refusing_damage():
        return b"" if kind == PDF else pictures.shrunk(content, kind, THUMBNAIL_SIZE)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except Image.DecompressionBombError:
        message = _("A picture may have %d megapixels at most.") % (MAX_PIXELS // 10**6)
        raise ValidationError(message) from None
    except pictures.DAMAGE:
        raise ValidationError(_("The picture is damaged, and cannot be opened.")) from None


def publishable_files(content: bytes, thumbnail: bytes) -> dict[str, bytes]:
    """The columns of a `MediaFile`: both with no metadata, and the picture at a page's size."""
    files = {"content": content, "thumbnail": thumbnail, "rendition": b""}
    with _refusing_damage():
        for column in ("content", "thumbnail"):
            if (kind := mime_type_of(files[column])) and kind != PDF:
                files[column] = pictures.publishable(files[column], kind, MAX_FILE_BYTES)
                if column == "content":
                    files["rendition"] = pictures.shrunk(content, kind, RENDITION_SIZE)
    return files


def digests_of(files: dict[str, bytes]) -> dict[str, str]:
    return {DIGESTS[name]: sha256(data).hexdigest() if data else "" for name, data in files.items()}


def stored_file(media_id: int | None) -> tuple[bytes, bytes]:
    """Its content and its thumbnail, each empty if it has none."""
    rows = MediaFile.objects.filter(media=media_id).values_list("content", "thumbnail")
    content, thumbnail = rows.first() or (b"", b"")
    return bytes(content), bytes(thumbnail)


def save_with_file(media: MediaResource, content: bytes, thumbnail: bytes) -> None:
    """Save `media` with a file that `checked_thumbnail` has passed, or with none."""
    files = {"content": content, "thumbnail": thumbnail}
    is_changed = any(getattr(media, name) != digest for name, digest in digests_of(files).items())
    if is_changed or media.pk is None:
        files = publishable_files(content, thumbnail)
    vars(media).update(digests_of(files))
    if kind := mime_type_of(files["content"]):
        media.mime_type = kind
        media.type = media.type or ("document" if kind == PDF else "image")
    media.save()
    if "rendition" in files:
        MediaFile(media=media, tenant_id=media.tenant_id, **files).save()
