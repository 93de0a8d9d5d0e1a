"""Writers of content take turns: by domain where they can, and else for the whole tenant.

Locks are taken in one order, so that no two writers wait for each other: the tenant's, shared or
alone; the domain's; then any that `lock` names. They last until the transaction ends. SQLite has
one writer at a time, and needs none.
"""

import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime
from hashlib import blake2b
from typing import Any, TypeVar

from django.conf import settings
from django.db import OperationalError, connection, transaction
from django.utils import timezone
from psycopg.errors import LockNotAvailable

from unpli.core.sql import Sql

T = TypeVar("T")

#: Whoever waits for the whole tenant holds up every domain, so it waits in short spells.
SPELL_MS, PAUSE_SECONDS = 120, 0.5


class NeedsWholeTenant(Exception):
    """A domain's turn has reached a row that is not the domain's."""


@dataclass
class Turn:
    tenant_id: int
    #: `None` if it holds the whole tenant.
    domain_id: int | None
    #: It writes so many rows that others may commit a great deal before it does.
    is_long: bool = False
    started_at: datetime = field(default_factory=timezone.now)
    #: Each is called just before the commit. The key is for whoever put it here.
    last_steps: dict[Any, Any] = field(default_factory=dict)


_current: ContextVar[Turn | None] = ContextVar("turn", default=None)


def current_turn(tenant_id: int | None = None) -> Turn | None:
    turn = _current.get()
    return turn if turn and tenant_id in (None, turn.tenant_id) else None


def in_turn(
    tenant_id: int, domain_id: int | None, work: Callable[[], T], *, is_long: bool = False
) -> T:
    """Do `work` in one transaction, beside the writers of other domains.

    If it writes a row outside `domain_id`, it is undone and done again with the tenant to itself.
    """
    if outer := current_turn(tenant_id):
        if outer.domain_id not in (None, domain_id):
            raise NeedsWholeTenant
        return work()
    if domain_id is not None:
        with suppress(NeedsWholeTenant):
            return _run(Turn(tenant_id, domain_id, is_long), work)
    return _run(Turn(tenant_id, None, is_long), work)


def _run(turn: Turn, work: Callable[[], T]) -> T:
    with transaction.atomic():
        if turn.domain_id is None:
            lock_tenant(turn.tenant_id)
        else:
            both = "SELECT pg_advisory_xact_lock_shared(%s), pg_advisory_xact_lock(%s)"
            _on_postgresql(both, turn.tenant_id, _key("domain", turn.tenant_id, turn.domain_id))
        turn.started_at = timezone.now()
        token = _current.set(turn)
        try:
            result = work()
        finally:
            _current.reset(token)
        if not transaction.get_rollback():
            if turn.is_long and connection.vendor == "postgresql":
                connection.check_constraints()  # Or the commit would, while others wait for it.
            for step in turn.last_steps.values():
                step()
        return result


def require_in_turn(model: Any, rows: Iterable[Mapping[str, Any] | None]) -> None:
    """Refuse to write rows that the open turn, if there is one, does not hold."""
    turn, column = _current.get(), model.owner_columns.get("domain")
    if turn and turn.domain_id and column and any(r and r[column] != turn.domain_id for r in rows):
        raise NeedsWholeTenant


def lock_tenant(tenant_id: int) -> None:
    """Be the tenant's only writer of content. Call it before the first write."""
    if turn := current_turn(tenant_id):
        if turn.domain_id:
            raise NeedsWholeTenant
        return
    # The first lock is a queue, so that only one at a time asks for the second.
    both = "SELECT pg_advisory_xact_lock(%s), pg_try_advisory_xact_lock(%s)"
    for _, has_it in _on_postgresql(both, _key("tenant", tenant_id), tenant_id):
        if not has_it:
            _wait_in_spells(tenant_id)


def _wait_in_spells(key: int) -> None:
    deadline = time.monotonic() + settings.WRITE_WAIT_SECONDS
    set_timeout = "SELECT set_config('lock_timeout', %s, true)"
    while True:
        try:
            with transaction.atomic():
                _on_postgresql(set_timeout, f"{SPELL_MS}ms")
                _on_postgresql("SELECT pg_advisory_xact_lock(%s)", key)
                _on_postgresql(set_timeout, f"{settings.WRITE_WAIT_SECONDS}s")
            return
        except OperationalError as error:
            is_over = settings.WRITE_WAIT_SECONDS and time.monotonic() > deadline
            if is_over or not isinstance(error.__cause__, LockNotAvailable):
                raise
        time.sleep(PAUSE_SECONDS)


def lock(name: str, tenant_id: int) -> None:
    """Take turns with the tenant's other writers that ask for `name`."""
    _on_postgresql("SELECT pg_advisory_xact_lock(%s)", _key(name, tenant_id))


def _key(*parts: object) -> int:
    return int.from_bytes(blake2b(repr(parts).encode(), digest_size=8).digest(), signed=True)


def _on_postgresql(statement: str, *values: Any) -> list[Any]:
    return Sql(statement, *values).rows() if connection.vendor == "postgresql" else []
