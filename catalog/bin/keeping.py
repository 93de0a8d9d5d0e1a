"""Filling the bin from each batch's deletions, and emptying it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import orjson
from django.db.models import QuerySet
from django.dispatch import receiver
from django.utils import timezone, translation

from catalog.bin.links import Link
from catalog.models import (
    BinEntry,
    Category,
    Document,
    MediaFile,
    MediaResource,
    StoreExtension,
    Tag,
)
from catalog.models.bin import DAYS_IN_BIN
from catalog.models.schedules import Schedule, ScheduleChild
from catalog.resources import BY_MODEL
from tenants.models import Domain
from tenants.scoping import all_tenants
from tenants.writes import Change, batch_closing
from tenants.writes.rows import Row, linked_ids, outgoing
from unpli.core.bulk import select_rows
from unpli.core.signals import pruning

KEPT_MODELS = (*BY_MODEL, Tag, Category)
SEASON = ("start_datetime", "end_datetime")

Key = tuple[Any, int]


def as_json(value: Any) -> Any:
    return orjson.loads(orjson.dumps(value))


def row_of(model: Any, columns: Row) -> Any:
    """Unsaved. A column that an upgrade has added since gets its default."""
    fields = (each for each in model._meta.concrete_fields if each.attname in columns)
    return model(**{each.attname: each.to_python(columns[each.attname]) for each in fields})


@receiver(batch_closing)
def _keep_what_was_deleted(changes: list[Change], **kwargs: Any) -> None:
    """It is connected before the documents' receiver, which forgets what `was_used`."""
    if not any(change.after is None and change.model in KEPT_MODELS for change in changes):
        return
    by_key = {(change.model, change.pk): change for change in changes}
    entries = {(change.model, change.pk): _entry(change) for change in _deletions(changes, by_key)}
    for change in changes:
        if change.model in BY_MODEL and change.before:
            for link in _cut_links(change):
                holder = (link.field.related_model, link.target_pk) if change.after else None
                if entry := entries.get(holder or (change.model, change.pk)):
                    entry.links.append(link)
    keys = {BY_MODEL[m].key(pk): entry for (m, pk), entry in entries.items() if m in BY_MODEL}
    for key, *flags in select_rows(Document, ["id", "was_used", "is_withheld"], "id", keys):
        keys[key].was_used = any(flags)
    with all_tenants(), translation.override("it"):  # A cascade may reach outside the scope.
        _store(entries, by_key)


def _deletions(changes: list[Change], by_key: dict[Key, Change]) -> Iterator[Change]:
    """Not the dates that others have replaced, which is an edit; nor what went with its domain."""
    new = (c for c in changes if c.before is None and issubclass(c.model, ScheduleChild))
    rewritten = {_parent_of(change) for change in new}
    for change in changes:
        if change.after is None and change.model in KEPT_MODELS:
            domain = by_key.get((Domain, change.row["domain_id"]))
            if _parent_of(change) not in rewritten and not (domain and domain.after is None):
                yield change


def _parent_of(change: Change) -> Key | None:
    if not (link := getattr(change.model, "parent_link", None)):
        return None
    field = change.model._meta.get_field(link)
    return field.related_model, change.row[field.attname]


def _link_fields(model: Any) -> list[Any]:
    fields = (field for field in outgoing(model) if field.related_model in BY_MODEL)
    return [field for field in fields if field.name != model.parent_link]


def _cut_links(change: Change) -> Iterator[Link]:
    for field in _link_fields(change.model):
        for pk in sorted(linked_ids(change.before, field) - linked_ids(change.after, field)):
            yield Link(change.model._meta.model_name, change.pk, field.name, pk)


def _entry(change: Change) -> BinEntry:
    links = {field.attname for field in _link_fields(change.model)}
    return BinEntry(
        tenant_id=change.row["tenant_id"],
        domain_id=change.row["domain_id"],
        kind=change.model._meta.model_name,
        record_id=change.pk,
        columns=as_json({name: value for name, value in change.row.items() if name not in links}),
    )


def _store(entries: dict[Key, BinEntry], by_key: dict[Key, Change]) -> None:
    """Parents first, so that their parts can point to them."""
    rounds: dict[bool, list[BinEntry]] = defaultdict(list)
    parent_names: dict[Key, str] = {}
    for key, entry in sorted(entries.items(), key=lambda item: bool(_parent_of(by_key[item[0]]))):
        row, parent = row_of(key[0], entry.columns), _parent_of(by_key[key])
        names = [] if isinstance(row, StoreExtension) else [str(row)]
        if parent:
            entry.part_of = entries.get(parent)
            if parent not in parent_names:
                parent_names[parent] = str(entry.part_of or parent[0].objects.get(pk=parent[1]))
            names.insert(0, parent_names[parent])
            if parent[0] is Schedule and (change := by_key.get(parent)) and change.after:
                sides = (change.before or change.after, change.after)
                entry.season = as_json([{name: side[name] for name in SEASON} for side in sides])
        entry.name = ": ".join(names)[:255]
        rounds[entry.part_of is not None].append(entry)
    for is_part in (False, True):
        BinEntry.objects.bulk_create(rounds[is_part], batch_size=200)


def discard(entries: QuerySet) -> int:
    """Delete them for good, with the files that nothing else can bring back. Returns how many."""
    count = entries.delete()[0]
    waiting = BinEntry._base_manager.filter(kind=MediaResource._meta.model_name)
    files = MediaFile.objects.exclude(media__in=MediaResource._base_manager.values("pk"))
    files.exclude(media__in=waiting.values("record_id")).delete()
    return count


@receiver(pruning)
def _empty_the_bin(**kwargs: Any) -> dict[str, int]:
    with all_tenants():
        old = BinEntry.objects.filter(deleted_at__lte=timezone.now() - timedelta(DAYS_IN_BIN))
        return {"records in the bin": discard(old)}
