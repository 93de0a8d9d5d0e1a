"""Finding structures and bookings. All of it runs in the database."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Case, Count, F, OuterRef, Q, QuerySet, Subquery, Sum, When
from django.db.models.functions import (
    Abs,
    ASin,
    Cast,
    Coalesce,
    Cos,
    Floor,
    Least,
    Power,
    Radians,
    Round,
    Sin,
    Sqrt,
)

from structures.models import Availability, Camp, Candidate, CostOption, Season, Structure, Unit
from unpli.core.geo import EARTH_RADIUS_KM, Point
from unpli.core.search import Lowered

SORT_KEYS: dict[str, Any] = {
    "distance": F("distance_km"),
    "name": Lowered("name"),
    "created_at": F("created_at"),
}


def with_details(structures: QuerySet[Structure]) -> QuerySet[Structure]:
    return structures.prefetch_related("availabilities", "cost_options")


def search(wanted: Mapping[str, Any]) -> QuerySet[Structure]:
    """The structures that match the search parameters, each with its `distance_km`."""
    found = Structure.objects.annotate(distance_km=distance_km(wanted["base"]))
    if text := wanted.get("q"):
        found = found.filter(Q(name__mentions=text) | Q(address__mentions=text))
    if province := wanted.get("province"):
        found = found.filter(province=province.upper())
    if kind := wanted.get("type"):
        found = found.filter(type=kind)
    if max_km := wanted.get("max_km"):
        found = found.filter(distance_km__lte=max_km)
    if wanted.get("season") or wanted.get("unit"):
        found = found.filter(_has(openings(wanted.get("season"), wanted.get("unit"))))
    if band := wanted.get("cost_band"):
        found = found.alias(cost_in_cents=_cost_in_cents()).filter(_in_band(band))
    key = SORT_KEYS[wanted["sort"]]
    direction = key.asc if wanted["order"] == "asc" else key.desc
    return found.order_by(direction(nulls_last=True), "pk")


def suggest(camp: Camp, base: Point, fit: bool) -> QuerySet[Structure]:
    """The structures that take the camp's branch in its season: nearest, then cheapest, first."""
    found = Structure.objects.annotate(distance_km=distance_km(base))
    if fit:
        found = found.filter(_has(large_enough_for(camp)))
        found = found.exclude(pk__in=rival_bookings(camp).values("structure"))
    else:
        found = found.filter(_has(_openings_for(camp)))
    nearest, cheapest = F("distance_km").asc(nulls_last=True), _cost_in_cents().asc(nulls_last=True)
    return found.order_by(nearest, cheapest, SORT_KEYS["name"], "pk")


def openings(season: str | None, unit: str | None) -> QuerySet[Availability]:
    rows = Availability.objects.filter(season=season) if season else Availability.objects.all()
    if unit:  # No unit's code is part of another's.
        rows = rows.filter(Q(units__icontains=unit) | Q(units__icontains=Unit.ALL.value))
    return rows


def _openings_for(camp: Camp) -> QuerySet[Availability]:
    return openings(Season.of(camp.start_date), None if camp.branch == Unit.ALL else camp.branch)


def large_enough_for(camp: Camp) -> QuerySet[Availability]:
    """The openings with room for everyone. One that states no capacity is not ruled out."""
    return _openings_for(camp).exclude(capacity_max__lt=camp.stay.people)


def _has(rows: QuerySet[Availability]) -> Q:
    return Q(pk__in=rows.values("structure"))


def bookings() -> QuerySet[Candidate]:
    return Candidate.objects.filter(status=Candidate.Status.CONFIRMED)


def rival_bookings(camp: Camp) -> QuerySet[Candidate]:
    """Other camps' bookings that share a day with this one, the first and the last included."""
    overlapping = Q(camp__start_date__lte=camp.end_date, camp__end_date__gte=camp.start_date)
    return bookings().filter(overlapping).exclude(camp=camp)


def distance_km(base: Point) -> models.Expression:
    """`geo.distance_km` from `base` to a structure, to the metre; null without both coordinates."""
    # A whole turn changes no sine, and absorbs values so near zero that PostgreSQL underflows.
    lat, lon = Radians(F("latitude") + 360), Radians(F("longitude") + 360)
    base_lat, base_lon = math.radians(base.lat + 360), math.radians(base.lon + 360)
    north, east = Power(Sin((lat - base_lat) / 2), 2), Power(Sin((lon - base_lon) / 2), 2)
    haversine = Least(Abs(north + math.cos(base_lat) * Cos(lat) * east), 1.0)
    metres = Floor(2000 * EARTH_RADIUS_KM * ASin(Sqrt(haversine)) + 0.5)
    located = Q(latitude__isnull=False, longitude__isnull=False)
    return Case(When(located, then=metres / 1000.0), output_field=models.FloatField())


def _cost_in_cents() -> Subquery:
    """`pricing.estimated_cost` in whole numbers, because SQLite has no exact decimals."""
    extras = Coalesce("city_tax_per_night", Decimal()) + Coalesce("utilities_flat", Decimal())
    total = Cast(Sum(Round((F("amount") + extras) * 100)), models.BigIntegerField())
    options = CostOption.objects.filter(structure=OuterRef("pk")).order_by().values("structure")
    half_up_mean = (2 * total + Count("pk")) / (2 * Count("pk"))
    return Subquery(options.annotate(mean=half_up_mean).values("mean"))


def _in_band(band: str) -> Q:
    cheap, medium = (
        int(settings.COST_BAND_CHEAP_MAX * 100),
        int(settings.COST_BAND_MEDIUM_MAX * 100),
    )
    return {
        "cheap": Q(cost_in_cents__lte=cheap),
        "medium": Q(cost_in_cents__range=(cheap + 1, medium)),
        "expensive": Q(cost_in_cents__gt=medium),
    }[band]
