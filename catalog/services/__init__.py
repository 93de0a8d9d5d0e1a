"""The catalogue's rules that span tables, shared by the API, the back office and imports."""

from catalog.services.links import carry_along, detached, is_own, is_sole_user, unlinkable
from catalog.services.promotions import settle_main_store
from catalog.services.routes import MAX_POSITION, distance_with, next_position
from catalog.services.schedules import check_rules
from catalog.services.terms import classifications

__all__ = [
    "MAX_POSITION",
    "carry_along",
    "check_rules",
    "classifications",
    "detached",
    "distance_with",
    "is_own",
    "is_sole_user",
    "next_position",
    "settle_main_store",
    "unlinkable",
]
