from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import floor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from structures import pricing
from structures.pricing import Price, Stay

amounts = st.integers(0, 10**12 - 1).map(lambda cents: Decimal(cents) / 100)
margins = st.integers(0, 1000).map(lambda thousandths: Decimal(thousandths) / 1000)
exemptions = st.fixed_dictionaries(
    {"city_tax_exempt_units": st.lists(st.sampled_from(pricing.GROUPS))}
)
prices = st.lists(
    st.builds(
        Price,
        id=st.integers(1, 99),
        model=st.sampled_from(["per_person_day", "per_person_night", "forfait"]),
        amount=amounts,
        deposit=st.none() | amounts,
        city_tax_per_night=st.none() | amounts,
        utilities_flat=st.none() | amounts,
        age_rules=st.none() | exemptions,
    ),
    max_size=5,
    unique_by=lambda price: price.id,
)
stays = st.builds(
    Stay,
    st.fixed_dictionaries(dict.fromkeys(pricing.GROUPS, st.integers(0, 100_000))),
    st.integers(0, 400_000),
)


def half_up(exact):
    return Fraction(floor(exact * 100 + Fraction(1, 2)), 100)


@given(prices, stays)
def test_lines_add_up_to_the_totals(prices, stay):
    bill = pricing.bill(prices, stay)
    totals = bill.totals
    assert all(line.total == line.unit_amount * line.quantity for line in bill.lines)
    assert sum(line.total for line in bill.lines if line.type != "deposit") == totals.total
    assert totals.subtotal + totals.utilities + totals.city_tax == totals.total
    assert totals.deposit == sum(price.deposit or 0 for price in prices)
    assert totals.utilities == sum(price.utilities_flat or 0 for price in prices)


@given(prices, stays)
def test_the_total_is_what_exact_fractions_give(prices, stay):
    exempt = {g for p in prices if p.age_rules for g in p.age_rules["city_tax_exempt_units"]}
    people = sum(stay.participants.values())
    taxed = people - sum(stay.participants[group] for group in exempt)
    times = {"per_person_day": people * (stay.nights + 1), "per_person_night": people * stay.nights}
    assert pricing.bill(prices, stay).totals.total == sum(
        Fraction(price.amount) * times.get(price.model, 1)
        + Fraction(price.utilities_flat or 0)
        + Fraction(price.city_tax_per_night or 0) * taxed * stay.nights
        for price in prices
    )


@given(prices, stays)
def test_the_order_of_the_prices_changes_nothing(prices, stay):
    assert pricing.bill(prices, stay) == pricing.bill(prices[::-1], stay)


@given(amounts, margins, margins)
def test_scenarios_round_half_up(total, best, worst):
    assert pricing.scenarios(total, best, worst) == {
        "best": half_up(Fraction(total) * (1 - Fraction(best))),
        "realistic": total,
        "worst": half_up(Fraction(total) * (1 + Fraction(worst))),
    }


@given(amounts, st.integers(1, 400))
def test_the_cost_a_head_rounds_half_up(total, people):
    assert pricing.per_person(total, people) == half_up(Fraction(total) / people)


@given(st.integers(0, 10**9))
def test_half_a_cent_always_goes_up(cents):
    assert pricing.cents((cents + Decimal("0.5")) / 100) == Decimal(cents + 1) / 100


def test_the_estimate_is_the_mean_of_prices_with_their_extras():
    first = Price(1, "forfait", Decimal(10), "EUR", Decimal(99), Decimal("1.5"), Decimal("0.01"))
    assert pricing.estimated_cost([first, Price(2, "forfait", Decimal("4.5"))]) == Decimal("8.01")
    assert pricing.estimated_cost([]) is None


def test_different_currencies_have_no_sum():
    euros = Price(1, "forfait", Decimal(1))
    with pytest.raises(pricing.MixedCurrencies, match="CHF, EUR"):
        pricing.bill([euros, replace(euros, currency="CHF")], Stay({}, 1))
