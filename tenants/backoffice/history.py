"""The audit trail, and any stored value, as people read them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime
from functools import cache
from typing import Any, NamedTuple

from django.apps import apps
from django.utils import formats, timezone
from django.utils.text import Truncator, capfirst
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from tenants.backoffice.site import site
from tenants.models import AuditEntry

ACTIONS = {
    "INSERT": _("Created"),
    "UPDATE": _("Changed"),
    "DELETE": _("Deleted"),
    "RESTORE": _("Restored"),
}
UNSHOWN = {"id", "tenant", "created_at", "updated_at"}
#: The columns that may name a row, best first.
NAMING = ("name", "title", "label", "value", "email", "street", "city")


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
    return f"{ACTIONS.get(entry.action, ACTIONS['UPDATE'])}: {kind}"


def names_of(entries: Iterable[AuditEntry]) -> dict[int, str]:
    """By entry: what its row is called today or, if that has gone, was called then."""
    by_table = defaultdict(list)
    for entry in entries:
        by_table[entry.table].append(entry)
    names = {}
    for table, listed in by_table.items():
        live = _names(model_of(table), [entry.record_id for entry in listed])
        for entry in listed:
            row = (entry.before or {}) | (entry.after or {})
            names[entry.pk] = live.get(entry.record_id) or name_in(row) or f"#{entry.record_id}"
    return names


def name_in(row: Mapping[str, Any]) -> str:
    name = next(filter(None, map(row.get, NAMING)), "")
    return str(name.get(get_language()) or name.get("it", "") if isinstance(name, dict) else name)


def _names(model: Any, ids: list[Any]) -> dict[str, str]:
    """Of those that are in scope, or were until they were deleted."""
    if not (model and ids):
        return {}
    names = {str(row.pk): str(row) for row in model.objects.filter(pk__in=ids)}
    gone = {"table": model._meta.db_table, "record_id__in": set(map(str, ids)) - names.keys()}
    deleted = AuditEntry.objects.filter(action="DELETE", **gone).values_list("record_id", "before")
    return {pk: name for pk, row in deleted if (name := name_in(row or {}))} | names


def differences(entry: AuditEntry) -> Iterator[Difference]:
    model, before, after = model_of(entry.table), entry.before or {}, entry.after or {}
    for field in (*model._meta.concrete_fields, *model._meta.many_to_many) if model else ():
        values = [row.get(field.attname) for row in (before, after)]
        is_shown = field.editable and field.name not in UNSHOWN | model.secret_fields
        if is_shown and values[0] != values[1]:
            old, new = (Truncator(in_words(field, value)).chars(300) for value in values)
            if old or new:
                yield Difference(capfirst(field.verbose_name), old, new)


def in_words(field: Any, value: Any) -> str:
    if field.is_relation:
        ids = value if isinstance(value, list) else [] if value is None else [value]
        names = _names(field.related_model, ids[:50])
        return ", ".join(names.get(str(pk), f"#{pk}") for pk in ids)
    page: Any = site.get_model_admin(field.model) if site.is_registered(field.model) else None
    return _worded(value, page.words_for(field) if page else {})


def _worded(value: Any, words: Mapping[str, Any]) -> str:
    if isinstance(value, dict):
        parts = ((words.get(key, key), _worded(item, words)) for key, item in value.items())
        return "; ".join(f"{label}: {text}" for label, text in parts if label and text)
    if isinstance(value, list):
        separator = "\n" if any(isinstance(item, dict) for item in value) else ", "
        return separator.join(_worded(item, words) for item in value)
    if isinstance(value, bool):
        return str(_("yes") if value else _("no"))
    text = "" if value is None else str(value)
    if re.match(r"\d{4}-\d\d-\d\d", text):
        with suppress(ValueError, OverflowError):
            if len(text) == len("2027-06-24"):
                return formats.date_format(date.fromisoformat(text), "d/m/Y")
            return formats.date_format(
                timezone.localtime(datetime.fromisoformat(text)), "d/m/Y H:i"
            )
    return str(words.get(text) or text)
