"""How a structure's two sets of rows fit in its one line of a table.

A simple set takes plain columns, which a person can edit. Any other is JSON, in one column.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import orjson

from structures.models import Season, Structure, Unit
from structures.serializers.structures import AvailabilitySerializer, CostOptionSerializer

Item = dict[str, Any]

OWN_COLUMNS = ("slug", "name", "type", "province", "address", "latitude", "longitude")


@dataclass(frozen=True)
class RowSet:
    #: The structure's related name, and the heading of the JSON column.
    name: str
    serializer: Any
    columns: tuple[str, ...]
    #: The plain cells of some items, or `None` if the set is not simple.
    to_cells: Callable[[list[Item]], Item | None]
    from_cells: Callable[[Item], list[Item]]

    def items(self, rows: Iterable[Any]) -> list[Item]:
        names = [name for name in self.serializer.Meta.fields if name != "id"]
        return [{name: getattr(row, name) for name in names} for row in rows]

    def stored_rows(self, structure: Structure) -> list[Any]:
        return list(getattr(structure, self.name).all()) if structure.pk else []


def _availability_cells(items: list[Item]) -> Item | None:
    """Simple: the same branches and capacity in each season."""
    if not items:
        return {}
    cells = items[0] | {"seasons": list(dict.fromkeys(item["season"] for item in items))}
    del cells["season"]
    return cells if _availabilities(cells) == items else None


def _availabilities(cells: Item) -> list[Item]:
    if all(value is None for value in cells.values()):
        return []
    shared = {name: cells.get(name) for name in ("capacity_min", "capacity_max")}
    shared["units"] = cells.get("units") or [Unit.ALL.value]
    return [{"season": season, **shared} for season in cells.get("seasons") or Season.values]


def _cost_cells(items: list[Item]) -> Item | None:
    """Simple: one option at most."""
    return None if len(items) > 1 else items[0] if items else {}


def _cost_options(cells: Item) -> list[Item]:
    given = {name: value for name, value in cells.items() if value is not None}
    return [given] if given.keys() - {"model", "currency"} else []


AVAILABILITIES = RowSet(
    "availabilities",
    AvailabilitySerializer,
    ("seasons", "units", "capacity_min", "capacity_max"),
    _availability_cells,
    _availabilities,
)
COST_OPTIONS = RowSet(
    "cost_options",
    CostOptionSerializer,
    tuple(name for name in CostOptionSerializer.Meta.fields if name != "id"),
    _cost_cells,
    _cost_options,
)
ROW_SETS = (AVAILABILITIES, COST_OPTIONS)


def table_of(structures: Iterable[Structure]) -> Iterator[list[Any]]:
    """The header, then a line for each structure."""
    header = [*OWN_COLUMNS, *AVAILABILITIES.columns, *COST_OPTIONS.columns]
    header += [each.name for each in ROW_SETS]
    yield header
    for structure in structures:
        cells = {name: getattr(structure, name) for name in OWN_COLUMNS}
        for each in ROW_SETS:
            items = each.items(each.stored_rows(structure))
            plain = each.to_cells(items)
            cells |= {each.name: _json(items)} if plain is None else plain
        if cells.get("age_rules") is not None:
            cells["age_rules"] = _json(cells["age_rules"])
        yield [cells.get(name) for name in header]


def _json(value: Any) -> str:
    return orjson.dumps(value, default=float).decode()
