"""How cold or hot each food is kept, and how a reading is judged."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from haccp.vocabularies import FoodCategory, PointType, ReadingStatus

#: How far outside its limits, in °C, a reading is a warning rather than critical.
TOLERANCE = 2
#: In °C. A typed value that is this far from either is asked about before it is saved.
FAR_FROM_LIMITS, FAR_FROM_TARGET = 8, 40
#: The warmest that quick-frozen food may be kept by law (D.Lgs. 110/1992, art. 4).
QUICK_FROZEN_LIMIT = -18


@dataclass(frozen=True)
class Range:
    """In °C, ends included. `None` leaves an end open."""

    low: float | None = None
    high: float | None = None

    def __contains__(self, temperature: float) -> bool:
        return not self.distance(temperature)

    def distance(self, temperature: float) -> float:
        below = 0 if self.low is None else self.low - temperature
        above = 0 if self.high is None else temperature - self.high
        return round(max(below, above, 0), 6)

    def __str__(self) -> str:
        if self.low is None:
            return "" if self.high is None else _("%s °C or colder") % degrees(self.high)
        if self.high is None:
            return _("%s °C or warmer") % degrees(self.low)
        ends = {"low": degrees(self.low), "high": degrees(self.high)}
        return _("from %(low)s to %(high)s °C") % ends


#: Anything else is a slip of the finger, or a logger's code for a broken probe.
PLAUSIBLE = Range(-100, 400)

TARGET_RANGES: Mapping[str, tuple[float, float]] = {
    PointType.FRIDGE: (2, 8),
    PointType.FREEZER: (-18, -12),
    PointType.BLAST: (-40, -18),
    PointType.AMBIENT: (15, 25),
    PointType.HOT: (60, 65),
}


@dataclass(frozen=True)
class Storage:
    limits: Range
    point_types: Sequence[str]


STORAGE: Mapping[str, Storage] = {
    FoodCategory.FRESH_MEAT: Storage(Range(1, 4), [PointType.FRIDGE]),
    FoodCategory.FRESH_FISH: Storage(Range(0, 2), [PointType.FRIDGE]),
    FoodCategory.FRESH_DAIRY: Storage(Range(2, 6), [PointType.FRIDGE]),
    FoodCategory.FRESH_PRODUCE: Storage(Range(2, 8), [PointType.FRIDGE]),
    FoodCategory.BEVERAGES: Storage(Range(2, 25), [PointType.FRIDGE, PointType.AMBIENT]),
    FoodCategory.DRY_GOODS: Storage(Range(15, 25), [PointType.AMBIENT]),
    FoodCategory.FROZEN: Storage(Range(high=-12), [PointType.FREEZER]),
    FoodCategory.DEEP_FROZEN: Storage(Range(high=QUICK_FROZEN_LIMIT), [PointType.FREEZER]),
    FoodCategory.BLAST_CHILLING: Storage(Range(high=-18), [PointType.BLAST]),
    FoodCategory.HOT_FOOD: Storage(Range(low=60), [PointType.HOT]),
}


def target_range(point_type: str, wider: Mapping[str, Sequence[float]]) -> Range:
    """Where a point of this type may be set, once `wider` has stretched the usual range."""
    ends = [*TARGET_RANGES[point_type], *wider.get(point_type, ())]
    return Range(min(ends), max(ends))


def limits_for(categories: Iterable[str]) -> Range:
    """The temperatures that suit every one of `categories`."""
    ranges = [STORAGE[category].limits for category in categories]
    return Range(
        max((each.low for each in ranges if each.low is not None), default=None),
        min((each.high for each in ranges if each.high is not None), default=None),
    )


def judge(temperature: float, limits: Range) -> ReadingStatus:
    if not (distance := limits.distance(temperature)):
        return ReadingStatus.COMPLIANT
    return ReadingStatus.WARNING if distance <= TOLERANCE else ReadingStatus.CRITICAL


def looks_mistyped(temperature: float, limits: Range, target: float) -> bool:
    """Whether it is as far out as 35 for 3.5, or 19 for -19. An open limit lets -190 through."""
    return (
        limits.distance(temperature) >= FAR_FROM_LIMITS
        or abs(temperature - target) > FAR_FROM_TARGET
    )


def usual_target(category: str) -> float:
    """A setting that suits both a food and its first type of point: the middle of the two."""
    storage = STORAGE[category]
    low, high = TARGET_RANGES[storage.point_types[0]]
    if storage.limits.low is None:
        return QUICK_FROZEN_LIMIT
    return (max(low, storage.limits.low) + min(high, storage.limits.high or high)) / 2


def degrees(temperature: float) -> str:
    """A temperature as the current language writes it, without the unit."""
    return number_format(f"{temperature + 0:g}")
