"""Writing what a record links to: its address, position, contacts, media and schedule."""

import re
from datetime import datetime, time
from typing import Any

from catalog.documents.render import RecordDict
from catalog.documents.visibility import uses_of
from catalog.models import Address, Contact, Geolocation, MediaResource, Schedule
from catalog.transfer import schedules
from catalog.transfer.cells import DEFAULT_SRS, LINKED_IMAGE, Cells, detail_of, media_item
from catalog.transfer.layouts import ADDRESS_CELLS, POSITION_CELLS
from catalog.transfer.reading.contacts import CONTACT_COLUMNS, MEDIA_FIELDS
from tenants.writes.bulk import BulkWrites
from tenants.writes.rows import linking_to

#: A record whose contacts and media a row shows: its model, its id, and itself if it is stored.
Card = tuple[Any, int, RecordDict | None]

_UPLOADED = re.compile(r"/media/[0-9a-f-]{36}$")


class LinkedRowWriter:
    """Writes what one record links to. A row that others use too is replaced, never edited."""

    def __init__(self, writes: BulkWrites, domain_id: int | None) -> None:
        self.writes, self.domain_id = writes, domain_id

    def create(self, model: Any, values: dict[str, Any]) -> int:
        return self.writes.create(model, {"domain_id": self.domain_id, **values})

    def place(self, cells: Cells, stored: RecordDict | None = None) -> dict[str, int | None]:
        """The `address_id` and `geolocation_id` for the place that `cells` give whole."""
        address = {name: cells.get(cell) or "" for name, cell in ADDRESS_CELLS.items()}
        has_address = any(text for name, text in address.items() if name != "street_number")
        position = {name: cells.get(cell) for name, cell in POSITION_CELLS.items()}
        position |= {
            "label": position["label"] or "",
            "srs_code": position["srs_code"] or DEFAULT_SRS,
        }
        has_position = None not in (position["x_coord"], position["y_coord"])
        return {
            f"{name}_id": self._single(model, values, stored and stored[name])
            for name, model, values in (
                ("address", Address, address if has_address else None),
                ("geolocation", Geolocation, position if has_position else None),
            )
        }

    def _single(self, model: Any, values: dict[str, Any] | None, stored: Any) -> int | None:
        if values is None:
            self._discard(model, stored)
            return None
        if stored and not (changes := differing(values, stored)):
            return stored["id"]
        if stored and self._is_own(model, stored):
            self.writes.update(model, stored["id"], changes)
            return stored["id"]
        return self.create(model, values)

    def _is_own(self, model: Any, part: RecordDict) -> bool:
        users = sum(len(linking_to(field, [part["id"]])) for field in uses_of(model))
        return users == 1 and part["domain_id"] == self.domain_id

    def _discard(self, model: Any, part: RecordDict | None) -> None:
        """Left behind, an old phone number would stay in the feed of contacts."""
        if part and self._is_own(model, part):
            self.writes.delete(model, part["id"])

    def contacts(self, cards: list[Card], changes: Cells) -> None:
        """New ones go to the last card."""
        for kind, name in CONTACT_COLUMNS.items():
            if name not in changes:
                continue
            wanted, kept = changes[name] or (), set()
            for field, pk, contact in _linked(cards, "contacts"):
                if contact["type"] == kind and (detail := detail_of(contact)) in wanted:
                    kept.add(detail)
                elif contact["type"] == kind:
                    self._unlink(field, pk, contact)
            for detail in wanted:
                if detail not in kept:
                    values = {"label": detail.label, "value": detail.value, "type": kind}
                    self._add(cards[-1], "contacts", self.create(Contact, values))

    def media(self, cards: list[Card], cells: Cells) -> None:
        items = [LINKED_IMAGE | {"url": url} for url in cells.get("images") or ()]
        items += cells["media"].value if cells.get("media") else []
        wanted, kept = {_media_key(item): item for item in items}, set()
        for field, pk, stored in _linked(cards, "media_resources"):
            item = wanted.get(key := _media_key(media_item(stored)))
            if item and (stored["file_url"] or item == media_item(stored)):
                kept.add(key)
            elif stored["file_url"]:
                self.writes.unlink(field, pk, stored["id"])  # No table could bring a file back.
            else:
                self._unlink(field, pk, stored)
        for key, item in wanted.items():
            if item and key not in kept:
                values = {name: item[name] for name in MEDIA_FIELDS if name in item}
                self._add(cards[-1], "media_resources", self.create(MediaResource, values))

    def _add(self, card: Card, name: str, target: int) -> None:
        model, pk, _record = card
        self.writes.link(getattr(model, name).field, pk, target)

    def _unlink(self, field: Any, pk: int, part: RecordDict) -> None:
        self.writes.unlink(field, pk, part["id"])
        self._discard(field.related_model, part)

    def schedule(
        self, values: dict[str, Any], rest: dict[str, Any], stored: RecordDict | None
    ) -> int | None:
        """The id of a schedule with its own `values`, and the dates and rules of `rest`."""
        if not (values["start_datetime"] or values["end_datetime"] or rest):
            self._discard(Schedule, stored)
            return None
        values |= {name: rest[name] for name in ("name", "description") if name in rest}
        values["cancelled_dates"] = rest.get("cancelled_dates", [])
        old = schedules.rest_of(stored) if stored else {}
        stale = [name for name in schedules.CHILDREN if rest.get(name) != old.get(name)]
        if stored and not stale and not differing(values, stored):
            return stored["id"]
        if stored and self._is_own(Schedule, stored):
            self.writes.update(Schedule, pk := stored["id"], differing(values, stored))
            for name in stale:
                for child in stored[name]:
                    self.writes.delete(schedules.CHILDREN[name], child["id"])
        else:
            pk, stale = self.create(Schedule, values), list(schedules.CHILDREN)
        for name in stale:
            model = schedules.CHILDREN[name]
            for item in rest.get(name, ()):
                self.create(model, {"schedule_id": pk, **schedules.typed(model, item)})
        return pk


def _linked(cards: list[Card], name: str) -> list[tuple[Any, int, RecordDict]]:
    return [
        (getattr(model, name).field, pk, part)
        for model, pk, record in cards
        if record
        for part in record[name]
    ]


def _media_key(item: dict[str, Any]) -> str:
    """An uploaded file is the same whatever name its server went by."""
    uploaded = _UPLOADED.search(url := item.get("url", ""))
    return uploaded[0] if uploaded else url or repr(sorted(item.items()))


def differing(values: dict[str, Any], stored: RecordDict) -> dict[str, Any]:
    return {name: value for name, value in values.items() if not is_same(value, stored[name])}


def is_same(value: Any, stored: Any) -> bool:
    """Records have their times as texts, and a workbook keeps fewer digits than we do."""
    if isinstance(value, float) and isinstance(stored, float):
        return abs(value - stored) < 1e-9
    if isinstance(value, datetime | time) and isinstance(stored, str):
        stored = type(value).fromisoformat(stored).replace(microsecond=0)
    return value == stored
