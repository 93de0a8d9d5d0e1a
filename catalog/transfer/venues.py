"""The venues of imported events and routes: a place is made once, and shared."""

from collections import defaultdict
from functools import cached_property
from itertools import islice
from typing import Any

from catalog.models import Venue
from catalog.transfer.cells import Cells, stored_records, venue_cells
from catalog.transfer.facts import MAX_NAMESAKES, letters
from catalog.transfer.layouts import LAYOUTS, VENUE_CELLS
from catalog.transfer.linked_rows import LinkedRowWriter
from unpli.core.bulk import chunks
from unpli.core.tables.places import is_same_town

#: The cells that tell one venue from another.
_TELLING = ("venue", "street", "street_number", "city", "latitude", "longitude")

Key = tuple[Any, ...]


def place_in(cells: Cells) -> Cells | None:
    """The venue that a row's cells give, named after its address if they give no name."""
    place = {name: cells[name] for name in VENUE_CELLS if cells.get(name) is not None}
    street = " ".join(place[name] for name in ("street", "street_number") if name in place)
    address = ", ".join(filter(None, [street if "street" in place else "", place.get("city")]))
    point = ", ".join(f"{place[name]:.5f}" for name in ("latitude", "longitude") if name in place)
    wider = (place.get(name) for name in ("address_label", "zip_code", "province", "region"))
    name = place.get("venue") or place.get("venue_en") or address or point
    name = name or next(filter(None, wider), None)
    return {"venue": name, **place, "is_named": "venue" in place} if name else None


def is_described_by(place: Cells, venue: Cells) -> bool:
    """Whether `venue` has all that `place` says of it, and maybe more."""
    return all(
        _plain(place[name]) == _plain(venue.get(name))
        or (name == "city" and is_same_town(letters(place[name]), letters(venue.get(name))))
        for name in _TELLING
        if name in place and (name != "venue" or place["is_named"])
    )


def _plain(value: Any) -> Any:
    return round(value, 6) if isinstance(value, float) else letters(value)


def _key(place: Cells) -> Key:
    return tuple(_plain(place.get(name)) for name in _TELLING)


def _spot(place: Cells) -> Key:
    """Its key without its town, which ends the name of a venue that is named after its address."""
    name = place["venue"].removesuffix(place.get("city") or "")
    return _key(place | {"venue": name, "city": ""})


class Venues:
    """Those of one domain."""

    def __init__(self, domain_id: int | None) -> None:
        self.domain_id = domain_id
        self.by_name: dict[str, list[tuple[int, Cells]]] = defaultdict(list)
        #: The towns, with their venues, that have each place.
        self.by_spot: dict[Key, dict[str, int]] = defaultdict(dict)

    @cached_property
    def by_key(self) -> dict[Key, int]:
        found: dict[Key, int] = {}
        stored = Venue.objects.filter(domain=self.domain_id).order_by("pk")
        for ids in chunks(list(stored.values_list("pk", flat=True))):
            for pk, record in stored_records(LAYOUTS["venues"], ids).items():
                found.setdefault(key := _key(cells := venue_cells(record)), pk)
                self.by_name[key[0]].append((pk, cells))
                self.by_spot[_spot(cells)].setdefault(letters(cells.get("city")), pk)
        return found

    def id_for(self, place: Cells, linked: LinkedRowWriter) -> int:
        if (key := _key(place)) not in self.by_key:
            towns, town = self.by_spot[_spot(place)], letters(place.get("city"))
            # The same place, with its town's name cut short.
            alike = (
                pk
                for other, pk in islice(towns.items(), MAX_NAMESAKES)
                if other != town and is_same_town(town, other)
            )
            self.by_key[key] = (
                self._known(place, key) or next(alike, None) or _create(place, linked)
            )
            towns.setdefault(town, self.by_key[key])
        return self.by_key[key]

    def _known(self, place: Cells, key: Key) -> int | None:
        """A row that says only `Villa Cusani` means the one venue of that name."""
        namesakes = self.by_name.get(key[0], [])[:MAX_NAMESAKES] if place["is_named"] else []
        fitting = [pk for pk, venue in namesakes if is_described_by(place, venue)]
        return fitting[0] if len(fitting) == 1 else None


def _create(place: Cells, linked: LinkedRowWriter) -> int:
    name = {"it": place["venue"], "en": place.get("venue_en", place["venue"])}
    return linked.create(Venue, {"name": name, **linked.place(place)})
