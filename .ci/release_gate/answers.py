"""An answer of any format, as nested keys and values that can be compared."""

import csv
import re
from hashlib import sha256
from io import BytesIO, StringIO

from icalendar import Calendar
from lxml import etree
from PIL import ExifTags, Image
from requests import Response

from release_gate.compare import Value


def parsed(response: Response) -> Value:
    kind = response.headers.get("Content-Type", "").partition(";")[0]
    return {"status": response.status_code, "type": kind, "body": _body(response, kind)}


def _body(response: Response, kind: str) -> Value:
    if kind.endswith("json"):
        return response.json()
    if kind.endswith(("/xml", "+xml")):
        return xml(response.content)
    if kind == "text/calendar":
        return calendar(response.content)
    if kind == "text/csv":
        return rows(response.content)
    if kind.startswith("image/"):
        picture = Image.open(BytesIO(response.content))
        return {
            "size": list(picture.size),
            "pixels": sha256(picture.tobytes()).hexdigest(),
            "has_gps": ExifTags.IFD.GPSInfo in picture.getexif(),
        }
    return None  # Pages and workbooks are for people, so their layout is free.


def xml(content: bytes) -> Value:
    root = etree.fromstring(content)
    return {root.tag: _element(root)}


def _element(element: etree._Element) -> Value:
    children: dict[str, list[Value]] = {}
    for child in element.iterchildren("*"):
        children.setdefault(child.tag, []).append(_element(child))
    attributes = {f"@{name!s}": str(value) for name, value in element.items()}
    return {"text": (element.text or "").strip(), **attributes, **children}


def calendar(content: bytes) -> Value:
    """Each entry's properties, by its UID."""
    entries: dict[str, Value] = {}
    for event in Calendar.from_ical(content).walk("VEVENT"):
        lines: dict[str, list[Value]] = {}
        for name, value in event.property_items(recursive=False)[1:-1]:
            line = str(event.content_line(name, value))
            parts = dict(re.findall(r"(\w+)=([^;]*)", line))  # A rule may gain one.
            lines.setdefault(name, []).append(parts if name == "RRULE" else line)
        entries[str(event["UID"])] = {**lines}
    return entries


def rows(content: bytes) -> list[Value]:
    text = StringIO(content.decode("utf-8-sig"), newline="")
    return [{**row} for row in csv.DictReader(text, delimiter=";")]
