"""A batch: one transaction, and the difference that it made.

Each row is read before its first write and again when the batch closes. What differs is the
batch's changes, so several saves of a row are one change and a rolled-back savepoint is none.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.db import models, transaction
from django.dispatch import Signal

from tenants.writes.changes import Change
from tenants.writes.links import check_links
from tenants.writes.rows import Row, read_rows
from tenants.writes.turns import require_in_turn

#: Sent with `changes`, a list of `Change`, inside the transaction and before it commits.
batch_closing = Signal()


class Batch:
    def __init__(self) -> None:
        self.before: dict[Any, dict[Any, Row | None]] = defaultdict(dict)
        self.actions: dict[tuple[Any, Any], str] = {}
        #: Whether a write that fails inside it can be undone alone.
        self.has_savepoints = True

    def will_change(self, model: Any, pks: Iterable[Any]) -> None:
        seen = self.before[model._meta.concrete_model]
        unseen = {pk for pk in pks if pk not in seen}
        require_in_turn(model, (rows := read_rows(model, unseen)).values())
        seen.update(dict.fromkeys(unseen) | rows)

    def created(self, model: Any, pks: Iterable[Any]) -> None:
        seen = self.before[model._meta.concrete_model]
        for pk in pks:
            seen.setdefault(pk, None)

    def close(self) -> list[Any]:
        """Returns what the receivers answered to the last of the changes."""
        answers = []
        while changes := self._take_changes():  # A receiver may write too.
            check_links(changes)
            answers = [answer for _, answer in batch_closing.send(sender=Batch, changes=changes)]
        return answers

    def _take_changes(self) -> list[Change]:
        noted, self.before = self.before, defaultdict(dict)
        changes = []
        for model, rows in noted.items():
            require_in_turn(model, (now := read_rows(model, rows)).values())
            for pk, before in rows.items():
                if before != (after := now.get(pk)):
                    action = "INSERT" if before is None else "UPDATE" if after else "DELETE"
                    action = self.actions.pop((model, pk), action)
                    changes.append(Change(model, pk, before, after, action))
        return changes


_open: ContextVar[Batch | None] = ContextVar("batch", default=None)


def open_batch() -> Batch | None:
    return _open.get()


@contextmanager
def write_batch() -> Iterator[Batch]:
    """Make the block's writes one batch. Inside another batch it is a savepoint of that one.

    Every write opens a batch by itself; wrap several to make them atomic, and quicker. A batch
    holds its rows in memory, so a long job runs many of them inside one `transaction.atomic()`.
    """
    outer = _open.get()
    with transaction.atomic(savepoint=not outer or outer.has_savepoints), joined_batch() as batch:
        yield batch


@contextmanager
def joined_batch() -> Iterator[Batch]:
    """The open batch or else a new one, without the cost of a savepoint."""
    if (batch := _open.get()) is not None:
        yield batch
        return
    with transaction.atomic(savepoint=False):
        token = _open.set(batch := Batch())
        try:
            yield batch
            batch.close()
        finally:
            _open.reset(token)


def name_action(row: models.Model, action: str) -> None:
    """Have the open batch record its change to `row` as, say, APPROVE instead of UPDATE."""
    batch = _open.get()
    assert batch, "name_action needs an open write_batch"
    batch.actions[type(row), row.pk] = action
