"""The current scope: whose rows a query may read and write.

    with scope(tenant, domain):
        Event.objects.count()

With no scope a query raises. Reaching further is always a named state, never a `None`.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any
from uuid import UUID

from django.db import models


class Reach(Enum):
    ALL_TENANTS = auto()
    ALL_DOMAINS = auto()
    ALL_COMPANIES = auto()
    #: A request starts here: kitchens' records stay shut until it names its company.
    NO_COMPANY = auto()


ALL_TENANTS, ALL_DOMAINS, ALL_COMPANIES, NO_COMPANY = Reach


class ScopeError(RuntimeError):
    """A query ran with no scope, or a write reached outside it. Always a bug."""


@dataclass(frozen=True)
class Scope:
    tenant: int | Reach
    domain: int | Reach = ALL_DOMAINS
    company: UUID | Reach = NO_COMPANY

    def __post_init__(self) -> None:
        if not (
            (self.tenant is ALL_TENANTS or isinstance(self.tenant, int))
            and (self.domain is ALL_DOMAINS or isinstance(self.domain, int))
            and (self.company in (ALL_COMPANIES, NO_COMPANY) or isinstance(self.company, UUID))
        ):
            raise ScopeError(f"{self} must name each owner, or ALL_TENANTS or ALL_DOMAINS.")

    @property
    def tenant_id(self) -> int:
        if isinstance(self.tenant, Reach):
            raise ScopeError("This needs the scope of one tenant.")
        return self.tenant

    @property
    def domain_id(self) -> int | None:
        """The domain that new rows belong to: none at tenant level."""
        return None if isinstance(self.domain, Reach) else self.domain

    def bounds(self, model: Any) -> dict[str, Any]:
        """The value that each owner column of `model` must have in this scope."""
        bounds = {}
        for owner, column in model.owner_columns.items():
            value = getattr(self, owner)
            if value is NO_COMPANY:
                raise ScopeError(f"{model.__name__} belongs to a company, and none is in scope.")
            if not isinstance(value, Reach):
                bounds[column] = value
        return bounds


_current: ContextVar[Scope | None] = ContextVar("scope", default=None)


def current_scope() -> Scope:
    if (current := _current.get()) is None:
        raise ScopeError("No scope is set. Wrap the query in `with scope(tenant, domain):`.")
    return current


def scope(
    tenant: Any, domain: Any = ALL_DOMAINS, company: Any = ALL_COMPANIES
) -> AbstractContextManager[None]:
    """Work within one tenant, and maybe one domain or company: each a row or its id."""
    owners = (
        owner.pk if isinstance(owner, models.Model) else owner
        for owner in (tenant, domain, company)
    )
    return entered(Scope(*owners))


def all_tenants() -> AbstractContextManager[None]:
    """Work on the whole installation: for finding who is signing in, and for maintenance."""
    return scope(ALL_TENANTS)


def whole_tenant() -> AbstractContextManager[None]:
    """Lift the current scope's domain, and nothing else."""
    return entered(replace(current_scope(), domain=ALL_DOMAINS))


@contextmanager
def entered(new: Scope | None) -> Iterator[None]:
    """Run a block in `new`. Whatever the block activates ends with it."""
    token = _current.set(new)
    try:
        yield
    finally:
        _current.reset(token)


def activate(new: Scope) -> None:
    """Set the scope for the rest of the request. The middleware ends it."""
    _current.set(new)


def active() -> Scope | None:
    return _current.get()
