"""Who an e-mail address belongs to, and the rows that refer to them."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.apps import apps
from django.db import models
from django.db.models import Q
from django.dispatch import Signal

from tenants.credentials.passwords import find_user
from tenants.models import AuditEntry, User
from tenants.scoping import all_tenants
from unpli.core.text import fold

FORMER_USER = "Former user"

#: Sent with `person`, for an app to add the rows that stand for them, their names and kitchens.
person_sought = Signal()


@dataclass
class Person:
    """Someone with an account, or on a staff list without one."""

    email: str
    user: User | None
    #: Those that they have had, less any that another account has since taken.
    addresses: set[str]
    names: set[str] = field(default_factory=set)
    #: By model, the ids of the rows that stand for them, deleted ones included.
    own_rows: dict[Any, set[Any]] = field(default_factory=lambda: defaultdict(set))
    #: The kitchens in which their name is taken to mean them.
    companies: set[UUID] = field(default_factory=set)

    def __str__(self) -> str:
        name = self.user.name if self.user else ", ".join(sorted(self.names))
        return f"{name} <{self.email}>"


def find_person(email: str) -> Person | None:
    email, user = email.strip().lower(), find_user(email)
    person = Person(email, user, {email})
    with all_tenants():
        if user:
            person.own_rows[User].add(user.pk)
            earlier = values_in_trail(User, [user.pk])
            person.names |= {user.name, *(row["name"] for row in earlier)}
            person.addresses |= {row["email"] for row in earlier}
            others = User.objects.filter(email__in=person.addresses).exclude(pk=user.pk)
            person.addresses -= set(others.values_list("email", flat=True))
        person_sought.send(Person, person=person)
    person.names -= {FORMER_USER, ""}
    return person if any(person.own_rows.values()) else None


def entries_on(model: Any, ids: Collection[Any]) -> Q:
    return Q(table=model._meta.db_table, record_id__in=[str(pk) for pk in ids])


def values_in_trail(model: Any, ids: Collection[Any]) -> list[dict[str, Any]]:
    """Each state that the audit trail has of those rows."""
    versions = AuditEntry.objects.filter(entries_on(model, ids)).values_list("before", "after")
    return [row for pair in versions for row in pair if row]


def searched_models() -> list[Any]:
    """The audited ones, the bin, and a kitchen's others, such as its plan's versions."""
    return [
        model
        for model in apps.get_models()
        if getattr(model, "tracked", False)
        or getattr(model, "holds_typed_text", False)
        or "company" in getattr(model, "owner_columns", ())
    ]


def linking_to(model: Any, person: Person) -> set[Any]:
    """The rows that stand for them, or that hold the id of one that does."""
    uuids = {pk for ids in person.own_rows.values() for pk in ids if isinstance(pk, UUID)}
    uuids |= {person.user.uuid} if person.user else set()
    tied = Q(pk__in=person.own_rows.get(model, ()))
    for column in model._meta.concrete_fields:
        if column.related_model in person.own_rows:
            tied |= Q(**{f"{column.name}__in": person.own_rows[column.related_model]})
        elif isinstance(column, models.UUIDField):
            tied |= Q(**{f"{column.attname}__in": uuids})
    return set(model.objects.filter(tied).values_list("pk", flat=True))


def mentioning(rows: Any, texts: Collection[str], skipped: Collection[str] = ()) -> set[Any]:
    """Those of `rows` with one of `texts` whole: anna@example.org is not in gianna@example.org."""
    kinds = models.CharField | models.TextField | models.JSONField
    columns = [
        each.name
        for each in rows.model._meta.concrete_fields
        if isinstance(each, kinds) and not each.choices and each.name not in skipped
    ]
    if not (columns and texts):
        return set()
    found = Q(*(Q(**{f"{c}__mentions": text}) for c in columns for text in texts), _connector=Q.OR)
    pattern = whole(set(map(fold, texts)))
    return {
        pk
        for pk, *values in rows.filter(found).values_list("pk", *columns).iterator()
        if any(pattern.search(fold(text)) for text in _texts_in(values))
    }


def whole(texts: Collection[str]) -> re.Pattern[str]:
    """Matches any of those names and addresses, but not as part of a longer one."""
    address, name = r"(?<![\w.+-])%s(?![\w-]|\.\w)", r"(?<!\w)%s(?!\w)"
    choices = ((address if "@" in text else name) % re.escape(text) for text in texts)
    return re.compile("|".join(choices), re.IGNORECASE)


def _texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts_in(item)
