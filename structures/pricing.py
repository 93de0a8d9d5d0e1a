"""What a stay costs. Pure arithmetic, in `Decimal`, rounded half-up to cents."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from math import prod
from typing import Any

DEFAULT_CURRENCY = "EUR"
#: The kinds of participant: the three scouting branches, and their leaders.
GROUPS = ("lc", "eg", "rs", "leaders")
EXEMPTION_RULE = "city_tax_exempt_units"
#: Each kind of line, and its wording on a quote.
DESCRIPTIONS = {
    "per_person_day": "Costo per persona/giorno",
    "per_person_night": "Costo per persona/notte",
    "forfait": "Forfait",
    "utilities": "Servizi/utenze",
    "city_tax": "Tassa di soggiorno",
    "deposit": "Caparra",
}


class MixedCurrencies(ValueError):
    """Prices in different currencies have no sum."""


@dataclass(frozen=True)
class Price:
    """One cost option of a structure."""

    id: int
    model: str
    amount: Decimal
    currency: str = DEFAULT_CURRENCY
    deposit: Decimal | None = None
    city_tax_per_night: Decimal | None = None
    utilities_flat: Decimal | None = None
    age_rules: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class Stay:
    participants: Mapping[str, int]
    nights: int

    @property
    def days(self) -> int:
        return self.nights + 1

    @property
    def people(self) -> int:
        return sum(self.participants.values())


@dataclass(frozen=True)
class Line:
    option_id: int
    type: str
    description: str
    currency: str
    unit_amount: Decimal
    quantity: int
    metadata: dict[str, int]
    total: Decimal


@dataclass(frozen=True)
class Totals:
    subtotal: Decimal
    utilities: Decimal
    city_tax: Decimal
    #: Paid in advance, and no part of `total`.
    deposit: Decimal
    total: Decimal


@dataclass(frozen=True)
class Bill:
    currency: str
    lines: list[Line]
    totals: Totals
    exempt_groups: list[str]
    taxable_people: int


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def bill(prices: Sequence[Price], stay: Stay) -> Bill:
    """Every price applies, in the order of their ids."""
    currencies = sorted({price.currency for price in prices}) or [DEFAULT_CURRENCY]
    if len(currencies) > 1:
        raise MixedCurrencies(f"The cost options mix currencies: {', '.join(currencies)}.")
    exempt = {group for price in prices for group in exempt_groups(price.age_rules)}
    taxable = sum(count for group, count in stay.participants.items() if group not in exempt)
    lines = [
        line
        for price in sorted(prices, key=lambda price: price.id)
        for line in _lines(price, stay, taxable)
    ]
    return Bill(currencies[0], lines, _totals(lines), sorted(exempt), taxable)


def exempt_groups(age_rules: Mapping[str, Any] | None) -> list[str]:
    return [group.lower() for group in (age_rules or {}).get(EXEMPTION_RULE) or []]


def _lines(price: Price, stay: Stay, taxable: int) -> Iterator[Line]:
    factors = {
        "per_person_day": {"people": stay.people, "days": stay.days},
        "per_person_night": {"people": stay.people, "nights": stay.nights},
        "city_tax": {"taxable_people": taxable, "nights": stay.nights},
    }
    amounts = {
        price.model: price.amount,
        "utilities": price.utilities_flat,
        "city_tax": price.city_tax_per_night,
        "deposit": price.deposit,
    }
    for kind, amount in amounts.items():
        if amount is not None:
            metadata = factors.get(kind, {})
            quantity = prod(metadata.values())
            yield Line(
                option_id=price.id,
                type=kind,
                description=DESCRIPTIONS[kind],
                currency=price.currency,
                unit_amount=cents(amount),
                quantity=quantity,
                metadata=metadata,
                total=cents(amount) * quantity,
            )


def _totals(lines: Sequence[Line]) -> Totals:
    def total_of(*kinds: str) -> Decimal:
        return sum((line.total for line in lines if line.type in kinds), Decimal("0.00"))

    subtotal = total_of("per_person_day", "per_person_night", "forfait")
    utilities, city_tax = total_of("utilities"), total_of("city_tax")
    total = subtotal + utilities + city_tax
    return Totals(subtotal, utilities, city_tax, total_of("deposit"), total)


def scenarios(total: Decimal, best: Decimal, worst: Decimal) -> dict[str, Decimal]:
    """The total less the `best` margin, as it is, and plus the `worst` margin."""
    return {
        "best": cents(total * (1 - best)),
        "realistic": total,
        "worst": cents(total * (1 + worst)),
    }


def per_person(total: Decimal, people: int) -> Decimal | None:
    return cents(total / people) if people else None


def estimated_cost(prices: Sequence[Price]) -> Decimal | None:
    """A rough daily rate to rank structures by: the mean of each price with its extras."""
    rates = [p.amount + (p.city_tax_per_night or 0) + (p.utilities_flat or 0) for p in prices]
    return cents(sum(rates, Decimal()) / len(rates)) if rates else None


def cost_band(cost: Decimal | None, cheap_max: Decimal, medium_max: Decimal) -> str | None:
    if cost is None:
        return None
    return "cheap" if cost <= cheap_max else "medium" if cost <= medium_max else "expensive"
