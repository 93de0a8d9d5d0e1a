"""The rule that no write can break: linked rows never have different owners.

A row with no domain is at tenant level, and may link to any domain's rows.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from tenants.scoping import ScopeError
from tenants.writes.changes import Change
from tenants.writes.rows import Row, incoming, linked_ids, linking_to, outgoing
from unpli.core.bulk import select_rows

Owners = dict[str, Any]


class LinkError(ValidationError):
    """A write would link the rows of two tenants, domains or companies."""


def owners_of(model: Any, row: Row) -> Owners:
    return {owner: row[column] for owner, column in model.owner_columns.items()}


def check_links(changes: list[Change]) -> None:
    written = {(c.model, c.pk): owners_of(c.model, c.after) for c in changes if c.after}
    # For each other row that a changed row now links to: who owns the rows that do.
    expected: dict[Any, dict[Any, list[Owners]]] = defaultdict(lambda: defaultdict(list))
    for change in changes:
        if owners := written.get((change.model, change.pk)):
            for model, pk in _links_to_check(change, owners):
                if theirs := written.get((model, pk)):
                    _require_same(owners, theirs, model)
                elif owners not in (known := expected[model][pk]):
                    known.append(owners)

    for model, by_pk in expected.items():
        key, columns = model._meta.pk.attname, model.owner_columns
        for pk, *ids in select_rows(model, [key, *columns.values()], key, by_pk):
            for owners in by_pk[pk]:
                _require_same(owners, dict(zip(columns, ids, strict=True)), model)


def _links_to_check(change: Change, owners: Owners) -> Iterator[tuple[Any, Any]]:
    before = change.before
    if before and (previous := owners_of(change.model, before)) != owners:
        if (
            None not in (previous["tenant"], owners["tenant"])
            and previous["tenant"] != owners["tenant"]
        ):
            raise ScopeError(f"{change.model.__name__} {change.pk} cannot move to another tenant.")
        before = None  # It moved, so its old links are in question too.
        for field in incoming(change.model):
            yield from ((field.model, pk) for pk in linking_to(field, [change.pk]))
    for field in outgoing(change.model):
        if field.attname == change.model.owner_columns["tenant"]:
            continue  # A tenant is its own.
        for pk in linked_ids(change.after, field) - linked_ids(before, field):
            yield field.related_model, pk


def _require_same(ours: Owners, theirs: Owners, model: Any) -> None:
    for owner in ours.keys() & theirs.keys():
        if None not in (ours[owner], theirs[owner]) and ours[owner] != theirs[owner]:
            message = _(
                "It would be linked to %(records)s that belong elsewhere. Unlink them first."
            )
            raise LinkError({f"{owner}_id": message % {"records": model._meta.verbose_name_plural}})
