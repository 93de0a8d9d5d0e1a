"""The lots that the company in scope has held, the deleted ones too."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils import timezone

from haccp.models import Product
from haccp.models.timelines import timelines
from haccp.rules.calendar import Span
from haccp.rules.timeline import Timeline
from haccp.vocabularies import ProductStatus
from unpli.core.text import fold


@dataclass(frozen=True)
class HeldLot:
    product: Product
    #: When its day of receipt was typed.
    entered_on: date
    deleted_on: date | None


def held_during(span: Span) -> list[HeldLot]:
    """As each last was in the period. One that changed name, code or allergens comes as each."""
    lots = {
        (each.product.id, *_label(each.product)): each
        for timeline in timelines(Product).values()
        for each in _held(timeline, span)
    }
    return sorted(
        lots.values(), key=lambda e: (e.product.received_date, fold(e.product.name), e.product.id)
    )


def _label(product: Product) -> tuple[str, ...]:
    return (product.name, product.lot, product.supplier, *sorted(product.allergens))


def _held(timeline: Timeline[Product], span: Span) -> Iterator[HeldLot]:
    gone, received, entered_on = deleted_on(timeline), None, date.min
    for version in timeline.versions:
        product, since = version.value, version.seen.first
        written = max(since, timezone.localdate(product.created_at))
        if product.received_date != received:  # A receipt may be entered late, and says so.
            received, entered_on, since = product.received_date, written, date.min
        until = version.seen.last if product.status == ProductStatus.IN_STOCK else written
        if Span(max(since, product.received_date), until) & span:
            yield HeldLot(product, entered_on, gone if gone and gone <= span.last else None)


def deleted_on(timeline: Timeline[Product]) -> date | None:
    last = timeline.versions[-1].seen.last
    return None if last == date.max else last


def matching(lot: str = "", supplier: str = "", name: str = "") -> list[Product]:
    """Each lot that has ever had these words, as it last was."""
    found = []
    for timeline in timelines(Product).values():
        if any(
            fold(lot) in fold(each.value.lot)
            and fold(supplier) in fold(each.value.supplier)
            and fold(name) in fold(each.value.name)
            for each in timeline.versions
        ):
            product = timeline.versions[-1].value
            product.deleted_on = deleted_on(timeline)
            found.append(product)
    return sorted(found, key=lambda each: (fold(each.name), each.received_date, each.id))


def deleted(**words: str) -> list[Product]:
    """Those of `matching` that are gone. What they linked to may be gone too, and is then blank."""
    gone = [each for each in matching(**words) if each.deleted_on]
    for name in ("category", "department", "conservation_point") if gone else ():
        model: Any = Product._meta.get_field(name).related_model
        stored = model.objects.in_bulk()
        for product in gone:
            if key := product.serializable_value(name):
                setattr(product, name, stored.get(key) or model(id=key))
    return gone
