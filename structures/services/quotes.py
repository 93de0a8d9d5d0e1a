"""Pricing a camp in one structure, or in several to choose from."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from django.conf import settings

from structures import filters, pricing
from structures.models import Camp, Candidate, Quote, Structure
from unpli.core.geo import Point


def draft_quote(camp: Camp, structure: Structure, overrides: Mapping[str, Any]) -> Quote:
    """A quote at today's prices, not yet saved. Raises `pricing.MixedCurrencies`."""
    stay, prices = _overridden(camp.stay, overrides), structure.prices
    bill = pricing.bill(prices, stay)
    margins = {"best": settings.SCENARIO_MARGIN_BEST, "worst": settings.SCENARIO_MARGIN_WORST}
    return Quote(
        camp=camp,
        structure=structure,
        currency=bill.currency,
        start_date=camp.start_date,
        end_date=camp.end_date,
        totals=asdict(bill.totals),
        breakdown=[asdict(line) for line in bill.lines],
        inputs={
            "event_id": camp.pk,
            "structure_id": structure.pk,
            "participants": stay.participants,
            "people_total": stay.people,
            "taxable_people": bill.taxable_people,
            "days": stay.days,
            "nights": stay.nights,
            "cost_band": structure.cost_band,
            "cost_options": [asdict(price) for price in prices],
            "rules": {pricing.EXEMPTION_RULE: bill.exempt_groups, "scenario_margins": margins},
            "overrides": overrides,
        },
    )


def _overridden(stay: pricing.Stay, overrides: Mapping[str, Any]) -> pricing.Stay:
    nights = overrides.get("nights", overrides.get("days", stay.days) - 1)
    return pricing.Stay({**stay.participants, **overrides.get("participants", {})}, nights)


@dataclass(frozen=True)
class Offer:
    """A structure as one camp sees it."""

    camp: Camp
    structure: Structure

    @cached_property
    def quote(self) -> Quote | None:
        """None where the cost is unknown: a structure with no prices is not free of charge."""
        with suppress(pricing.MixedCurrencies):
            if self.structure.prices:
                return draft_quote(self.camp, self.structure, {})
        return None

    @property
    def within_budget(self) -> bool | None:
        if self.quote is None or self.camp.budget_total is None:
            return None
        return self.quote.total <= self.camp.budget_total


@dataclass(frozen=True)
class CandidateOffer(Offer):
    candidate: Candidate
    is_free: bool
    fits: bool


def compare(camp: Camp, base: Point) -> list[CandidateOffer]:
    """The camp's candidates at today's prices, cheapest first and the unpriced last."""
    candidates = {each.structure_id: each for each in camp.candidates.all()}
    structures = Structure.objects.filter(pk__in=candidates).prefetch_related("cost_options")
    taken, roomy = (
        set(rows.filter(structure__in=candidates).values_list("structure", flat=True))
        for rows in (filters.rival_bookings(camp), filters.large_enough_for(camp))
    )
    offers = [
        CandidateOffer(camp, each, candidates[each.pk], each.pk not in taken, each.pk in roomy)
        for each in structures.annotate(distance_km=filters.distance_km(base))
    ]
    return sorted(offers, key=lambda o: (o.quote.total if o.quote else math.inf, o.candidate.pk))
