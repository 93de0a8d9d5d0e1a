"""Finding and erasing what is held about one person. docs/personal-data.md says what stays."""

import re
from collections.abc import Collection, Iterator
from datetime import datetime
from typing import Any

from django.apps import apps
from django.db import models
from django.db.models import Q
from django.dispatch import Signal
from knox.models import AuthToken

from tenants.credentials import sessions
from tenants.models import AuditEntry, KeptUpload, PasswordReset, Session, User
from tenants.scoping import all_tenants
from tenants.writes import write_batch
from tenants.writes.rows import Row, read_rows
from unpli.core.bulk import update_rows
from unpli.core.sql import Sql

FORMER_USER = "Former user"

#: Sent with `user`, as they still are, and `email`, the address that replaces theirs.
person_erasing = Signal()


def held_about(user: User) -> dict[str, list[Any]]:
    """By table: the rows that link to them, that they signed, or that have their e-mail."""
    with all_tenants():
        held: dict[str, list[Any]] = {
            model._meta.db_table: [_without_secrets(model, row) for row in rows.values()]
            for model, ids in _rows_about(user)
            if (rows := read_rows(model, ids))
        }
        held[Session._meta.db_table] = list(
            user.sessions.values("device_name", "created_at", "expires_at", "revoked_at")
        )
        held[KeptUpload._meta.db_table] = list(user.kept_uploads.values("name", "created_at"))
        # What they changed may be other people's data, so only that they changed it.
        own = _entries_on(User, [user.pk])
        columns = ("table", "record_id", "action", "address", "created_at")
        trail = AuditEntry.objects.order_by("pk")
        held[AuditEntry._meta.db_table] = [
            *trail.filter(own).values(*columns, "before", "after"),
            *trail.filter(user_uuid=user.uuid).exclude(own).values(*columns),
        ]
    return held


def erase(user: User) -> dict[str, list[Any]]:
    """Leave an anonymous, inactive account. Returns the rows where someone typed their details."""
    name, email = user.name, f"former-{user.uuid.hex}@erased.invalid"
    with all_tenants(), write_batch() as batch:
        addresses = {user.email, *_earlier_values(user, "email")}
        person_erasing.send(User, user=user, email=email)
        sessions.revoke_all(user)
        for model in (Session, PasswordReset, AuthToken, KeptUpload):
            model.objects.filter(user=user).delete()
        user.name, user.email, user.phone, user.is_active = FORMER_USER, email, "", False
        user.set_unusable_password()
        user.save()
        batch.close()  # Its own audit entries hold what was just erased.
        _erase_from_trail(user, addresses)
        mentions = (
            (model._meta.db_table, list(_mentioning(model, {name, *addresses} - {FORMER_USER})))
            for model in _tracked_models()
        )
        return {table: ids for table, ids in mentions if ids}


def prune_trail(before: datetime) -> int:
    """Delete older audit entries, other than kitchens'. Returns how many."""
    with all_tenants():
        count = AuditEntry.objects.filter(created_at__lt=before, company_id=None).count()
    table = AuditEntry._meta.db_table  # The ORM refuses to alter the trail.
    Sql(f"DELETE FROM {table} WHERE created_at < %s AND company_id IS NULL", before).run()
    return count


def _tracked_models() -> list[Any]:
    return [model for model in apps.get_models() if getattr(model, "tracked", False)]


def _rows_about(user: User) -> Iterator[tuple[Any, set[Any]]]:
    for model in _tracked_models():
        tied = Q(pk__in=_mentioning(model, [user.email], user.tenant_id))
        for field in model._meta.concrete_fields:
            if field.related_model is User:
                tied |= Q(**{field.name: user})
            elif isinstance(field, models.UUIDField):
                tied |= Q(**{field.attname: user.uuid})
        yield model, set(model.objects.filter(tied).values_list("pk", flat=True))


def _mentioning(model: Any, texts: Collection[str], tenant_id: int | None = None) -> list[Any]:
    kinds = models.CharField | models.TextField | models.JSONField
    names = [field.name for field in model._meta.concrete_fields if isinstance(field, kinds)]
    found = Q(
        *(Q(**{f"{name}__mentions": text}) for name in names for text in texts), _connector=Q.OR
    )
    rows = model.objects.filter(**{model.owner_columns["tenant"]: tenant_id} if tenant_id else {})
    return list(rows.filter(found).values_list("pk", flat=True)) if found else []


def _without_secrets(model: Any, row: Row) -> Row:
    return {key: value for key, value in row.items() if key not in model.secret_fields}


def _entries_on(model: Any, ids: Collection[Any]) -> Q:
    return Q(table=model._meta.db_table, record_id__in=[str(pk) for pk in ids])


def _earlier_values(user: User, column: str) -> set[str]:
    versions = AuditEntry.objects.filter(_entries_on(User, [user.pk])).values_list(
        "before", "after"
    )
    return {row[column] for pair in versions for row in pair if row and row[column]}


def _erase_from_trail(user: User, addresses: set[str]) -> None:
    """An earlier address that another account has since taken is that account's."""
    addresses -= set(User.objects.filter(email__in=addresses).values_list("email", flat=True))
    anywhere = re.compile(rf"(?<![\w.+-])({'|'.join(map(re.escape, addresses))})(?![\w-])", re.I)
    entries = Q(user_uuid=user.uuid) | _entries_on(User, [user.pk])
    for address in addresses:
        entries |= Q(before__mentions=address) | Q(after__mentions=address)
    changed = []
    for entry in AuditEntry.objects.filter(entries).iterator():
        rows = [_erased(row, anywhere, user.email) for row in (entry.before, entry.after)]
        is_their_account = (entry.table, entry.record_id) == (User._meta.db_table, str(user.pk))
        for row in filter(None, rows):
            if row.get("email") == user.email:  # Their account, or their line in a staff list.
                row |= {key: "" for key in ("phone", "notes") if key in row}
                row |= {"ip_address": None} if "ip_address" in row else {}
            row |= {"name": FORMER_USER} if is_their_account else {}
        author = (
            (user.email, None)
            if entry.user_uuid == user.uuid
            else (entry.user_email, entry.address)
        )
        changed.append((*rows, *author, entry.pk))
    update_rows(AuditEntry, ("before", "after", "user_email", "address"), changed)


def _erased(value: Any, pattern: re.Pattern[str], instead: str) -> Any:
    if isinstance(value, dict):
        return {key: _erased(item, pattern, instead) for key, item in value.items()}
    if isinstance(value, list):
        return [_erased(item, pattern, instead) for item in value]
    return pattern.sub(instead, value) if isinstance(value, str) else value
