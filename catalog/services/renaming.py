"""When a tag or a category is renamed, the records that have it follow."""

from typing import Any

from django.dispatch import receiver

from catalog.models import Category, Content, Tag
from catalog.models.terms import term_key
from catalog.resources import BY_MODEL
from tenants.writes import Change, batch_closing

COLUMNS = {Tag: "tags", Category: "categories"}


@receiver(batch_closing)
def _follow_renamed_terms(changes: list[Change], **kwargs: Any) -> None:
    for change in changes:
        before, after = change.before, change.after
        if change.model in COLUMNS and before and after and before["name"] != after["name"]:
            _rename(
                change.model, after["tenant_id"], before["domain_id"], before["name"], after["name"]
            )


def _rename(dictionary: Any, tenant_id: int, domain_id: int | None, old: str, new: str) -> None:
    """A tenant's term is that of every domain which has none of its own by that name."""
    column, key = COLUMNS[dictionary], term_key(old)
    own = dictionary.objects.filter(tenant=tenant_id, key=key, domain__isnull=False)
    for model in (each for each in BY_MODEL if issubclass(each, Content)):
        records = model.objects.filter(tenant=tenant_id, **{f"{column}__mentions": key})
        if domain_id:
            records = records.filter(domain=domain_id)
        else:
            records = records.exclude(domain__in=list(own.values_list("domain", flat=True)))
        field: Any = model._meta.get_field(column)
        for pk, terms in records.values_list("pk", column):
            renamed = {
                language: [new if term_key(term) == key else term for term in listed]
                for language, listed in terms.items()
            }
            if renamed != terms:
                model.objects.filter(pk=pk).update(**{column: field.normalise(renamed)})
