"""The catalogue's rules that span tables, shared by the API, the back office and imports."""

from collections.abc import Iterator
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import Max, Q
from django.utils.translation import gettext as _

from catalog.documents.visibility import uses_of
from catalog.models import (
    Category,
    Content,
    Itinerary,
    Record,
    Route,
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

MAX_POSITION = 100_000

R = TypeVar("R", bound=Record)


def unlinkable(model: Any, ids: set[int], domain_id: int | None, user: User) -> set[int]:
    """Those of `ids` that `user` may not newly link a record of `domain_id` to."""
    if not ids:
        return set()
    rows = model.objects.filter(pk__among=ids)
    if domain_id is not None:
        works_in_all = user.is_at_least(Role.ADMIN) or user.domain_id is None
        rows = rows.filter(Q(domain=domain_id) | (Q(domain=None) if works_in_all else Q()))
    with whole_tenant():
        return ids - set(rows.values_list("pk", flat=True))


def is_sole_user(record: Any, link: str = "schedule") -> bool:
    """Whether nothing else uses the record's schedule, or the other part that `link` names."""
    field = record._meta.get_field(link)
    users = {
        (use.model, pk)
        for use in uses_of(field.related_model)
        for pk in linking_to(use, [getattr(record, field.attname)])
    }
    return users == {(type(record), record.pk)}


def is_own(record: Any, link: str) -> bool:
    """Whether that part can be edited through the record, changing nothing of anyone else's."""
    part = getattr(record, link)
    return bool(part) and part.domain_id == record.domain_id and is_sole_user(record, link)


def detached(row: R) -> R:
    """An unsaved copy of the row's columns."""
    columns = (f for f in row._meta.concrete_fields if f.editable and not f.primary_key)
    return type(row)(**{column.attname: getattr(row, column.attname) for column in columns})


def next_position(itinerary: Itinerary) -> int:
    return (itinerary.steps.aggregate(last=Max("position"))["last"] or 0) + 1


def distance_with(route: Route, geometry: Any, distance: float | None) -> float | None:
    """A length that was measured on the stored track goes with it, to be measured again."""
    is_stale = geometry != route.geometry and distance == route.measured_distance()
    return None if is_stale else distance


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


def settle_main_store(
    promotion: SalesPromotion, previous_store_id: int | None, replaces: bool = False
) -> None:
    """Keep the main store among the stores: add a new one, and forget one that was taken out.

    Where the list of stores was left alone, a new main store `replaces` the previous one in it.
    """
    with whole_tenant():
        if replaces and previous_store_id and promotion.store_id != previous_store_id:
            promotion.stores.remove(previous_store_id)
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
