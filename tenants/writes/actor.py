"""Who is writing, for the audit trail."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any
from uuid import UUID


@dataclass(frozen=True)
class Actor:
    """A command or a script has neither user nor address."""

    user_uuid: UUID | None = None
    user_email: str = ""
    address: str | None = None


_NOBODY = Actor()
_current: ContextVar[Actor] = ContextVar("actor", default=_NOBODY)


def current_actor() -> Actor:
    return _current.get()


@contextmanager
def acting(actor: Actor) -> Iterator[None]:
    token = _current.set(actor)
    try:
        yield
    finally:
        _current.reset(token)


def act_as(user: Any) -> None:
    """Credit the rest of the request's writes to `user`."""
    _current.set(replace(current_actor(), user_uuid=user.uuid, user_email=user.email))
