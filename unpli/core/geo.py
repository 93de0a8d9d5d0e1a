"""Distances and boxes on the Earth, in WGS 84 degrees and kilometres."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

EARTH_RADIUS_KM = 6371.0


class Point(NamedTuple):
    lat: float
    lon: float


@dataclass(frozen=True)
class Box:
    min_lat: float
    min_lon: float
    max_lat: float
    max_lon: float


def distance_km(a: Point, b: Point) -> float:
    """The haversine distance."""
    haversine = (
        math.sin(math.radians(b.lat - a.lat) / 2) ** 2
        + math.cos(math.radians(a.lat))
        * math.cos(math.radians(b.lat))
        * math.sin(math.radians(b.lon - a.lon) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(haversine, 1)))


def length_km(line: Sequence[Point]) -> float:
    return sum(distance_km(a, b) for a, b in pairwise(line))


def points_along(line: Sequence[Point], step_km: float) -> Iterator[Point]:
    """Its two ends, and a point every `step_km` of the way, between its own points too."""
    yield line[0]
    ahead = step_km
    for a, b in pairwise(line):
        length = distance_km(a, b)
        while ahead <= length:
            share = ahead / length
            yield Point(a.lat + (b.lat - a.lat) * share, a.lon + (b.lon - a.lon) * share)
            ahead += step_km
        ahead -= length
    yield line[-1]


def box_around(centre: Point, radius_km: float) -> Box:
    """A box that holds the whole circle, for an index to narrow a search by distance."""
    angle = radius_km / EARTH_RADIUS_KM
    south, north = centre.lat - math.degrees(angle), centre.lat + math.degrees(angle)
    if south > -90 and north < 90:
        half_width = math.degrees(math.asin(math.sin(angle) / math.cos(math.radians(centre.lat))))
        if abs(centre.lon) + half_width <= 180:
            return Box(south, centre.lon - half_width, north, centre.lon + half_width)
    # The circle holds a pole or crosses the antimeridian.
    return Box(south, -180, north, 180)
