"""What the public sees of a menu, and what was served on which days."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from uuid import UUID

from django.utils import timezone

from haccp.models import Menu, Product, WorkingYear
from haccp.models.timelines import timelines
from haccp.rules.calendar import Span
from haccp.rules.menus import Dish, allergens_of, in_language, is_confirmed
from haccp.rules.timeline import Timeline
from haccp.services import lots
from haccp.vocabularies import Allergen, MenuSection
from tenants.models import Tenant
from tenants.scoping import ALL_TENANTS, scope


@dataclass(frozen=True)
class PublicDish:
    name: str
    english_name: str
    price: Decimal | None
    section: MenuSection
    thawed: bool
    allergens: list[Allergen]
    #: False if a product's allergens were emptied after publication: nobody has vouched for that.
    is_confirmed: bool


@dataclass(frozen=True)
class PublicMenu:
    """All that the public may know, in the current language. Dishes are in order of section."""

    key: str
    name: str
    start_date: date
    end_date: date
    dishes: list[PublicDish]

    @property
    def has_thawed(self) -> bool:
        return any(dish.thawed for dish in self.dishes)

    def without(self, allergens: Collection[Allergen]) -> "PublicMenu":
        """A dish that nobody has vouched for goes too: it could hold anything."""
        safe = [d for d in self.dishes if d.is_confirmed and set(allergens).isdisjoint(d.allergens)]
        return replace(self, dishes=safe) if allergens else self


def published_menu(key: str, tenant: Tenant | int | None = None) -> PublicMenu | None:
    """The published menu with this key, if `tenant`, or else any tenant, has it.

    It needs no scope. `haccp/menu_dishes.html` shows the result, given as `menu`.
    """
    if not (key.isascii() and key.isalnum()):
        return None
    with scope(tenant or ALL_TENANTS):
        menus = Menu.objects.filter(company__is_active=True, tenant__is_active=True)
        menu = menus.filter(key=key.lower(), is_published=True).first()
    if menu is None:
        return None
    with scope(menu.tenant_id, company=menu.company_id):
        by_product = allergens_by_product({k for dish in menu.dishes for k in dish["product_ids"]})
    dishes = [
        PublicDish(
            name=in_language(dish["name"]),
            english_name=dish["name"]["en"],
            price=dish["price"] and Decimal(dish["price"]),
            section=MenuSection(dish["section"]),
            thawed=dish["thawed"],
            allergens=list(map(Allergen, allergens_of(dish, by_product))),
            is_confirmed=is_confirmed(dish, by_product),
        )
        for dish in sorted(menu.dishes, key=lambda dish: MenuSection.values.index(dish["section"]))
    ]
    return PublicMenu(menu.key, str(menu), menu.start_date, menu.end_date, dishes)


def allergens_by_product(ids: Collection[str] | None = None) -> dict[str, list[str]]:
    """As each lot now is. A deleted one keeps its last allergens: they are still in the dish."""
    found = timelines(Product, ids)
    return {str(key): lot.versions[-1].value.allergens for key, lot in found.items()}


@dataclass
class Serving:
    """One recipe of one dish, and the days on which it was on a published menu."""

    menu: Menu
    dish: Dish
    #: When its menu was first published.
    published_on: date | None
    days: set[date] = field(default_factory=set)


def servings(span: Span) -> list[Serving]:
    """Every dish that any menu has had, with its open days within `span`, up to today."""
    calendar = WorkingYear.calendar()
    found: dict[object, Serving] = {}
    span &= Span(last=timezone.localdate())
    for timeline in timelines(Menu).values():
        for menu, days, published_on in _on_offer(timeline):
            # A menu for days that the calendar lacks was still served.
            is_in_calendar = any(map(calendar.is_open, menu.span))
            served = {day for day in days & span if calendar.is_open(day) or not is_in_calendar}
            for dish in menu.dishes:
                recipe = (*dish["product_ids"], *dish["declared_allergens"], dish["thawed"])
                key = (menu.id, str(menu), dish["name"]["it"], recipe)
                serving = found.setdefault(key, Serving(menu, dish, published_on))
                serving.dish, serving.published_on = dish, published_on
                serving.days |= served
    return sorted(found.values(), key=lambda each: (each.menu.start_date, each.menu.id))


def _on_offer(timeline: Timeline[Menu]) -> Iterator[tuple[Menu, Span, date | None]]:
    """The first publication counts from the menu's first day, as a late record. No change does."""
    published_on = None
    for version in timeline.versions:
        menu, days = version.value, version.seen
        if not menu.is_published:
            days = Span(date.max, date.min)
        elif published_on is None:
            published_on, days = timezone.localdate(menu.updated_at), Span(last=days.last)
        yield menu, days & menu.span, published_on


@dataclass(frozen=True)
class RecalledDish:
    menu_id: UUID
    menu: str
    dish_id: str
    name: dict[str, str]
    days: list[date]

    def __str__(self) -> str:
        return in_language(self.name)


@dataclass(frozen=True)
class Recalled:
    product: Product
    dishes: list[RecalledDish]


def recall(lot: str = "", supplier: str = "", name: str = "") -> list[Recalled]:
    """Each lot that matches, with the dishes that it went into and the days they were served."""
    served, recalled = servings(Span()), []
    for product in lots.matching(lot, supplier, name):
        dishes: dict[tuple[UUID, str], RecalledDish] = {}
        for each in (each for each in served if str(product.id) in each.dish["product_ids"]):
            menu, dish, key = each.menu, each.dish, (each.menu.id, each.dish["name"]["it"])
            days = each.days.union(dishes[key].days if key in dishes else ())
            dishes[key] = RecalledDish(menu.id, str(menu), dish["id"], dish["name"], sorted(days))
        recalled.append(Recalled(product, list(dishes.values())))
    return recalled
