"""A stored record as cells: what an export writes, and what an import compares a row with."""

from datetime import datetime, time
from functools import cache
from hashlib import blake2b
from typing import Any

from django.db import models

from catalog.documents.records import is_translated
from catalog.documents.render import RecordDict, Renderer
from catalog.models.fields import FlexibleField, LineField, TermsField, TranslatedField, Usually
from catalog.resources import BY_MODEL
from catalog.transfer import schedules
from catalog.transfer.layouts import (
    ADDRESS_CELLS,
    POSITION_CELLS,
    REFERENCE,
    Layout,
    own_fields,
)
from catalog.transfer.reading.contacts import CONTACT_COLUMNS, MEDIA_FIELDS, Detail
from catalog.transfer.reading.parsers import Verbatim, is_json, is_list

#: An empty cell is absent, or `None`.
Cells = dict[str, Any]

DEFAULT_SRS = "EPSG:4326"
#: What an image has that came from a bare link.
LINKED_IMAGE = {"type": "image"}


def stored_records(layout: Layout, ids: list[int], origin: str = "") -> dict[int, RecordDict]:
    return Renderer(with_drafts=True, origin=origin).render(BY_MODEL[layout.model].shape, ids)


def extension_of(layout: Layout, record: RecordDict) -> RecordDict | None:
    return record[layout.extension._meta.model_name] if layout.extension else None


def cards_of(layout: Layout, record: RecordDict) -> list[tuple[Any, RecordDict]]:
    """The records whose contacts and media a row shows, with their models."""
    extension = extension_of(layout, record)
    return [(layout.model, record), *([(layout.extension, extension)] if extension else ())]


def reference(pk: int, created_at: datetime) -> str:
    """With its creation in it, it cannot name another installation's record of the same id."""
    return f"r{pk}-{blake2b(repr(created_at.timestamp()).encode(), digest_size=4).hexdigest()}"


def cells_of(layout: Layout, record: RecordDict) -> Cells:
    cells = {REFERENCE: reference(record["id"], datetime.fromisoformat(record["created_at"]))}
    cards = cards_of(layout, record)
    for model, card in cards:
        cells |= _own_cells(model, card)
    cells |= _contact_cells([each for _model, card in cards for each in card["contacts"]])
    cells |= _media_cells([each for _model, card in cards for each in card["media_resources"]])
    if not layout.is_scheduled:
        return cells | place_cells(record)
    if venues := list(map(venue_cells, own_venues(record))):
        cells |= venues[0] | ({"other_venues": Verbatim(venues[1:])} if venues[1:] else {})
    return cells | _schedule_cells(record)


@cache
def fields_of(model: Any) -> list[Any]:
    return own_fields(model)


def _own_cells(model: Any, record: RecordDict) -> Cells:
    cells: Cells = {}
    for field in fields_of(model):
        if (value := record[field.name]) is not None and value != "":
            cells |= field_cells(field, value)
    return cells


def field_cells(field: Any, value: Any) -> Cells:
    name = field.name
    match field:
        case TranslatedField():
            return {name: value["it"], f"{name}_en": value["en"]}
        case TermsField():
            return {name: tuple(value["it"]) or None, f"{name}_en": tuple(value["en"]) or None}
        case FlexibleField():
            return _flexible_cells(field, value)
        case LineField():
            return {name: Verbatim(value)}
        case models.DateTimeField():
            return {name: _moment(value)}
        case models.TimeField():
            return {name: time.fromisoformat(value)}
    return {name: value}


def _flexible_cells(field: FlexibleField, value: Any) -> Cells:
    if field.usually is Usually.TRANSLATED:
        if is_translated(value) and all(map(_is_text, value.values())):
            return {field.name: value["it"], f"{field.name}_en": value["en"]}
    elif field.usually is Usually.LIST:
        if is_list(value):
            return {field.name: tuple(value)}
    elif _is_text(value):
        return {field.name: value}
    return {field.name: Verbatim(value)}


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and value == value.strip() != "" and not is_json(value)


def _moment(text: str | None) -> datetime | None:
    """To the second, which is as much as a table keeps."""
    return datetime.fromisoformat(text).replace(microsecond=0) if text else None


def _contact_cells(contacts: list[RecordDict]) -> Cells:
    cells: Cells = {}
    for contact in contacts:
        name, detail = CONTACT_COLUMNS[contact["type"]], detail_of(contact)
        if detail not in (details := cells.get(name, ())):
            cells[name] = (*details, detail)
    return cells


def detail_of(contact: RecordDict) -> Detail:
    return Detail(contact["label"], contact["value"])


def _media_cells(resources: list[RecordDict]) -> Cells:
    images, others = [], []
    for resource in {each["id"]: each for each in resources}.values():
        item = media_item(resource)
        if not resource["file_url"] and item == LINKED_IMAGE | {"url": resource["url"]}:
            images.append(item["url"])
        else:
            others.append(item)
    return {"images": tuple(images) or None, "media": Verbatim(others) if others else None}


def media_item(resource: RecordDict) -> dict[str, Any]:
    usual = {"is_logo": False, "is_in_media_gallery": True}
    return {
        name: resource[name]
        for name in MEDIA_FIELDS
        if resource[name] not in (None, "", usual.get(name))
    }


def place_cells(place: RecordDict) -> Cells:
    parts = ((place["address"], ADDRESS_CELLS), (place["geolocation"], POSITION_CELLS))
    return {
        cell: part[name]
        for part, cells in parts
        if part
        for name, cell in cells.items()
        if part[name] not in (None, "") and (name, part[name]) != ("srs_code", DEFAULT_SRS)
    }


def own_venues(record: RecordDict) -> list[RecordDict]:
    """Not those that an event shows because they are its programme's."""
    return [venue for venue in record["venues"] if venue["id"] in record["venue_ids"]]


def venue_cells(venue: RecordDict) -> Cells:
    return {"venue": venue["name"]["it"], "venue_en": venue["name"]["en"]} | place_cells(venue)


def _schedule_cells(record: RecordDict) -> Cells:
    if not record["schedules"]:
        return {}
    schedule = record["schedules"][0]
    rest = schedules.rest_of(schedule)
    if rest.get("name") == schedule_name(record["name"]):
        del rest["name"]
    return {
        "start_date": _moment(schedule["start_datetime"]),
        "end_date": _moment(schedule["end_datetime"]),
        "schedule": Verbatim(rest) if rest else None,
    }


def schedule_name(name: dict[str, str]) -> str:
    """What a record's own schedule is called, unless it says otherwise."""
    return name["it"][:255]
