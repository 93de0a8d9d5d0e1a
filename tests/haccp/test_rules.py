from collections import Counter
from datetime import date, datetime, time

import pytest

from haccp.rules.calendar import Calendar, Service, Span, Year, next_occurrence, occurrences
from haccp.rules.certificates import CertificateStatus, certificate_status
from haccp.rules.compliance import Assessment, Check, Result
from haccp.rules.temperatures import Range, judge, limits_for

YEAR = Span(date(2026, 1, 1), date(2026, 12, 31))
#: Open from Tuesday to Saturday, but not on 31 January.
SHOP = Calendar([Year(YEAR, frozenset({2, 3, 4, 5, 6}), frozenset({date(2026, 1, 31)}))])


@pytest.mark.parametrize(
    ("temperature", "status"),
    [
        (2, "compliant"),
        (4, "compliant"),
        (4.1, "warning"),
        (6, "warning"),
        (0, "warning"),
        (6.1, "critical"),
        (-0.1, "critical"),
    ],
)
def test_a_reading_is_judged_by_all_its_categories(temperature, status):
    assert judge(temperature, limits_for(["fresh_meat", "fresh_dairy"])) == status


def test_frozen_food_is_never_too_cold():
    assert limits_for(["frozen", "deep_frozen"]) == Range(None, -18)
    assert judge(-60, Range(None, -18)) == "compliant"


@pytest.mark.parametrize(
    ("frequency", "count", "first_due"),
    [
        ("daily", 260, "2026-01-01"),
        ("weekly", 53, "2026-01-03"),
        ("monthly", 12, "2026-01-30"),
        ("quarterly", 4, "2026-03-31"),
        ("biannually", 2, "2026-06-30"),
        ("annually", 1, "2026-12-31"),
    ],
)
def test_a_task_is_due_on_the_last_open_day_of_each_period(frequency, count, first_due):
    found = list(occurrences(frequency, Service(), SHOP, YEAR))
    assert (len(found), found[0].due.isoformat()) == (count, first_due)


def test_a_weekends_festival_has_each_task_once_and_then_none():
    weekend = Span(date(2026, 8, 15), date(2026, 8, 16))
    festival = Calendar([Year(weekend, frozenset({6, 0}))])
    for frequency in ("weekly", "annually"):
        assert [e.due for e in occurrences(frequency, Service(), festival, YEAR)] == [weekend.last]
    assert list(occurrences("as_needed", Service(), festival, YEAR)) == []
    assert next_occurrence("daily", Service(), festival, date(2026, 8, 17), None) is None


def test_nothing_is_due_before_the_start_or_in_a_pause():
    service = Service(date(2026, 3, 1), [Span(date(2026, 4, 10), date(2026, 11, 10))])
    assert [e.due.month for e in occurrences("monthly", service, SHOP, YEAR)] == [3, 11, 12]


@pytest.mark.parametrize(
    ("moment", "day"),
    [("2026-08-16T01:30", 15), ("2026-08-16T02:01", 16), ("2026-08-23T01:30", 23)],
)
def test_the_small_hours_belong_to_a_service_that_passes_midnight(moment, day):
    saturdays = Year(YEAR, frozenset({6}), frozenset({date(2026, 8, 22)}), {6: time(2)})
    assert Calendar([saturdays]).working_day(datetime.fromisoformat(moment)).day == day


def test_a_certificate_is_expiring_for_its_last_thirty_days():
    expiries = [date(2026, 2, 28), date(2026, 3, 1), date(2026, 3, 31), date(2026, 4, 1), None]
    states = [certificate_status(expiry, date(2026, 3, 1)) for expiry in expiries]
    assert states == ["expired", "expiring", "expiring", "valid", "missing"]


@pytest.mark.parametrize(
    ("passed", "critical", "expired", "status"),
    [
        (95, False, 0, "COMPLIANT"),
        (94, False, 0, "WARNING"),
        (100, True, 0, "WARNING"),
        (100, False, 1, "WARNING"),
        (70, False, 0, "WARNING"),
        (69, False, 0, "NON_COMPLIANT"),
    ],
)
def test_the_status(passed, critical, expired, status):
    results = [Result.PASSED] * passed + [Result.MISSED] * (100 - passed) + [Result.PENDING]
    checks = [Check(None, YEAR.first, result) for result in results]
    found = Assessment(checks, [], Counter({CertificateStatus.EXPIRED: expired}), critical)
    assert (found.score, found.status) == (passed, status)
