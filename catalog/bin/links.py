"""The links that a deletion cut, and making them again."""

from typing import Any, NamedTuple

from django.apps import apps
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from catalog.models import BinEntry, Event
from tenants.scoping import whole_tenant


class Link(NamedTuple):
    #: The row that has the field: the name of its model, and its id.
    kind: str
    pk: int
    field_name: str
    target_pk: int

    @property
    def field(self) -> Any:
        return apps.get_model("catalog", self.kind)._meta.get_field(self.field_name)


def relink(link: Link, entry: BinEntry) -> str | None:
    """Make a link of the restored `entry` again, or say why not."""
    field = link.field
    ends = [(field.model, link.pk), (field.related_model, link.target_pk)]
    model, pk = ends[ends[0] == (entry.model, entry.record_id)]
    facts = {"name": entry.name, "kind": model._meta.verbose_name}
    with whole_tenant():  # A tenant-level record may have lost its link to a domain's.
        source, target = (each.objects.filter(pk=its).first() for each, its in ends)
        if source and target:
            if _make(field, source, target):
                return None
            message = _("“%(name)s” is no longer linked to a record that has changed (%(kind)s).")
            return message % facts
        if waiting := BinEntry.objects.filter(kind=model._meta.model_name, record_id=pk).first():
            waiting.links.append(link)
            waiting.save(update_fields=["links"])
    if waiting and BinEntry.objects.filter(pk=waiting.pk).exists():
        message = _(
            "“%(name)s” was linked to “%(other)s” (%(kind)s), which is in the bin. "
            "Restore that too, and the link comes back."
        )
        return message % (facts | {"other": waiting.part_of or waiting})
    return _("“%(name)s” was linked to a record that has gone (%(kind)s).") % facts


def _make(field: Any, source: Any, target: Any) -> bool:
    if len({source.domain_id, target.domain_id} - {None}) > 1:
        return False
    if field.many_to_many:
        getattr(source, field.name).add(target)
        return True
    if (present := getattr(source, field.attname)) is not None:
        return present == target.pk
    setattr(source, field.name, target)
    if isinstance(source, Event):
        try:
            source.clean()
        except ValidationError:
            return False
    source.save(update_fields=[field.name])
    return True
