"""The rules of routes and itineraries."""

from typing import Any

from django.db.models import Max

from catalog.models import (
    Itinerary,
    Route,
)

MAX_POSITION = 100_000


def next_position(itinerary: Itinerary) -> int:
    return (itinerary.steps.aggregate(last=Max("position"))["last"] or 0) + 1


def distance_with(route: Route, geometry: Any, distance: float | None) -> float | None:
    """A length that was measured on the stored track goes with it, to be measured again."""
    is_stale = geometry != route.geometry and distance == route.measured_distance()
    return None if is_stale else distance
