"""Putting deleted rows back, with their ids and their links."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from catalog.bin.keeping import SEASON, as_json, row_of
from catalog.bin.links import Link, relink
from catalog.models import BinEntry, Document, Schedule, StoreExtension
from catalog.models.terms import Term
from catalog.resources import BY_MODEL
from tenants.writes import name_action, write_batch


@dataclass
class Outcome:
    restored: list[Any] = field(default_factory=list)
    #: Why each of the others stays in the bin.
    refusals: list[str] = field(default_factory=list)
    #: The links that could not be made again.
    lost_links: list[str] = field(default_factory=list)


def restore(entries: Iterable[BinEntry]) -> Outcome:
    """Every row first and then the links, so that what was deleted together finds each other."""
    outcome, back = Outcome(), []
    with write_batch():
        for entry in sorted(entries, key=lambda e: bool(getattr(e.model, "parent_link", None))):
            parts = list(entry.parts.all())
            try:
                with write_batch():
                    row = _put_back(entry)
                    for part in parts:
                        _put_back(part)
            except ValidationError as error:
                facts = {"name": entry.name, "reason": " ".join(error.messages)}
                outcome.refusals.append(_("“%(name)s” stays in the bin. %(reason)s") % facts)
            else:
                outcome.restored.append(row)
                back += [entry, *parts]
        BinEntry.objects.filter(pk__among=[entry.pk for entry in back]).delete()
        said = (relink(Link(*link), entry) for entry in back for link in entry.links)
        outcome.lost_links = list(dict.fromkeys(filter(None, said)))
    return outcome


def _put_back(entry: BinEntry) -> Any:
    model = entry.model
    row = row_of(model, entry.columns)
    if model._base_manager.filter(pk=row.pk).exists():
        raise ValidationError(_("Another record has taken its id."))
    if getattr(model, "parent_link", None) and entry.part_of_id is None:
        _rejoin_parent(row, entry)
    if isinstance(row, Term):
        row.clean()
    created_at = row.created_at
    row.save(force_insert=True)
    if row.created_at != created_at:
        model.objects.filter(pk=row.pk).update(created_at=created_at)
    name_action(row, "RESTORE")
    if entry.was_used:
        _remember_use(row)
    return row


def _rejoin_parent(row: Any, entry: BinEntry) -> None:
    link = row._meta.get_field(row.parent_link)
    parents, pk = link.related_model, getattr(row, link.attname)
    facts = {"kind": parents._meta.verbose_name}
    if (parent := parents.objects.filter(pk=pk).first()) is None:
        if waiting := BinEntry.objects.filter(kind=parents._meta.model_name, record_id=pk).first():
            message = _("First restore “%(other)s” (%(kind)s), which it is part of.")
            raise ValidationError(message % (facts | {"other": waiting}))
        raise ValidationError(_("What it was part of has gone (%(kind)s).") % facts)
    if isinstance(row, StoreExtension) and type(row).objects.filter(store=parent).exists():
        raise ValidationError(_("Its store has another one by now."))
    setattr(row, link.name, parent)
    row.domain_id = parent.domain_id
    if entry.season:
        before, after = entry.season
        if as_json({name: getattr(parent, name) for name in SEASON}) == after:
            framed = row_of(Schedule, before)
            parent.start_datetime, parent.end_datetime = framed.start_datetime, framed.end_datetime
            parent.save()
    row.clean()


def _remember_use(row: Any) -> None:
    """A hidden stand-in for its document, from which the real one learns that it was in use."""
    resource = BY_MODEL[type(row)]
    Document.objects.create(
        id=resource.key(row.pk),
        resource=resource.code,
        record_id=row.pk,
        tenant_id=row.tenant_id,
        domain_id=row.domain_id,
        was_used=True,
        is_withheld=True,
        is_public=False,
        revision=0,
        digest=0,
        sort_name=b"",
        created_at=row.created_at,
        changed_at=row.updated_at,
    )
