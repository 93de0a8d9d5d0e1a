"""KML and KMZ, as the GeoJSON features that their placemarks stand for."""

import io
import re
import zipfile
import zlib
from typing import Any

from lxml import etree

from unpli.core.tables import limits

_KML = re.compile(rb"\W{0,200}<(?s:.*?)(?<=[<:])kml[\s>]")
_FIELDS = ("name", "description", "address")
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)


def document_in(data: bytes) -> bytes | None:
    """The KML that a file is, or that it packs; `None` for another kind of file."""
    if not data.startswith(b"PK\x03\x04"):
        return data if _KML.match(data[:4096].replace(b"\0", b"")) else None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [name for name in archive.namelist() if name.lower().endswith(".kml")]
            if not names:
                return None
            with archive.open(min(names, key=lambda name: name.count("/"))) as member:
                unpacked = member.read(limits.MAX_BYTES + 1)
    except _DAMAGED:
        return None
    return limits.read_bytes(unpacked)


def features(root: etree._Element) -> list[dict[str, Any]]:
    return [
        {"properties": _properties(placemark), "geometry": _geometry(placemark)}
        for placemark in root.iter("{*}Placemark")
    ]


def _properties(placemark: etree._Element) -> dict[str, str]:
    found = {each.get("name", ""): each.text for each in placemark.iter("{*}SimpleData")}
    for each in placemark.iter("{*}Data"):
        found[each.get("name", "")] = each.findtext("{*}value")
    found |= {name: text for name in _FIELDS if (text := placemark.findtext(f"{{*}}{name}"))}
    return {name: text.strip() for name, text in found.items() if text and text.strip()}


def _geometry(placemark: etree._Element) -> dict[str, Any] | None:
    """A placemark with several shapes is its lines, else its point, else its area."""
    lines = [_positions(line) for line in placemark.iter("{*}LineString")]
    for track in placemark.iter("{*}Track"):
        lines.append([_numbers((each.text or "").split()) for each in track.iter("{*}coord")])
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    if lines:
        return {"type": "MultiLineString", "coordinates": lines}
    for kind in ("Point", "Polygon"):
        for shape in placemark.iter(f"{{*}}{kind}"):
            return {"type": kind, "coordinates": _positions(shape)}
    return None


def _positions(shape: etree._Element) -> list[list[float | str]]:
    text = re.sub(r", +", ",", shape.findtext(".//{*}coordinates") or "")
    return [_numbers(position.split(",")) for position in text.split()]


def _numbers(texts: list[str]) -> list[float | str]:
    """What is no number stays as written, for the geometry's own check to report."""
    try:
        numbers = [float(text) for text in texts if text]
    except ValueError:
        return [*texts]
    # Maps write a height of 0 for a line that lies on the ground.
    return [*numbers[:2], *filter(None, numbers[2:3])]
