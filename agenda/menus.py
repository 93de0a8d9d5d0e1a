"""Where the catalogue meets the kitchens: an event keeps only the key of its menu."""

from dataclasses import dataclass
from typing import NamedTuple

from agenda.listings import Listing
from haccp.services.menus import PublicMenu, published_menu
from haccp.vocabularies import Allergen


class Choice(NamedTuple):
    allergen: Allergen
    is_hidden: bool
    #: What is hidden once it is pressed.
    then: list[str]


@dataclass(frozen=True)
class FilteredMenu:
    whole: PublicMenu
    hidden: list[Allergen]

    @classmethod
    def of(cls, event: Listing, hide: list[str]) -> "FilteredMenu | None":
        """Only a published menu of the event's own tenant."""
        key = event.record.get("menu")
        whole = published_menu(key, event.record["tenant_id"]) if key else None
        return cls(whole, [each for each in Allergen if each in hide]) if whole else None

    @property
    def shown(self) -> PublicMenu:
        return self.whole.without(self.hidden)

    @property
    def hidden_count(self) -> int:
        return len(self.whole.dishes) - len(self.shown.dishes)

    @property
    def choices(self) -> list[Choice]:
        """One for each allergen that is in some dish."""
        offered = {*self.hidden}.union(*(dish.allergens for dish in self.whole.dishes))
        return [
            Choice(each, each in self.hidden, sorted({*self.hidden} ^ {each}))
            for each in Allergen
            if each in offered
        ]
