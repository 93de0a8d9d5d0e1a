"""What a regional harvester would find missing in published content."""

from collections.abc import Sequence
from typing import Any

from django.db import models
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.fields.json import KT
from django.db.models.lookups import Exact
from django.utils.translation import gettext_lazy as _

from catalog.models import Event, Itinerary, Route, Status, Store, Venue
from catalog.models.documents import PointFacet, SpanFacet, TermFacet
from catalog.resources import BY_MODEL, CODES


class Gap(models.TextChoices):
    DATE = "date", _("No date")
    ADDRESS = "address", _("No address")
    POSITION = "position", _("No coordinates")
    CATEGORY = "category", _("No category")
    ENGLISH = "english", _("English same as Italian")


_OF_A_PLACE = (Gap.ADDRESS, Gap.POSITION, Gap.CATEGORY, Gap.ENGLISH)
CHECKED: dict[Any, Sequence[Gap]] = {
    Event: list(Gap),
    Venue: _OF_A_PLACE,
    Store: _OF_A_PLACE,
    Route: _OF_A_PLACE[1:],
    Itinerary: _OF_A_PLACE[1:],
}


def unready(records: QuerySet, gaps: Sequence[Gap]) -> QuerySet:
    """Those that are on show and have any of `gaps`, each with a flag such as `lacks_date`."""
    flags = {f"lacks_{gap}": _condition(records.model, gap) for gap in gaps}
    shown = records.exclude(status__in=[Status.DRAFT, Status.ARCHIVED]).annotate(**flags)
    return shown.filter(Q(**dict.fromkeys(flags, True), _connector=Q.OR))


def _condition(model: Any, gap: Gap) -> Any:
    match gap:
        case Gap.DATE:
            return _lacks(model, SpanFacet)
        case Gap.POSITION:
            return _lacks(model, PointFacet, is_town=False)
        case Gap.CATEGORY:
            return _lacks(model, TermFacet, kind="categories")
        case Gap.ADDRESS if model is Event:
            links = model.venues.through.objects.filter(event=OuterRef("pk"))
            shown = links.exclude(venue__status=Status.DRAFT)
            return ~Exists(shown.filter(venue__address__isnull=False))
        case Gap.ADDRESS:
            return Q(address=None)
    # A place's name is often the same in both languages: a translated description excuses it.
    name = _untranslated("name") & (Q() if model is Event else Q(description__isnull=True))
    is_untranslated = name | _untranslated("description") | _untranslated("abstract")
    return models.Case(models.When(is_untranslated, True), default=False)


def _lacks(model: Any, facet: Any, **lookup: Any) -> Any:
    # By the key alone: given the tenant too, SQLite may take an index that reads all its rows.
    key = OuterRef("pk") * CODES + BY_MODEL[model].code
    return ~Exists(facet._base_manager.filter(document_id=key, **lookup))


def _untranslated(name: str) -> Q:
    return Q(Exact(KT(f"{name}__it"), KT(f"{name}__en")))
