"""An E015 feed, ours or another's, in XML or JSON."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext as _

from catalog.transfer.cells import cells_of
from catalog.transfer.exporter import written
from catalog.transfer.layouts import REFERENCE, VENUE_CELLS, Layout
from catalog.transfer.reading.contacts import CONTACT_COLUMNS, Detail
from catalog.transfer.reading.feed_dates import date_cells
from unpli.core.tables import CellError, FileRefused, Report, cells, write_csv
from unpli.core.tables.documents import Object, object_of, parse_json, parse_xml, tag_of
from unpli.core.tables.encoding import decode
from unpli.core.tables.grids import Grid, StoredNumber, grid_of

_NAMESPACE = b"e015.expo2015.org"
_JSON_FEED = re.compile(rb'\W{0,9}\{\s*"(data|meta)"')
_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_FIELDS = {
    **{"Tag": "tags", "Category": "categories", "AvailableService": "available_services"},
    **{"ID": "id", "IssueDateTime": "issue_datetime", "ContactPerson": "contact"},
    **{"ZIPCode": "zip_code", "XCoord": "longitude", "YCoord": "latitude"},
}
_LISTS = frozenset({"tags", "categories"})
#: What the feed's owner keeps for itself.
_IGNORED = re.compile(
    r"(Tenant|Domain|Store|Address|Geolocation|Event|Venue|Schedule)Id|MainStore|(Cre|Upd)atedAt|EventTypeLabel"
)
_PARTS = frozenset({"Contact", "MediaResource", "Address", "Geolocation", "Venue", "Schedule"})


def read_feed(
    layout: Layout, data: bytes, report: Report
) -> tuple[bytes | Grid, Mapping[str, str | None]] | None:
    """A table and the fields of its headings; `None` for another kind of file."""
    start = data[:4096].replace(b"\0", b"")
    if _JSON_FEED.match(start) and b'"media_resources"' in data:
        return _read_json(layout, parse_json(decode(data, Report())))
    if not (_NAMESPACE in start and re.match(rb"\W{0,200}?<", start)):
        return None
    root = parse_xml(decode(data, report))
    tag = (layout.extension or layout.model).__name__
    if not (elements := root.findall(f"{{*}}{tag}") or root.findall(f"{{*}}*/{{*}}{tag}")):
        message = _("This E015 feed has no “%s”: import it as the kind of record that it holds.")
        raise FileRefused(message % tag)
    elements = list({_text(each, "Id", "ID") or id(each): each for each in elements}.values())
    items = [_record(layout, element, report) for element in elements]
    _set_ids(items, root.get("tenantId"))
    known = {column.field for column in layout.columns}
    headings = {name: name if name in known else None for item in items for name in item}
    whole = ("schedule", "other_venues", "media")
    return grid_of(items, [each.sourceline for each in elements], whole), headings


def _read_json(layout: Layout, document: Any) -> tuple[bytes, dict[str, str]] | None:
    """Its records are the API's, so they are read as their export would be."""
    with suppress(KeyError, TypeError, ValueError, AttributeError):
        items = [cells_of(layout, _as_store(layout, each)) for each in document["data"]]
        for item, record in zip(items, document["data"], strict=True):
            item |= {"id": record["id"], REFERENCE: None}
        _set_ids(items, document["data"][0]["tenant_id"])
        return write_csv([layout.exported, *(written(layout, item) for item in items)]), {}
    return None


def _as_store(layout: Layout, record: Object) -> Object:
    name = layout.extension and layout.extension._meta.model_name
    return record["store"] | {name: record} if name else record


def _set_ids(items: list[Object], tenant: Any) -> None:
    """A record of ours keeps the id that it came with, so that its first file still finds it."""
    used = Counter(item.get("alt_id") for item in items)
    for item in items:
        own = item.pop("id", None)
        if not item.get("alt_id") or used[item["alt_id"]] > 1:
            item["alt_id"] = f"e015-{tenant}-{own}" if tenant and own else own


def _record(layout: Layout, element: Any, report: Report) -> Object:
    item = _plain_cells(element) | _contacts(element) | _media(element)
    if not layout.is_scheduled:
        return item | _place(element)
    places = [_venue(each) for each in element.iterfind("{*}Venue")]
    item |= (places[0] if places else {}) | ({"other_venues": places[1:]} if places[1:] else {})
    try:
        return item | date_cells(element.findall("{*}Schedule"))
    except CellError as error:
        return item | {"start_date": str(error)}  # The row is reported as any with a bad date.


def _plain_cells(element: Any) -> Object:
    found: dict[str, list[Any]] = defaultdict(list)
    for child in element:
        if (tag := tag_of(child)) in _PARTS or _IGNORED.fullmatch(tag):
            continue
        name = _FIELDS.get(tag) or re.sub(r"(?<=[a-z])(?=[A-Z])", "_", tag).lower()
        for each in child.findall("{*}Description") or [child]:
            language = (each.get(_XML_LANG) or "it")[:2].lower()
            value = object_of(each) if len(each) else (each.text or "").strip() or each.get("uri")
            found[name if language == "it" else f"{name}_{language}"] += [value] if value else []
    return {name: _cell(name, values) for name, values in found.items() if values}


def _cell(name: str, values: list[Any]) -> Any:
    if not all(isinstance(value, str) for value in values):
        return values if values[1:] else values[0]
    if name.removesuffix("_en") in _LISTS or name == "available_services":
        return cells.join_list(values)
    text = "\n".join(dict.fromkeys(values))
    return StoredNumber(text) if re.fullmatch(r"-?\d+\.\d+", text) else text


def _contacts(element: Any) -> Object:
    found = defaultdict(list)
    for contact in element.iterfind("{*}Contact"):
        if value := _text(contact, "String"):
            column = CONTACT_COLUMNS.get(_text(contact, "Type").lower(), "contacts")
            found[column].append(str(Detail(_text(contact, "Label"), value)))
    return {
        name: ", ".join(v) if name == "contacts" else cells.join_list(v)
        for name, v in found.items()
    }


def _media(element: Any) -> Object:
    images, others = [], []
    for each in element.iterfind("{*}MediaResource"):
        kind = (_text(each, "Type") or _text(each, "MimeType", "MIMEType") or "image").lower()
        if (url := _text(each, "Uri", "URI")) and kind.startswith("image"):
            images.append(url)
        elif url:
            others.append({"url": url, "type": kind})
    found = {"images": cells.join_list(images), "media": others}
    return {name: value for name, value in found.items() if value}


def _venue(element: Any) -> Object:
    own = _plain_cells(element)
    names = {"venue": own.get("name") or own.get("name_en"), "venue_en": own.get("name_en")}
    return {name: text for name, text in names.items() if text} | _place(element)


def _place(element: Any) -> Object:
    return {name: value for name, value in _place_cells(element) if name in VENUE_CELLS}


def _place_cells(element: Any) -> Iterator[tuple[str, Any]]:
    parts = {"Address": "address", "Geolocation": "position", "Geolocation/{*}Geocoordinates": ""}
    for path, owner in parts.items():
        if (part := element.find(f"{{*}}{path}")) is not None:
            for name, value in _plain_cells(part).items():
                yield f"{owner}_label" if name == "label" else name, value


def _text(element: Any, *tags: str) -> str:
    return next(filter(None, (element.findtext(f"{{*}}{tag}") for tag in tags)), "").strip()
