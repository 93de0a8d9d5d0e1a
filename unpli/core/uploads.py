"""The pictures and documents that people may send, known by their bytes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from PIL import Image

from unpli.core import pictures
from unpli.core.pictures import HEIC, MAX_PIXELS

MAX_FILE_BYTES = 10 * 2**20
THUMBNAIL_SIZE = (480, 480)
PDF = "application/pdf"
#: For a file input's `accept`.
ACCEPTED_PICTURES = "image/jpeg,image/png,image/webp,image/gif,image/heic,.heic"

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
    with refusing_damage():
        return b"" if kind == PDF else pictures.shrunk(content, kind, THUMBNAIL_SIZE)


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except Image.DecompressionBombError:
        message = _("A picture may have %d megapixels at most.") % (MAX_PIXELS // 10**6)
        raise ValidationError(message) from None
    except pictures.DAMAGE:
        raise ValidationError(_("The picture is damaged, and cannot be opened.")) from None
