"""Exporting and erasing what is held about one person. docs/personal-data.md says what stays."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from uuid import uuid4

from django.db.models import Q, QuerySet
from django.dispatch import Signal
from knox.models import AuthToken

from tenants.credentials import sessions
from tenants.models import AuditEntry, KeptUpload, PasswordReset, Session, User
from tenants.persons import (
    FORMER_USER,
    Person,
    entries_on,
    linking_to,
    mentioning,
    searched_models,
    whole,
)
from tenants.scoping import all_tenants
from tenants.writes import write_batch
from tenants.writes.rows import Row, read_rows
from unpli.core.bulk import update_rows
from unpli.core.sql import Sql

#: Sent with `person`, as they still are, and the `erasure`, for an app to do and note its part.
person_erasing = Signal()


@dataclass
class Erasure:
    #: The address that replaces theirs.
    email: str
    #: By table and id, the values to write over those in a row's audit entries.
    overwritten: dict[tuple[str, str], Row] = field(default_factory=dict)
    #: The rows that keep their name in a way that a search for it would miss. Read at the end.
    kept: list[QuerySet[Any]] = field(default_factory=list)

    def overwrite(self, model: Any, pk: Any, values: Row) -> None:
        self.overwritten[model._meta.db_table, str(pk)] = values


def held_about(person: Person) -> dict[str, list[Any]]:
    """By table, the rows about them; and under `same_name`, the ids of those that may be."""
    held: dict[str, list[Any]] = {}
    same_name = []
    with all_tenants():
        for model in searched_models():
            table, ids = model._meta.db_table, _rows_about(model, person)
            if rows := read_rows(model, ids):
                held[table] = [_without_secrets(model, row) for row in rows.values()]
            others = mentioning(model.objects.all(), person.names | person.addresses) - ids
            same_name += [{"table": table, "id": pk} for pk in sorted(others)]
        # What they changed may be other people's data, so only that they changed it.
        own = _own_entries(person)
        columns = ("table", "record_id", "action", "created_at")
        trail = AuditEntry.objects.order_by("pk")
        entries = list(
            trail.filter(own).values(*columns, "before", "after", "address", "user_uuid")
        )
        for entry in entries:
            if entry.pop("user_uuid") != (person.user and person.user.uuid):
                entry["address"] = None  # It is that of whoever made the change.
        if user := person.user:
            held[Session._meta.db_table] = list(
                user.sessions.values("device_name", "created_at", "expires_at", "revoked_at")
            )
            held[KeptUpload._meta.db_table] = list(user.kept_uploads.values("name", "created_at"))
            entries += trail.filter(user_uuid=user.uuid).exclude(own).values(*columns, "address")
    return held | {AuditEntry._meta.db_table: entries, "same_name": same_name}


def erase(person: Person) -> dict[str, list[Any]]:
    """Leave any account anonymous and inactive. Returns the rows that still name them."""
    user = person.user
    erasure = Erasure(f"former-{(user.uuid if user else uuid4()).hex}@erased.invalid")
    with all_tenants(), write_batch() as batch:
        person_erasing.send(Person, person=person, erasure=erasure)
        if user:
            _close_account(user, erasure)
        batch.close()  # Its own audit entries hold what was just erased.
        _erase_from_trail(person, erasure)
        texts = person.names | person.addresses
        left = {model: mentioning(model.objects.all(), texts) for model in searched_models()}
        for rows in erasure.kept:
            left[rows.model].update(rows.values_list("pk", flat=True))
        return {model._meta.db_table: sorted(ids) for model, ids in left.items() if ids}


def prune_trail(before: datetime) -> int:
    """Delete older audit entries, other than kitchens'. Returns how many."""
    with all_tenants():
        count = AuditEntry.objects.filter(created_at__lt=before, company_id=None).count()
    table = AuditEntry._meta.db_table  # The ORM refuses to alter the trail.
    Sql(f"DELETE FROM {table} WHERE created_at < %s AND company_id IS NULL", before).run()
    return count


def _rows_about(model: Any, person: Person) -> set[Any]:
    """Those that link to them, that have their address, or that name them in their kitchens."""
    rows, owners = model.objects.all(), model.owner_columns
    tenant_id = person.user and person.user.tenant_id
    ids = linking_to(model, person)
    ids |= mentioning(
        rows.filter(**{owners["tenant"]: tenant_id} if tenant_id else {}), person.addresses
    )
    if "company" in owners:
        # Where a name stands beside an id, as `recorded_by_name` does, the id decides.
        signatures = [f"{column.name}_name" for column in model._meta.concrete_fields]
        theirs = rows.filter(**{f"{owners['company']}__in": person.companies})
        ids |= mentioning(theirs, person.names, skipped=signatures)
    return ids


def _without_secrets(model: Any, row: Row) -> Row:
    return {key: value for key, value in row.items() if key not in model.secret_fields}


def _own_entries(person: Person) -> Q:
    return Q(*(entries_on(model, ids) for model, ids in person.own_rows.items()), _connector=Q.OR)


def _close_account(user: User, erasure: Erasure) -> None:
    sessions.revoke_all(user)
    for model in (Session, PasswordReset, AuthToken, KeptUpload):
        model.objects.filter(user=user).delete()
    user.name, user.email, user.phone, user.is_active = FORMER_USER, erasure.email, "", False
    user.set_unusable_password()
    user.save()
    erasure.overwrite(User, user.pk, {"name": FORMER_USER, "phone": ""})


def _erase_from_trail(person: Person, erasure: Erasure) -> None:
    anywhere, uuid = whole(person.addresses), person.user and person.user.uuid
    entries = _own_entries(person) | (Q(user_uuid=uuid) if uuid else Q())
    for table, pk in erasure.overwritten:
        entries |= Q(table=table, record_id=pk)
    for address in person.addresses:
        entries |= Q(before__mentions=address) | Q(after__mentions=address)
    changed = []
    for entry in AuditEntry.objects.filter(entries).iterator():
        rows = [_erased(row, anywhere, erasure.email) for row in (entry.before, entry.after)]
        for row in filter(None, rows):
            if row.get("email") == erasure.email:  # Such as a security event of theirs.
                row |= {key: "" for key in ("phone", "notes") if key in row}
                row |= {"ip_address": None} if "ip_address" in row else {}
            row |= erasure.overwritten.get((entry.table, entry.record_id), {})
        is_theirs = uuid and entry.user_uuid == uuid
        author = (erasure.email, None) if is_theirs else (entry.user_email, entry.address)
        changed.append((*rows, *author, entry.pk))
    update_rows(AuditEntry, ("before", "after", "user_email", "address"), changed)


def _erased(value: Any, pattern: re.Pattern[str], instead: str) -> Any:
    if isinstance(value, dict):
        return {key: _erased(item, pattern, instead) for key, item in value.items()}
    if isinstance(value, list):
        return [_erased(item, pattern, instead) for item in value]
    return pattern.sub(instead, value) if isinstance(value, str) else value
