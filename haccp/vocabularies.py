"""The closed lists of words that the API accepts."""

from functools import cache
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from unpli.core.text import fold


class BusinessType(models.TextChoices):
    RESTAURANT = "ristorante", _("Restaurant business")
    BAR = "bar", _("Bar")
    PIZZERIA = "pizzeria", _("Pizzeria")
    TRATTORIA = "trattoria", _("Trattoria")
    OSTERIA = "osteria", _("Osteria")
    WINE_BAR = "enoteca", _("Wine bar")
    PUB = "birreria", _("Pub")
    FESTIVAL = "sagra", _("Food festival")
    OTHER = "altro", _("Other")


class StaffRole(models.TextChoices):
    ADMIN = "admin", _("Administrator")
    MANAGER = "responsabile", _("Manager")
    EMPLOYEE = "dipendente", _("Employee")
    HELPER = "collaboratore", _("Collaborator")


class StaffCategory(models.TextChoices):
    COOKS = "Cuochi", _("Cooks")
    COUNTER = "Banconisti", _("Counter staff")
    WAITERS = "Camerieri", _("Waiters")
    CLEANER = "Addetto Pulizie", _("Cleaner")
    STOREKEEPER = "Magazziniere", _("Storekeeper")
    ADMINISTRATOR = "Amministratore", _("Administrator")
    OTHER = "Altro", _("Other")


class PointType(models.TextChoices):
    FRIDGE = "fridge", _("Fridge")
    FREEZER = "freezer", _("Freezer")
    BLAST = "blast", _("Blast chiller")
    AMBIENT = "ambient", _("Room temperature")
    HOT = "hot", _("Hot holding")


class FoodCategory(models.TextChoices):
    FRESH_MEAT = "fresh_meat", _("Fresh meat")
    FRESH_FISH = "fresh_fish", _("Fresh fish")
    FRESH_DAIRY = "fresh_dairy", _("Dairy")
    FRESH_PRODUCE = "fresh_produce", _("Fresh vegetables")
    BEVERAGES = "beverages", _("Beverages")
    DRY_GOODS = "dry_goods", _("Dry goods")
    FROZEN = "frozen", _("Frozen food")
    DEEP_FROZEN = "deep_frozen", _("Quick-frozen food")
    BLAST_CHILLING = "blast_chilling", _("Blast chilling")
    HOT_FOOD = "hot_food", _("Hot food")


class Frequency(models.TextChoices):
    DAILY = "daily", pgettext_lazy("frequency", "Daily")
    WEEKLY = "weekly", pgettext_lazy("frequency", "Weekly")
    MONTHLY = "monthly", pgettext_lazy("frequency", "Monthly")
    QUARTERLY = "quarterly", pgettext_lazy("frequency", "Quarterly")
    BIANNUALLY = "biannually", pgettext_lazy("frequency", "Twice a year")
    ANNUALLY = "annually", pgettext_lazy("frequency", "Yearly")
    AS_NEEDED = "as_needed", pgettext_lazy("frequency", "As needed")


class MaintenanceKind(models.TextChoices):
    TEMPERATURE = "temperature", _("Temperature check")
    SANITIZATION = "sanitization", _("Sanitisation")
    DEFROSTING = "defrosting", _("Defrosting")
    EXPIRY_CHECK = "expiry_check", _("Expiry check")


class Allergen(models.TextChoices):
    """Annex II of Regulation (EU) 1169/2011."""

    GLUTEN = "gluten", _("Gluten")
    CRUSTACEANS = "crustaceans", _("Crustaceans")
    EGGS = "eggs", _("Eggs")
    FISH = "fish", _("Fish")
    PEANUTS = "peanuts", _("Peanuts")
    SOYBEANS = "soybeans", _("Soy")
    MILK = "milk", _("Milk")
    TREE_NUTS = "tree_nuts", _("Nuts")
    CELERY = "celery", _("Celery")
    MUSTARD = "mustard", _("Mustard")
    SESAME = "sesame", _("Sesame")
    SULPHITES = "sulphites", _("Sulphites")
    LUPIN = "lupin", _("Lupin")
    MOLLUSCS = "molluscs", _("Molluscs")


class Weekday(models.IntegerChoices):
    SUNDAY = 0, _("Sunday")
    MONDAY = 1, _("Monday")
    TUESDAY = 2, _("Tuesday")
    WEDNESDAY = 3, _("Wednesday")
    THURSDAY = 4, _("Thursday")
    FRIDAY = 5, _("Friday")
    SATURDAY = 6, _("Saturday")


class ExpiryType(models.TextChoices):
    USE_BY = "use_by", _("Use by")
    BEST_BEFORE = "best_before", _("Best before")


class ProductStatus(models.TextChoices):
    IN_STOCK = "in_stock", _("In stock")
    USED = "used", _("Used up")
    DISCARDED = "discarded", _("Discarded")


class MenuSection(models.TextChoices):
    STARTERS = "starters", _("Starters")
    FIRST_COURSES = "first_courses", _("First courses")
    MAIN_COURSES = "main_courses", _("Main courses")
    SIDES = "sides", _("Side dishes")
    DESSERTS = "desserts", _("Desserts")
    DRINKS = "drinks", _("Beverages")
    OTHER = "other", _("Other")


class ReadingStatus(models.TextChoices):
    COMPLIANT = "compliant", _("In range")
    WARNING = "warning", _("Out of range")
    CRITICAL = "critical", _("Critical")


class Outcome(models.TextChoices):
    COMPLETED = "completed", _("Done")
    SKIPPED = "skipped", _("Skipped")


class NonConformityStatus(models.TextChoices):
    OPEN = "open", _("Awaiting action")
    RESOLVED = "resolved", _("Corrected")
    APPROVED = "approved", _("Signed off")
    REJECTED = "rejected", _("Action rejected")


class Severity(models.TextChoices):
    LOW = "LOW", _("Low")
    MEDIUM = "MEDIUM", _("Medium")
    HIGH = "HIGH", _("High")
    CRITICAL = "CRITICAL", _("Critical")


class SecurityEventType(models.TextChoices):
    LOGIN_FAILURE = "LOGIN_FAILURE", _("Failed sign-in")
    BRUTE_FORCE = "BRUTE_FORCE_DETECTED", _("Repeated failed sign-ins")
    PERMISSION_VIOLATION = "PERMISSION_VIOLATION", _("Action beyond the role")
    CSRF = "CSRF_DETECTED", _("Missing or wrong CSRF token")
    SESSION_HIJACK = "SESSION_HIJACK_ATTEMPT", _("Spent refresh token")
    CREDENTIALS_REPLACED = "CREDENTIALS_REPLACED", _("Account changed by an administrator")


_OTHER_WORDS: dict[Any, dict[str, Any]] = {
    Frequency: {
        "giornaliero": Frequency.DAILY,
        "quotidiana": Frequency.DAILY,
        "quotidiano": Frequency.DAILY,
        "all'occorrenza": Frequency.AS_NEEDED,
        "quando necessario": Frequency.AS_NEEDED,
    },
}


def find(vocabulary: Any, word: object) -> Any:
    """The id that `word` stands for: an id, or a label in any language and case. Else `None`."""
    return _ids_by_word(vocabulary).get(_key(word))


def refusal(vocabulary: Any) -> str:
    return _("Must be one of: %s.") % ", ".join(map(str, vocabulary.values))


def labels(vocabulary: Any, ids: list[str]) -> str:
    return ", ".join(str(vocabulary(each).label) for each in ids)


@cache
def _ids_by_word(vocabulary: Any) -> dict[str, Any]:
    ids = {_key(word): each.value for word, each in _OTHER_WORDS.get(vocabulary, {}).items()}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            ids |= {_key(each.label): each.value for each in vocabulary}
    return ids | {_key(value): value for value in vocabulary.values}


def _key(word: object) -> str:
    return " ".join(fold(str(word)).replace("_", " ").split())
