from datetime import date, datetime, timedelta
from itertools import islice

from dateutil import rrule
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.dates.recurrence import Rule, Weekday


@st.composite
def rules(draw):
    frequency = draw(st.sampled_from(["daily", "weekly", "monthly", "yearly"]))
    # dateutil wants a day to match both kinds when plain and numbered weekdays are mixed.
    is_numbered = frequency in ("monthly", "yearly") and draw(st.booleans())
    nth = st.sampled_from([1, 2, 4, -1, -2]) if is_numbered else st.just(0)
    weekdays = draw(st.lists(st.builds(Weekday, st.integers(0, 6), nth), max_size=3))
    takes_days = frequency != "weekly" and not is_numbered
    return Rule(
        draw(st.dates(date(2020, 1, 1), date(2030, 1, 1))),
        frequency,
        interval=draw(st.sampled_from([1, 1, 2, 5]))
        if frequency != "weekly"
        else draw(st.integers(1, 3)),
        count=draw(st.none() | st.integers(1, 12)),
        weekdays=tuple(weekdays),
        month_days=tuple(draw(st.lists(st.sampled_from([1, 13, 28, -1]), max_size=2 * takes_days))),
        months=tuple(draw(st.sets(st.integers(1, 12), max_size=3))),
    )


@settings(max_examples=200)
@given(rules(), st.integers(0, 900))
def test_it_agrees_with_dateutil(rule, days_later):
    since = rule.first_day + timedelta(days_later)
    ours = list(islice(rule.days(until=rule.first_day + timedelta(20_000)), 12))
    if not ours:
        return  # dateutil would search until the year 9999.
    theirs = rrule.rrule(
        getattr(rrule, rule.frequency.upper()),
        datetime.fromisoformat(rule.first_day.isoformat()),
        rule.interval,
        rrule.MO,
        rule.count,
        bymonth=rule.months or None,
        bymonthday=rule.month_days or None,
        byweekday=[rrule.weekday(day, nth or None) for day, nth in rule.weekdays] or None,
    )
    assert ours == [moment.date() for moment in islice(theirs, len(ours))]
    assert list(rule.days(since, ours[-1])) == [day for day in ours if day >= since]


def test_an_excepted_day_still_counts():
    rule = Rule(date(2026, 1, 1), "daily", count=3, except_days=frozenset({date(2026, 1, 2)}))
    assert list(rule.days()) == [date(2026, 1, 1), date(2026, 1, 3)]


def test_plain_and_numbered_weekdays_add_up():
    rule = Rule(date(2026, 2, 1), "monthly", weekdays=(Weekday.parse("SU"), Weekday.parse("-1SA")))
    assert [day.day for day in rule.days(until=date(2026, 2, 28))] == [1, 8, 15, 22, 28]
