"""The files of media resources: known by their bytes, and given a thumbnail."""

import re
from hashlib import sha256
from io import BytesIO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from catalog.models import MediaFile, MediaResource

MAX_FILE_BYTES = 10 * 2**20
MAX_PIXELS = 64_000_000
THUMBNAIL_SIZE = (480, 480)
PDF = "application/pdf"

_SIGNATURES = {
    "image/jpeg": rb"\xff\xd8\xff",
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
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
        raise ValidationError(_("The file must be a JPEG, PNG, WebP or GIF picture, or a PDF."))
    if kind == PDF:
        return b""
    too_large = _("A picture may have %d megapixels at most.") % (MAX_PIXELS // 10**6)
    try:
        with Image.open(BytesIO(content), formats=["JPEG", "PNG", "GIF", "WEBP"]) as picture:
            if picture.width * picture.height > MAX_PIXELS:
                raise ValidationError(too_large)
            return _shrunk(picture)
    except Image.DecompressionBombError:
        raise ValidationError(too_large) from None
    except (OSError, SyntaxError, ValueError):
        raise ValidationError(_("The picture is damaged, and cannot be opened.")) from None


def _shrunk(picture: Image.Image) -> bytes:
    picture.draft(None, THUMBNAIL_SIZE)  # A JPEG decodes several times faster at a lower scale.
    small = ImageOps.exif_transpose(picture).convert("RGBA")
    small.thumbnail(THUMBNAIL_SIZE)
    small.save(output := BytesIO(), "WEBP")
    return output.getvalue()


def stored_file(media_id: int | None) -> tuple[bytes, bytes]:
    """Its content and its thumbnail, each empty if it has none."""
    rows = MediaFile.objects.filter(media=media_id).values_list("content", "thumbnail")
    content, thumbnail = rows.first() or (b"", b"")
    return bytes(content), bytes(thumbnail)


def save_with_file(media: MediaResource, content: bytes, thumbnail: bytes) -> None:
    """Save `media` with a file that `checked_thumbnail` has passed, or with none."""
    media.file_digest, media.thumbnail_digest = (
        sha256(data).hexdigest() if data else "" for data in (content, thumbnail)
    )
    if kind := mime_type_of(content):
        media.mime_type = kind
        media.type = media.type or ("document" if kind == PDF else "image")
    media.save()
    MediaFile(media=media, tenant_id=media.tenant_id, content=content, thumbnail=thumbnail).save()
