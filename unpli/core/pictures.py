"""A picture as it may be published, and its smaller copies. They raise one of `DAMAGE`."""

import warnings
from contextlib import suppress
from io import BytesIO
from typing import Any

import pi_heif
from PIL import ExifTags, Image, ImageCms

from unpli.core.picture_metadata import Stripped, stripped

HEIC = "image/heic"
MAX_PIXELS = 64_000_000
DAMAGE = (OSError, SyntaxError, ValueError, EOFError, RuntimeError)

_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}

pi_heif.register_heif_opener()


def publishable(content: bytes, mime_type: str, max_bytes: int) -> bytes:
    """Upright, with no metadata, in a format that browsers show.

    It is encoded again only if it must be turned, or is HEIC.
    """
    bare = stripped(content, mime_type)
    if (turn := _turn_of(bare)) is None and mime_type != HEIC:
        return bare.content
    with _opened(bare.content) as picture:
        kind = "JPEG" if mime_type == HEIC else str(picture.format)
        upright = picture.convert("RGB") if turn is None else picture.transpose(turn)
        kept = {key: picture.info[key] for key in ("icc_profile",) if picture.info.get(key)}
    upright.info = {key: value for key, value in upright.info.items() if key == "transparency"}
    encodings = (_encoded(upright, kind, quality=quality, **kept) for quality in (92, 80, 60))
    for encoded in encodings:
        if len(encoded) <= max_bytes:
            break
    return encoded


def shrunk(content: bytes, mime_type: str, size: tuple[int, int]) -> bytes:
    """An upright WebP in sRGB that fits `size`."""
    bare = stripped(content, mime_type)
    with _opened(bare.content) as picture:
        picture.draft(None, size)  # A JPEG decodes several times faster at a lower scale.
        small = _in_srgb(picture)
    small.thumbnail(size)
    turn = _turn_of(bare)
    return _encoded(small if turn is None else small.transpose(turn), "WEBP", exif=b"", xmp=b"")


def _opened(content: bytes) -> Image.Image:
    picture = Image.open(BytesIO(content), formats=["JPEG", "PNG", "GIF", "WEBP", "HEIF"])
    if picture.width * picture.height > MAX_PIXELS:
        raise Image.DecompressionBombError
    return picture


def _turn_of(picture: Stripped) -> Image.Transpose | None:
    """Cameras and editors mistype tags, so EXIF that cannot be read says nothing."""
    with suppress(*DAMAGE, TypeError, LookupError), warnings.catch_warnings(action="ignore"):
        (exif := Image.Exif()).load(picture.exif)
        return _TURNS.get(int(exif[ExifTags.Base.Orientation]))
    return None


def _in_srgb(picture: Image.Image) -> Image.Image:
    profile = picture.info.get("icc_profile")
    if picture.mode.startswith("I"):  # Converting 16 bits of grey would clip them to white.
        picture = picture.point(lambda value: value / 257).convert("L")
    if picture.mode not in ("RGB", "RGBA", "CMYK", "L") or picture.has_transparency_data:
        picture = picture.convert("RGBA")
    mode = "RGBA" if picture.mode == "RGBA" else "RGB"
    if profile:
        with suppress(ImageCms.PyCMSError, OSError):
            profiles = ImageCms.ImageCmsProfile(BytesIO(profile)), ImageCms.createProfile("sRGB")
            picture = ImageCms.profileToProfile(picture, *profiles, outputMode=mode) or picture
    return picture.convert(mode)


def _encoded(picture: Image.Image, kind: str, **options: Any) -> bytes:
    picture.save(output := BytesIO(), kind, **options)
    return output.getvalue()
