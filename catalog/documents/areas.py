"""Which comune, province and region an address is in, however little of it was filled in."""

from functools import lru_cache
from typing import NamedTuple

from catalog.documents.records import places_of, point_of
from catalog.shapes import RecordDict
from unpli.core import comuni
from unpli.core.comuni import Comune
from unpli.core.comuni.lookup import known_province, known_region, split_province
from unpli.core.geo import Point, distance_km


class Area(NamedTuple):
    #: Its province or, if no more is known, its region.
    terms: tuple[str, ...] = ()
    comune: Comune | None = None


def area_terms(record: RecordDict) -> set[str]:
    """A comune is among them only if the table has no position to find it by."""
    areas = [area for area, _ in _areas(record)]
    unplaced = (each.comune for each in areas if each.comune and not each.comune.has_own_position)
    return {term for each in areas for term in each.terms} | {c.cadastral_code for c in unplaced}


def town_centres(record: RecordDict) -> set[Point]:
    """For its places that have a town and no position."""
    towns = (area.comune for area, position in _areas(record) if not position)
    return {town.position for town in towns if town and town.has_own_position}


def _areas(record: RecordDict) -> list[tuple[Area, Point | None]]:
    places = [{"address": record, "geolocation": None}] if "city" in record else places_of(record)
    found = []
    for place in places:
        if (address := place["address"]) and comuni.is_italy(address["country"] or "it"):
            position = point_of(place["geolocation"]) if place["geolocation"] else None
            area = _area(address["city"], address["province"], address["region"], position)
            found.append((area, position))
    return found


@lru_cache(4096)
def _area(city: str, province: str, region: str, position: Point | None) -> Area:
    name, code = split_province(city.strip())
    code, region = known_province(province) or code, known_region(region)
    if towns := comuni.named(name, code) if code else []:
        return Area((code, towns[0].province), towns[0])  # The two differ only in Sardinia.
    # The town may have changed province, as Monza did, but hardly region.
    region = comuni.in_province(code)[0].region if code else region
    towns = [each for each in comuni.named(name) if region in ("", each.region)]
    if position and towns:
        towns = [min(towns, key=lambda each: distance_km(each.position, position))]
    if len(towns) == 1:
        return Area((towns[0].province,), towns[0])
    return Area((code or region,) if code or region else ())
