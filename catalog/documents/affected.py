"""Which documents a batch's changes may have touched, worked out from the resources' shapes."""

from collections import defaultdict
from typing import Any

from catalog.documents.graph import Graph
from catalog.documents.visibility import uses_of
from catalog.models import Content
from catalog.resources import BY_MODEL, RESOURCES, Resource
from catalog.shapes import Shape
from tenants.models import Domain
from tenants.writes import Change
from tenants.writes.rows import linked_ids

Stale = dict[Resource, set[int]]


def is_relevant(change: Change) -> bool:
    return change.model in BY_MODEL or (change.model is Domain and _alters(change, "is_active"))


def _alters(change: Change, *columns: str) -> bool:
    before, after = change.before, change.after
    return bool(before and after and any(before.get(name) != after.get(name) for name in columns))


class Affected:
    def __init__(self, changes: list[Change], graph: Graph | None = None) -> None:
        self.graph = Graph() if graph is None else graph
        self.changes: dict[Any, list[Change]] = defaultdict(list)
        #: The rows that others may now show, or may no longer.
        self.shifted: dict[Any, set[int]] = defaultdict(set)
        self._exposed: dict[Any, set[int]] = {}
        for change in changes:
            self.changes[change.model].append(change)
            if change.model is Domain:
                for model in BY_MODEL:
                    rows = model._base_manager.filter(domain=change.pk)
                    self.shifted[model].update(rows.values_list("pk", flat=True))
            elif _alters(change, "status", "domain_id", f"{change.model.parent_link}_id"):
                self.shifted[change.model].add(change.pk)

    def documents(self) -> Stale:
        stale = {each: self.rendered(each.shape) | self.exposed(each.model) for each in RESOURCES}
        for resource, ids in stale.items():
            if resource.whereabouts_shape:
                ids |= self.rendered(resource.whereabouts_shape)
        return stale

    def rendered(self, shape: Shape) -> set[int]:
        """The rows that may now render differently in `shape`."""
        ids = {change.pk for change in self.changes[shape.model]}
        for link in shape.links:
            targets = self.rendered(link.shape) if link.shape else set()
            ids |= self._linked(
                link.field, targets | self.shifted[link.target], not link.is_reverse
            )
            if link.is_reverse:
                ids |= self._relinked(link.field)
        return ids

    def exposed(self, model: Any) -> set[int]:
        """The rows that may have become public, or stopped being so."""
        if model not in self._exposed:
            ids = set(self.shifted[model])
            if model.parent_link:
                field = model._meta.get_field(model.parent_link)
                ids |= self._linked(field, self.exposed(field.related_model), backwards=True)
            elif not issubclass(model, Content):
                for field in uses_of(model):
                    ids |= self._relinked(field)
                    ids |= self._linked(field, self.exposed(field.model))
            self._exposed[model] = ids
        return self._exposed[model]

    def _linked(self, field: Any, ids: set[int], backwards: bool = False) -> set[int]:
        return {other for _, other in self.graph.pairs(field, ids, backwards)} if ids else set()

    def _relinked(self, field: Any) -> set[int]:
        """The rows that gained or lost a link through `field`."""
        return {
            pk
            for change in self.changes[field.model]
            for pk in linked_ids(change.before, field) ^ linked_ids(change.after, field)
        }
