"""`recurring-ical-events` must find in our calendar exactly the dates that `/dates` gives."""

from datetime import UTC, date, datetime, time, timedelta
from io import StringIO
from zoneinfo import ZoneInfo

import icalendar
import pytest
import recurring_ical_events
from dateutil import tz
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from catalog.dates.recurrence import WEEKDAY_CODES
from catalog.formats.ical_zone import zone_lines
from tests.catalog.samples import event

ROME = ZoneInfo("Europe/Rome")
SINCE, UNTIL = date(2026, 1, 1), date(2028, 12, 31)
CLOCK_CHANGES = [date(2026, 3, 29), date(2026, 10, 25)]


def expanded(calendar):
    """Each date's two ends, in UTC. A whole day ends at its last second, as in the API."""
    found = recurring_ical_events.of(icalendar.Calendar.from_ical(calendar))
    spans = []
    for each in found.between(SINCE, UNTIL + timedelta(days=9)):
        start, end = each["DTSTART"].dt, each["DTEND"].dt
        if not isinstance(start, datetime):
            start = datetime.combine(start, time.min, ROME)
            end = datetime.combine(end, time.min, ROME) - timedelta(seconds=1)
        if start.astimezone(ROME).date() <= UNTIL:
            start, end = start.astimezone(UTC), end.astimezone(UTC)
            spans.append((start, max(start, end)))  # A start in the skipped hour may pass its end.
    return sorted(spans)


def listed(token, pk):
    window = {"occurs_from": SINCE, "occurs_to": UNTIL, "limit": 5000}
    dates = token.read(f"/api/public/events/{pk}/dates", **window)["data"]
    ends = ((each["start"], each["end"] or each["start"]) for each in dates)
    return [tuple(datetime.fromisoformat(end).astimezone(UTC) for end in pair) for pair in ends]


days = st.builds(
    lambda day, shift: day + timedelta(shift),
    st.sampled_from(CLOCK_CHANGES),
    st.integers(-2, 1) | st.integers(-40, 40),
)
clocks = st.sampled_from(["00:00", "01:30", "02:00", "02:30", "03:00", "10:00", "21:00"])


@st.composite
def spans(draw):
    day = draw(days)
    last_day = day + timedelta(draw(st.sampled_from([0, 0, 1, 2, 90])))
    if draw(st.integers(0, 3)) == 0:
        return {"start_datetime": f"{day}T00:00", "end_datetime": f"{last_day}T23:59:59"}
    offset = draw(st.sampled_from(["", "", "+01:00"]))  # For the repeated hour's second pass.
    start, end = sorted(f"{each}T{draw(clocks)}{offset}" for each in (day, last_day))
    return {"start_datetime": start, "end_datetime": draw(st.sampled_from([end, end, None]))}


@st.composite
def rules(draw):
    frequency = draw(st.sampled_from(["weekly", "daily", "monthly", "yearly"]))
    numbers = ["", "1", "2", "5", "-1", "20"] if frequency in ("monthly", "yearly") else [""]
    weekday = st.builds(str.__add__, st.sampled_from(numbers), st.sampled_from(WEEKDAY_CODES))
    rule = {"frequency": frequency, "interval": draw(st.sampled_from([1, 1, 2, 3]))}
    until = days.map(lambda day: f"{day + timedelta(200)}")
    optional = {
        "weekdays": st.lists(weekday, min_size=1, max_size=3),
        "months": st.lists(st.sampled_from([3, 4, 10, 11]), min_size=1, max_size=3),
        "start_time": clocks,
        "end_time": clocks,
        "except_dates": st.lists(days.map(str), max_size=6),
    }
    if draw(st.booleans()):
        optional["count"] = st.integers(1, 40)
    else:
        optional["until"] = until | st.builds("{}T{}".format, until, clocks)
    if frequency != "weekly":
        optional["month_days"] = st.lists(st.sampled_from([1, 25, 29, 31, -1, -7]), max_size=3)
    return rule | draw(st.fixed_dictionaries({}, optional=optional))


def test_any_schedule_expands_to_its_dates(operator, token, fetch):
    pk = event(operator)["id"]

    @settings(max_examples=60, phases=[Phase.generate])
    @given(spans(), st.lists(rules(), max_size=2), st.lists(spans(), max_size=2))
    def check(own, recurrences, occurrences):
        schedule = own | {"recurrences": recurrences, "event_occurrences": occurrences}
        assume(operator.put(f"/api/events/{pk}", {"schedule": schedule}).status_code == 200)
        assume(dates := listed(token, pk))  # A rare rule may first fall after the window.
        assert expanded(fetch(f"events/{pk}", "ics")) == dates

    check()


EVENING = {"start_datetime": "2026-03-20T21:00", "end_datetime": "2026-03-20T23:00"}
SUNDAYS = {"frequency": "weekly", "weekdays": ["SU"]}


@pytest.mark.parametrize(
    ("recurrences", "occurrences"),
    [
        pytest.param([SUNDAYS | {"count": 3}], [], id="a start that is no date"),
        pytest.param(
            [SUNDAYS | {"count": 3, "except_dates": ["2026-03-22"]}], [], id="the first is excepted"
        ),
        pytest.param([SUNDAYS | {"until": "2026-11-01"}], [], id="until a day it falls on"),
        pytest.param([SUNDAYS | {"start_time": "02:30", "end_time": "04:00"}], [], id="odd hours"),
        pytest.param([{"frequency": "daily", "end_time": "04:00"}], [], id="through the night"),
        pytest.param([{"frequency": "monthly", "weekdays": ["SU", "-1SA"]}], [], id="mixed days"),
        pytest.param([{"frequency": "yearly", "weekdays": ["SU", "9MO"]}], [], id="mixed, yearly"),
        pytest.param([SUNDAYS, {"frequency": "monthly"}], [], id="rules that meet"),
        pytest.param(
            [{"frequency": "daily", "count": 2}], [EVENING], id="a date that a rule gives"
        ),
        pytest.param([], [EVENING, EVENING], id="one date twice"),
        pytest.param([], [{"start_datetime": "2026-10-25T02:30+01:00"}], id="the repeated hour"),
    ],
)
def test_a_hard_schedule_expands_to_its_dates(operator, token, fetch, recurrences, occurrences):
    schedule = EVENING | {"recurrences": recurrences, "event_occurrences": occurrences}
    pk = event(operator, schedule=schedule)["id"]
    assert expanded(fetch("events", "ics")) == listed(token, pk) != []


@pytest.mark.parametrize("name", ["Europe/Rome", "America/New_York", "America/Sao_Paulo", "UTC"])
def test_the_time_zone_stands_by_itself(name):
    zone = ZoneInfo(name)
    described = tz.tzical(StringIO("\n".join(zone_lines(zone)))).get()
    sundays = (date(2005, 1, 2) + timedelta(weeks=week) for week in range(0, 2100, 3))
    for day in [*sundays, *CLOCK_CHANGES]:
        for clock in (time(1, 59), time(3)):
            ours, real = (datetime.combine(day, clock, each) for each in (described, zone))
            assert ours.utcoffset() == real.utcoffset(), real
