"""What a record may link to, what is its own, and what follows it to another domain."""

from collections.abc import Iterator
from typing import Any, TypeVar

from django.db.models import Q

from catalog.documents.visibility import uses_of
from catalog.models import (
    Event,
    Record,
    Scheduled,
    StoreExtension,
)
from tenants.models import Role, User
from tenants.scoping import whole_tenant
from tenants.writes.rows import incoming, linking_to

R = TypeVar("R", bound=Record)


def unlinkable(model: Any, ids: set[int], domain_id: int | None, user: User) -> set[int]:
    """Those of `ids` that `user` may not newly link a record of `domain_id` to."""
    if not ids:
        return set()
    rows = model.objects.filter(pk__among=ids)
    if domain_id is not None:
        works_in_all = user.is_at_least(Role.ADMIN) or user.domain_id is None
        rows = rows.filter(Q(domain=domain_id) | (Q(domain=None) if works_in_all else Q()))
    with whole_tenant():
        return ids - set(rows.values_list("pk", flat=True))


def is_sole_user(record: Any, link: str = "schedule") -> bool:
    """Whether nothing else uses the record's schedule, or the other part that `link` names."""
    field = record._meta.get_field(link)
    users = {
        (use.model, pk)
        for use in uses_of(field.related_model)
        for pk in linking_to(use, [getattr(record, field.attname)])
    }
    return users == {(type(record), record.pk)}


def is_own(record: Any, link: str) -> bool:
    """Whether that part can be edited through the record, changing nothing of anyone else's."""
    part = getattr(record, link)
    return bool(part) and part.domain_id == record.domain_id and is_sole_user(record, link)


def detached(row: R) -> R:
    """An unsaved copy of the row's columns."""
    columns = (f for f in row._meta.concrete_fields if f.editable and not f.primary_key)
    return type(row)(**{column.attname: getattr(row, column.attname) for column in columns})


def carry_along(record: Record, previous_domain_id: int | None) -> None:
    """After `record` has changed domain, move what cannot stay behind without it."""
    if record.domain_id == previous_domain_id:
        return
    for follower in _followers(record):
        if follower.domain_id == previous_domain_id:
            follower.domain_id = record.domain_id
            follower.save()
            carry_along(follower, previous_domain_id)


def _followers(record: Any) -> Iterator[Record]:
    if isinstance(record, StoreExtension):
        yield record.store
    if isinstance(record, Scheduled) and record.schedule and is_sole_user(record):
        yield record.schedule
    if isinstance(record, Event):
        yield from record.children.all()
    for field in incoming(record._meta.model):
        if field.name == field.model.parent_link:
            yield from field.model.objects.filter(**{field.name: record})
