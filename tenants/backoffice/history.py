"""The audit trail, as people read it."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

from django.apps import apps
from django.db import models
from django.utils import formats, timezone
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext_lazy as _

from tenants.models import AuditEntry

ACTIONS = {"INSERT": _("Created"), "UPDATE": _("Changed"), "DELETE": _("Deleted")}
UNSHOWN = {"id", "tenant", "created_at", "updated_at"}


class Difference(NamedTuple):
    field: str
    before: str
    after: str


@cache
def model_of(table: str) -> Any:
    return next((model for model in apps.get_models() if model._meta.db_table == table), None)


def summary(entry: AuditEntry) -> str:
    """Such as "Changed: event"."""
    model = model_of(entry.table)
    kind = model._meta.verbose_name if model else entry.table
    return f"{ACTIONS.get(entry.action, entry.action.capitalize())}: {kind}"


def differences(entry: AuditEntry) -> Iterator[Difference]:
    model, before, after = model_of(entry.table), entry.before or {}, entry.after or {}
    for field in (*model._meta.concrete_fields, *model._meta.many_to_many) if model else ():
        old, new = (_in_words(field, row.get(field.attname)) for row in (before, after))
        if old != new and field.name not in UNSHOWN and field.editable:
            short = (Truncator(text).chars(300) for text in (old, new))
            yield Difference(capfirst(field.verbose_name), *short)


def _in_words(field: Any, value: Any) -> str:
    if isinstance(value, dict):
        parts = ((key, _in_words(None, item)) for key, item in value.items())
        return "; ".join(f"{key}: {text}" for key, text in parts if text)
    if isinstance(value, list):
        return ", ".join(_in_words(field, item) for item in value)
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(_("yes") if value else _("no"))
    if isinstance(field, models.DateTimeField):
        with suppress(ValueError):
            moment = timezone.localtime(datetime.fromisoformat(value))
            return formats.date_format(moment, "j M Y, H:i")
    if field and field.is_relation:
        return f"#{value}"
    return str(dict(field.flatchoices).get(value, value) if field else value)
