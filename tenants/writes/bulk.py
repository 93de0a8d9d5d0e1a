"""Many writes, gathered as plain values and made in a few statements, for imports."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from tenants.scoping import ScopeError, current_scope
from tenants.writes.batch import Batch, write_batch
from tenants.writes.rows import Row, link_table
from unpli.core.bulk import delete_rows, insert_rows, select_rows, unused_ids, update_rows
from unpli.core.database import tidy_after_large_write


class BulkWrites:
    """They are scoped, guarded and audited like any others, but no model validates them."""

    def __init__(self) -> None:
        #: How many writes have been asked for.
        self.count = 0
        self._ids: dict[Any, Iterator[int]] = {}
        self._defaults: dict[Any, Row] = {}
        #: The unique fields whose default is a function, which must be called for each row.
        self._computed: dict[Any, list[Any]] = {}
        self._created: dict[Any, dict[int, Row]] = defaultdict(dict)
        self._updated: dict[Any, dict[int, Row]] = defaultdict(dict)
        self._deleted: dict[Any, set[int]] = defaultdict(set)
        self._linked: dict[Any, list[tuple[int, int]]] = defaultdict(list)
        self._unlinked: dict[Any, list[tuple[int, int]]] = defaultdict(list)

    def create(self, model: Any, values: Row) -> int:
        """The new row's id. Columns left out get their defaults, and the owners of the scope."""
        if model not in self._ids:
            self._ids[model] = unused_ids(model)
            fields, owners = model._meta.concrete_fields, current_scope().bounds(model)
            self._defaults[model] = {f.attname: f.get_default() for f in fields} | owners
            self._computed[model] = [f for f in fields if f.unique and callable(f.default)]
        pk = next(self._ids[model])
        computed = {
            f.attname: f.get_default() for f in self._computed[model] if f.attname not in values
        }
        self._created[model][pk] = {**self._defaults[model], **computed, **values, "id": pk}
        self.count += 1
        return pk

    def update(self, model: Any, pk: int, values: Row) -> None:
        if values:
            self._updated[model].setdefault(pk, {}).update(values)
            self.count += 1

    def delete(self, model: Any, pk: int) -> None:
        self._deleted[model].add(pk)
        self.count += 1

    def link(self, field: Any, pk: int, target: int) -> None:
        self._linked[field].append((pk, target))
        self.count += 1

    def unlink(self, field: Any, pk: int, target: int) -> None:
        self._unlinked[field].append((pk, target))
        self.count += 1

    def make(self, batch: Batch) -> None:
        for model, rows in self._created.items():
            _require_owned(model, rows.values())
            names = list(self._defaults[model])
            insert_rows(model, names, [tuple(row.values()) for row in rows.values()])
            batch.created(model, rows)
        for model, rows in self._updated.items():
            _require_owned(model, rows.values())
            self._will_change(batch, model, rows)
            by_columns = defaultdict(list)
            for pk, row in rows.items():
                by_columns[tuple(row)].append((*row.values(), pk))
            for columns, values in by_columns.items():
                update_rows(model, columns, values)
        for field in self._linked.keys() | self._unlinked.keys():
            self._make_links(batch, field)
        for model, pks in self._deleted.items():
            model.objects.filter(pk__in=pks).delete()

    def _make_links(self, batch: Batch, field: Any) -> None:
        linked, unlinked = self._linked[field], self._unlinked[field]
        self._will_change(batch, field.model, {pk for pk, _target in linked + unlinked})
        table, ends = link_table(field)
        stored = select_rows(table, ["id", *ends], ends[0], {pk for pk, _target in unlinked})
        ids = {(pk, target): link for link, pk, target in stored}
        delete_rows(table, "id", [ids[pair] for pair in unlinked if pair in ids])
        insert_rows(table, ends, linked)

    def _will_change(self, batch: Batch, model: Any, pks: Collection[int]) -> None:
        stored = [pk for pk in pks if pk not in self._created.get(model, ())]
        if stored and model.objects.filter(pk__among=stored).count() != len(stored):
            raise ScopeError(f"Some of these {model.__name__} rows are out of scope.")
        batch.will_change(model, stored)


def _require_owned(model: Any, rows: Collection[Row]) -> None:
    for column, bound in current_scope().bounds(model).items():
        if any(row.get(column, bound) != bound for row in rows):
            raise ScopeError(f"This {model.__name__} is out of scope, by its {column}.")


@contextmanager
def bulk_writes() -> Iterator[BulkWrites]:
    """One batch of the writes that the block asks for. Until its end, no query sees them."""
    with write_batch() as batch:
        yield (writes := BulkWrites())
        writes.make(batch)
        transaction.on_commit(tidy_after_large_write, robust=True)
