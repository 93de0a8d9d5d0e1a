"""Rows and links, read in bulk and once each. It reads past the scope, from the ids it is given."""

from bisect import insort
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache, cached_property
from typing import Any

from catalog.resources import BY_MODEL
from catalog.shapes import Link, Shape
from tenants.models import Domain
from tenants.writes import Change
from tenants.writes.rows import Row, linked_ids, many_link_pairs, outgoing
from unpli.core.bulk import select_rows


class Graph:
    def __init__(self, changes: Iterable[Change] = ()) -> None:
        """`changes` are all that a batch has just done, and save reading its rows again."""
        self.rows: dict[Any, dict[int, Row]] = defaultdict(dict)
        #: For rows that are only pointed at: just what says who may see them.
        self.visibility_rows: dict[Any, dict[int, Row]] = defaultdict(dict)
        #: For each field, forwards and backwards: the ids that each row is linked with.
        self.links: dict[tuple[Any, bool], dict[int, list[int]]] = defaultdict(dict)
        #: The parts that something was found to link to.
        self.used: dict[Any, set[int]] = defaultdict(set)
        #: Only the batch that made a row can have linked to it.
        self._new: dict[Any, set[int]] = defaultdict(set)
        self._learn([each for each in changes if each.after and each.model in BY_MODEL])

    def _learn(self, changes: list[Change]) -> None:
        for change in changes:
            model = change.model
            self.rows[model][change.pk] = self.visibility_rows[model][change.pk] = change.row
            if change.before is None:
                self._new[model].add(change.pk)
        for change in changes:
            for field in _record_links(change.model):
                targets = sorted(linked_ids(change.after, field))
                self.links[field, False][change.pk] = targets
                for target in self._new[field.related_model].intersection(targets):
                    insort(self.links[field, True].setdefault(target, []), change.pk)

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
        self.read_links([(link.field, link.is_reverse) for link in shape.links], existing)
        for link in shape.links:
            target_ids = {target for pk in existing for target in self.targets_of(link, pk)}
            if link.shape:
                self.load(link.shape, target_ids)
            else:
                self.load_visibility_rows(link.target, target_ids)
        return existing

    def load_visibility_rows(self, model: Any, ids: Collection[int]) -> dict[int, Row]:
        known = self.visibility_rows[model]
        known |= _read(model, _visibility_columns(model), [pk for pk in ids if pk not in known])
        return known

    def targets_of(self, link: Link, pk: int) -> Sequence[int]:
        """What a row that has been loaded links to."""
        return self.links[link.field, link.is_reverse].get(pk, ())

    def pairs(self, field: Any, ids: Collection[int], backwards: bool = False) -> list[Any]:
        """As `link_pairs`."""
        self.read_links([(field, backwards)], ids)
        known = self.links[field, backwards]
        return [(pk, other) for pk in ids for other in known.get(pk, ())]

    def read_links(self, ways: Iterable[tuple[Any, bool]], ids: Collection[int]) -> None:
        """Find, in one statement, what is not yet known of those fields for the rows `ids`."""
        questions: list[tuple[Any, Collection[int], bool]] = []
        for field, backwards in ways if ids else ():
            known = self.links[field, backwards]
            unread = {pk for pk in ids if pk not in known}
            if backwards:
                unread -= self._new[field.related_model]
            elif not field.many_to_many:
                rows = self.rows[field.model]
                known.update((pk, [*linked_ids(rows[pk], field)]) for pk in unread if pk in rows)
                unread = {pk for pk in unread if pk not in rows}
            known.update((pk, []) for pk in unread)
            questions.append((field, unread, backwards))
        for (field, _, backwards), pairs in zip(questions, many_link_pairs(questions), strict=True):
            for pk, other in sorted(pairs):
                self.links[field, backwards][pk].append(other)


@cache
def _record_links(model: Any) -> list[Any]:
    return [field for field in outgoing(model) if field.related_model in BY_MODEL]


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
