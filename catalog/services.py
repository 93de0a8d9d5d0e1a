"""The catalogue's rules that span tables, shared by the API, the back office and imports."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from catalog.documents.visibility import uses_of
from catalog.models import (
    Category,
    Content,
    Record,
    SalesPromotion,
    Schedule,
    Scheduled,
    StoreExtension,
    Tag,
)
from catalog.models.fields import LANGUAGES
from catalog.models.terms import term_key
from catalog.resources import RESOURCES, Resource
from tenants.models import Role, User
from tenants.scoping import whole_tenant
from tenants.writes.rows import incoming, linking_to


def linkable(model: Any, domain_id: int | None, user: User) -> QuerySet:
    """What `user` may newly link a record of `domain_id` to. Run it in `whole_tenant()`."""
    if domain_id is None:
        return model.objects.all()
    if user.is_at_least(Role.ADMIN) or user.domain_id is None:
        return model.objects.filter(Q(domain=domain_id) | Q(domain=None))
    return model.objects.filter(domain=domain_id)


def is_sole_user(record: Scheduled) -> bool:
    """Whether the record's schedule can be edited without changing another record's dates."""
    users = {
        (field.model, pk)
        for field in uses_of(Schedule)
        for pk in linking_to(field, [record.schedule_id])
    }
    return users == {(type(record), record.pk)}


def carry_along(record: Record, previous_domain_id: int | None) -> None:
    """After `record` has changed domain, move what cannot stay behind without it."""
    if record.domain_id == previous_domain_id:
        return
    for follower in _followers(record):
        if follower.domain_id == previous_domain_id:
            follower.domain_id = record.domain_id
            follower.save()
            carry_along(follower, previous_domain_id)


def _followers(record: Any) -> Iterator[Record]:
    if isinstance(record, StoreExtension):
        yield record.store
    if isinstance(record, Scheduled) and record.schedule and is_sole_user(record):
        yield record.schedule
    for field in incoming(record._meta.model):
        if field.name == field.model.parent_link:
            yield from field.model.objects.filter(**{field.name: record})


def check_rules(schedule: Schedule) -> None:
    """Its rules count from its start, so a new start can leave one with no date."""
    for recurrence in schedule.recurrences.all():
        try:
            recurrence.clean()
        except ValidationError as error:
            message = _("It does not suit the rule “%(rule)s”. %(reason)s")
            details = {"rule": recurrence, "reason": error.messages[0]}
            raise ValidationError({"start_datetime": message % details}) from None


def settle_main_store(promotion: SalesPromotion, previous_store_id: int | None) -> None:
    """Keep the main store among the stores: add a new one, and forget one that was taken out."""
    with whole_tenant():
        if promotion.store_id and promotion.store_id != previous_store_id:
            promotion.stores.add(promotion.store_id)
        elif promotion.store_id and not promotion.stores.filter(pk=promotion.store_id).exists():
            promotion.store = None
            promotion.save()


def classifications(resource: Resource | None = None) -> dict[str, dict[str, list[str]]]:
    """The tags and categories in use, each once. Without `resource`, the dictionaries' too."""
    resources = [resource] if resource else [r for r in RESOURCES if issubclass(r.model, Content)]
    found = {}
    for kind, dictionary in (("tags", Tag), ("categories", Category)):
        names = [] if resource else list(dictionary.objects.values_list("name", flat=True))
        values = [dict.fromkeys(LANGUAGES, names)]
        for each in resources:
            path = kind if issubclass(each.model, Content) else f"store__{kind}"
            values += each.model.objects.values_list(path, flat=True).distinct()
        found[kind] = {language: _once_each(values, language) for language in LANGUAGES}
    return found


def _once_each(values: list[dict[str, list[str]]], language: str) -> list[str]:
    spellings: dict[str, str] = {}
    for term in sorted({term for value in values for term in value.get(language, ())}):
        spellings.setdefault(term_key(term), term)
    return [spellings[key] for key in sorted(spellings)]
