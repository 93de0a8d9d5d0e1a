"""What the codes and keys in kitchens' JSON columns read as in the back office."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from haccp import vocabularies

WEEKDAYS: dict[str, Any] = {str(day): label for day, label in vocabularies.Weekday.choices}

#: A key whose word is `None` is left out.
WORDS: dict[str, Any] = {
    **dict(vocabularies.StaffCategory.choices),
    **dict(vocabularies.FoodCategory.choices),
    **dict(vocabularies.Allergen.choices),
    **dict(vocabularies.MenuSection.choices),
    **dict(vocabularies.NonConformityStatus.choices),
    **dict.fromkeys(("id", "product_ids")),
    "name": _("name"),
    "price": _("price"),
    "section": _("section"),
    "thawed": _("thawed ingredients"),
    "declared_allergens": _("allergens"),
    "no_allergens_confirmed": _("no allergens"),
    "confirmed_by": _("confirmed by"),
    "quantity": _("quantity"),
    "unit": _("unit"),
    "is_checked": _("bought"),
    "previous_temperature": _("before (°C)"),
    "reason": _("reason"),
    "corrected_at": _("corrected on"),
    "corrected_by": _("corrected by"),
    "status": _("status"),
    "corrective_action": _("corrective action"),
    "resolved_at": _("resolved on"),
    "resolved_by": _("resolved by"),
    "reviewed_at": _("signed off on"),
    "reviewed_by": _("signed off by"),
    "review_notes": _("notes"),
}
HOURS: dict[str, Any] = WEEKDAYS | {"open": _("opens"), "close": _("closes")}
