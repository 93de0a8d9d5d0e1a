"""A dish, and its allergens."""

from collections.abc import Iterable, Mapping
from typing import TypedDict

from django.utils.translation import get_language

from haccp.vocabularies import Allergen


class Dish(TypedDict):
    id: str
    name: dict[str, str]
    #: In euros, as a decimal text.
    price: str | None
    section: str
    thawed: bool
    product_ids: list[str]
    declared_allergens: list[str]
    #: Who confirmed that it has no allergens, if anyone has.
    confirmed_by: str


def allergens_of(dish: Dish, by_product: Mapping[str, Iterable[str]]) -> list[str]:
    """Those of its products and those declared, in the order of the law's list."""
    found = set(dish["declared_allergens"]).union(
        *(by_product.get(key, ()) for key in dish["product_ids"])
    )
    return [each for each in Allergen.values if each in found]


def is_confirmed(dish: Dish, by_product: Mapping[str, Iterable[str]]) -> bool:
    """An empty list may only mean that nobody has filled it in, so a person must vouch for it."""
    return bool(dish["confirmed_by"] or allergens_of(dish, by_product))


def in_language(name: Mapping[str, str]) -> str:
    return name.get((get_language() or "")[:2]) or name.get("it", "")
