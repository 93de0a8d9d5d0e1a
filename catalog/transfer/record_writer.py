"""Writing a row's cells: a new record, or what differs from the stored one."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from catalog.documents.render import RecordDict
from catalog.models import Route
from catalog.models.fields import TermsField
from catalog.transfer import preview, schedules
from catalog.transfer.cells import Cells, extension_of, own_venues, schedule_name, venue_cells
from catalog.transfer.date_edits import dates_after
from catalog.transfer.layouts import REFERENCE, VENUE_CELLS, Layout, has_english, own_fields
from catalog.transfer.linked_rows import Card, LinkedRowWriter, differing
from catalog.transfer.reading.parsers import Verbatim
from catalog.transfer.venues import Venues, is_described_by, place_in
from tenants.scoping import current_scope
from tenants.writes.bulk import BulkWrites
from unpli.core.tables import CellError, Row
from unpli.core.text import fold

_PLACE = frozenset({*VENUE_CELLS, "other_venues"})
_DATES = frozenset({"start_date", "end_date", "schedule"})


class RecordWriter:
    """One row's writes. `old` has the stored record's cells, and `changes` those that differ."""

    def __init__(
        self,
        layout: Layout,
        writes: BulkWrites,
        row: Row,
        record: RecordDict | None,
        old: Cells,
        changes: Cells,
    ) -> None:
        self.layout, self.writes, self.row, self.record = layout, writes, row, record
        self.old, self.changes = old, changes
        self.cells = old | changes
        self.linked = LinkedRowWriter(
            writes, record["domain_id"] if record else current_scope().domain_id
        )

    def save(self, venues: dict[int | None, Venues]) -> None:
        layout, record, changed = self.layout, self.record, self.changes.keys()
        values = dict(self._values(layout.model))
        if layout.model is Route:
            self._settle_route(values)
        if layout.is_scheduled and changed & _DATES:
            values |= self._schedule(values.get("name") or (record or {})["name"])
        elif not layout.is_scheduled and changed & _PLACE:
            values |= self.linked.place(self.cells, record)
        cards = [self._write(layout.model, record, values)]
        if layout.extension:
            stored = record and extension_of(layout, record)
            values = dict(self._values(layout.extension)) | {"store_id": cards[0][1]}
            cards.append(self._write(layout.extension, stored, values))
        self.linked.contacts(cards, self.changes)
        if "images" in changed or "media" in changed:
            self.linked.media(cards, self.cells)
        if layout.is_scheduled and changed & _PLACE:
            domain_id = self.linked.domain_id
            self._link_venues(cards[0][1], venues.setdefault(domain_id, Venues(domain_id)))

    def _write(self, model: Any, stored: RecordDict | None, values: dict[str, Any]) -> Card:
        if stored is None:
            return model, self.linked.create(model, values), None
        self.writes.update(model, stored["id"], differing(values, stored))
        return model, stored["id"], stored

    def _values(self, model: Any) -> Iterator[tuple[str, Any]]:
        fields = _fields_by_cell(model)
        for field in {fields[name] for name in self.changes if name in fields}:
            value = self._in_both(field) if has_english(field) else self.changes[field.name]
            if value is not None:
                yield field.name, _unwrapped(value)
            elif field.blank:
                yield field.name, None if field.null else field.get_default()

    def _in_both(self, field: Any) -> Any:
        """An English text that only repeated the Italian one follows it; a translation stays."""
        name, english = field.name, f"{field.name}_en"
        it, en = self.cells.get(name), self.cells.get(english)
        if english not in self.row and self.old.get(english) == self.old.get(name):
            en = it
        if isinstance(it, Verbatim) or not (it or en):
            return it
        if isinstance(field, TermsField):
            return {"it": _terms(it or en), "en": _terms(en or it)}
        return {"it": it or en, "en": en or it}

    def _settle_route(self, values: dict[str, Any]) -> None:
        shortest, longest = self.cells.get("min_duration"), self.cells.get("max_duration")
        if shortest is not None and longest is not None and longest < shortest:
            self.row.warn("max_duration", _("Left out: it is less than the shortest duration."))
            values["max_duration"] = None
        stored = self.record or {"geometry": None, "distance": None}
        was_measured = stored["distance"] in (None, _length(stored["geometry"]))
        if self.cells.get("distance") is None or (was_measured and "distance" not in self.row):
            values["distance"] = _length(values.get("geometry", stored["geometry"]))

    def _schedule(self, name: dict[str, str]) -> dict[str, int | None]:
        try:
            start, end, rest = dates_after(self.row, self.old, self.changes)
            schedules.check_with(start, end, rest)
        except CellError as error:
            self.row.warn("start_date", _("The dates are left out. %s") % error)
            return {}
        preview.revise(self.row, (start, end, rest))
        stored = next(iter(self.record["schedules"]), None) if self.record else None
        values: dict[str, Any] = {"start_datetime": start, "end_datetime": end}
        if stored:
            values |= {key: stored[key] for key in ("name", "description", "schedulable_type")}
        else:
            kind = self.layout.model._meta.model_name
            values |= {"name": schedule_name(name), "schedulable_type": kind}
        return {"schedule_id": self.linked.schedule(values, rest, stored)}

    def _link_venues(self, pk: int, venues: Venues) -> None:
        stored = own_venues(self.record) if self.record else []
        linked = {venue["id"]: venue_cells(venue) for venue in stored}
        # The row's place alone: nothing of the venue that it replaces.
        first = place_in(self.cells if REFERENCE in self.row else self.row)
        places = [first]
        if "other_venues" in self.row:
            places += map(place_in, _unwrapped(self.row["other_venues"] or ()))
        wanted = [
            next((each for each, venue in linked.items() if is_described_by(place, venue)), None)
            or venues.id_for(place, self.linked)
            for place in filter(None, places)
        ]
        if "other_venues" not in self.row:
            is_kept = set(wanted) <= linked.keys() and (first or REFERENCE not in self.row)
            wanted += list(linked)[0 if is_kept else 1 :]
        field = self.layout.model.venues.field
        for venue in linked.keys() - set(wanted):
            self.writes.unlink(field, pk, venue)
        for venue in dict.fromkeys(wanted):
            if venue not in linked:
                self.writes.link(field, pk, venue)


@cache
def _fields_by_cell(model: Any) -> dict[str, Any]:
    return {
        name: field
        for field in own_fields(model)
        for name in (field.name, *([f"{field.name}_en"] if has_english(field) else ()))
    }


def _unwrapped(value: Any) -> Any:
    if isinstance(value, Verbatim):
        return value.value
    return list(value) if isinstance(value, tuple) else value


def _terms(terms: Any) -> list[str]:
    spellings: dict[str, str] = {}
    for term in terms:
        spellings.setdefault(fold(term), term)
    return list(spellings.values())


def _length(geometry: Any) -> float | None:
    return Route(geometry=geometry).measured_distance()
