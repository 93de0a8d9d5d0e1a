"""Rows and links, read in bulk and once each. It reads past the scope, from the ids it is given."""

from collections import defaultdict
from collections.abc import Collection
from functools import cache, cached_property
from typing import Any

from catalog.shapes import Link, Shape
from tenants.models import Domain
from tenants.writes.rows import Row
from unpli.core.bulk import select_rows


class Graph:
    def __init__(self) -> None:
        self.rows: dict[Any, dict[int, Row]] = defaultdict(dict)
        #: For rows that are only pointed at: just what says who may see them.
        self.visibility_rows: dict[Any, dict[int, Row]] = defaultdict(dict)
        #: For each relation and row, the ids that it links to.
        self.targets: dict[Any, dict[int, list[int]]] = defaultdict(dict)
        #: The parts that something was found to link to.
        self.used: dict[Any, set[int]] = defaultdict(set)

    def __len__(self) -> int:
        return sum(map(len, self.visibility_rows.values()))

    @cached_property
    def inactive_domains(self) -> set[int]:
        return set(Domain._base_manager.filter(is_active=False).values_list("pk", flat=True))

    def load(self, shape: Shape, ids: Collection[int]) -> list[int]:
        """Read all that `shape` shows of the rows `ids`, and return those that exist."""
        model = shape.model
        found = _read(model, _columns(model), [pk for pk in ids if pk not in self.rows[model]])
        self.rows[model] |= found
        self.visibility_rows[model] |= found
        existing = [pk for pk in ids if pk in self.rows[model]]
        for link in shape.links:
            target_ids = self._follow(link, existing)
            if link.shape:
                self.load(link.shape, target_ids)
            else:
                self.load_visibility_rows(link.target, target_ids)
        return existing

    def load_visibility_rows(self, model: Any, ids: Collection[int]) -> dict[int, Row]:
        known = self.visibility_rows[model]
        known |= _read(model, _visibility_columns(model), [pk for pk in ids if pk not in known])
        return known

    def _follow(self, link: Link, ids: list[int]) -> set[int]:
        targets = self.targets[link.relation]
        unread: dict[int, list[int]] = {pk: [] for pk in ids if pk not in targets}
        if link.is_many or link.is_reverse:
            pairs = sorted(link.pairs(unread))
        else:
            rows, column = self.rows[link.relation.model], link.id_key
            pairs = [(pk, rows[pk][column]) for pk in unread if column and rows[pk][column]]
        for pk, target in pairs:
            unread[pk].append(target)
        targets |= unread
        return {target for pk in ids for target in targets[pk]}


def _read(model: Any, names: list[str], ids: list[int]) -> dict[int, Row]:
    rows = select_rows(model, names, "id", ids)
    return {row[0]: dict(zip(names, row, strict=True)) for row in rows}


@cache
def _columns(model: Any) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


@cache
def _visibility_columns(model: Any) -> list[str]:
    wanted = ("id", "domain_id", "status", f"{model.parent_link}_id")
    return [name for name in _columns(model) if name in wanted]
