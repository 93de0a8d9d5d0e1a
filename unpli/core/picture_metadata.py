"""Taking EXIF, XMP and comments out of a picture's bytes, without touching its pixels.

A phone writes where it was in any of them. The colour profile stays.
"""

import re
import struct
from collections.abc import Callable
from typing import NamedTuple


class Stripped(NamedTuple):
    content: bytes
    #: The EXIF that it had, which says which way up it is.
    exif: bytes = b""


_SCAN_END = re.compile(rb"\xff[^\x00\xd0-\xd7\xff]")
#: The application segments that decide how a JPEG looks, by marker.
_JPEG_KEPT = {0xE0: b"JFIF\0", 0xE2: b"ICC_PROFILE\0", 0xEE: b"Adobe"}
_PNG_KEPT = {
    *(b"IHDR", b"PLTE", b"IDAT", b"IEND", b"tRNS", b"bKGD", b"pHYs", b"sBIT"),
    *(b"cHRM", b"gAMA", b"iCCP", b"sRGB", b"cICP", b"acTL", b"fcTL", b"fdAT"),
}
_WEBP_KEPT = {b"VP8 ", b"VP8L", b"VP8X", b"ALPH", b"ANIM", b"ANMF", b"ICCP"}
_WEBP_METADATA_FLAGS = 0b1100
_GIF_KEPT = (b"\x21\xf9", b"\x21\xff\x0bNETSCAPE2.0", b"\x21\xff\x0bICCRGBG1", b"\x2c")


def stripped(content: bytes, mime_type: str) -> Stripped:
    """Whatever follows the picture's end goes too. Raises `ValueError` if it is cut short."""
    try:
        return _STRIPPERS.get(mime_type, Stripped)(content)
    except (IndexError, struct.error):
        raise ValueError("The picture is cut short.") from None


def _jpeg(content: bytes) -> Stripped:
    kept, exif, at = [content[:2]], b"", 2
    while (found := _SCAN_END.search(content, at)) and found[0] != b"\xff\xd9":
        start, marker = found.start(), found[0][1]
        end = start + 2 + struct.unpack_from(">H", content, start + 2)[0]
        body = content[start + 4 : end]
        if marker == 0xDA:  # A scan's data runs to the next marker.
            end = after.start() if (after := _SCAN_END.search(content, end)) else len(content)
        if marker < 0xE0 or (marker in _JPEG_KEPT and body.startswith(_JPEG_KEPT[marker])):
            kept.append(content[start:end])
        elif body.startswith(b"Exif\0"):
            exif = exif or body
        at = end
    return Stripped(b"".join([*kept, b"\xff\xd9"]), exif)


def _png(content: bytes) -> Stripped:
    kept, exif, at, kind = [content[:8]], b"", 8, b""
    while kind != b"IEND" and at < len(content):
        size, kind = struct.unpack_from(">I4s", content, at)
        if kind in _PNG_KEPT:
            kept.append(content[at : at + size + 12])
        elif kind == b"eXIf":
            exif = content[at + 8 : at + 8 + size]
        at += size + 12
    return Stripped(b"".join(kept), exif)


def _webp(content: bytes) -> Stripped:
    kept, exif, at = bytearray(b"WEBP"), b"", 12
    while at < min(len(content), 8 + struct.unpack_from("<I", content, 4)[0]):
        kind, size = struct.unpack_from("<4sI", content, at)
        chunk = bytearray(content[at : at + 8 + size + size % 2])
        if kind == b"VP8X":
            chunk[8] &= ~_WEBP_METADATA_FLAGS
        if kind in _WEBP_KEPT:
            kept += chunk
        elif kind == b"EXIF":
            exif = bytes(chunk[8 : 8 + size])
        at += len(chunk)
    return Stripped(b"RIFF" + struct.pack("<I", len(kept)) + kept, exif)


def _gif(content: bytes) -> Stripped:
    def palette(flags: int) -> int:
        return 3 << (flags & 7) + 1 if flags & 0x80 else 0

    at = 13 + palette(content[10])
    kept = [content[:at]]
    while content[at : at + 1] in (b"\x21", b"\x2c"):
        end = at + (2 if content[at] == 0x21 else 11 + palette(content[at + 9]))
        while size := content[end]:
            end += size + 1
        if content.startswith(_GIF_KEPT, at):
            kept.append(content[at : end + 1])
        at = end + 1
    return Stripped(b"".join([*kept, b"\x3b"]))


_STRIPPERS: dict[str, Callable[[bytes], Stripped]] = {
    "image/jpeg": _jpeg,
    "image/png": _png,
    "image/webp": _webp,
    "image/gif": _gif,
}
