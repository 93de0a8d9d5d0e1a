import pytest

from tests.catalog.samples import both, event, timed
from tests.world import partner


@pytest.fixture
def dates(world):
    token = partner(world.a.tenant)

    def of(record, **window):
        found = token.read(f"/api/public/events/{record['id']}/dates", **window)["data"]
        return [(each["start"], each["end"]) for each in found]

    return of


def test_a_rule_keeps_its_wall_clock_time(operator, dates):
    weekly = timed(operator, "2026-10-18T21:00", frequency="weekly", count=2, end_time="01:00")
    assert dates(weekly) == [
        ("2026-10-18T21:00:00+02:00", "2026-10-19T01:00:00+02:00"),
        ("2026-10-25T21:00:00+01:00", "2026-10-26T01:00:00+01:00"),
    ]


def test_a_time_that_the_clocks_skip_comes_an_hour_later(operator, dates):
    daily = timed(operator, "2027-03-28T00:00", frequency="daily", count=1, start_time="02:30")
    assert dates(daily) == [("2027-03-28T03:30:00+02:00", None)]


def test_until_includes_its_day(operator, dates):
    weekly = timed(operator, "2026-10-18T21:00", frequency="weekly", until="2026-11-01")
    assert dates(weekly)[-1][0] == "2026-11-01T21:00:00+01:00"
    earlier = timed(operator, "2026-10-18T21:00", frequency="weekly", until="2026-11-01T20:00")
    assert len(dates(earlier)) == 2


def test_a_schedules_end_is_its_first_dates_or_its_seasons(operator, dates):
    weekend = timed(operator, "2026-09-04T18:00", "2026-09-06T23:00", frequency="yearly", count=2)
    assert dates(weekend)[1] == ("2027-09-04T18:00:00+02:00", "2027-09-06T23:00:00+02:00")
    season = timed(operator, "2026-06-07T10:00", "2026-06-28", frequency="weekly", end_time="12:00")
    assert [start[:10] for start, _ in dates(season)] == [
        f"2026-06-{d:02}" for d in (7, 14, 21, 28)
    ]


def test_an_endless_rule_is_cut_at_the_limit(world, operator):
    daily = timed(operator, "2026-01-01T09:00", frequency="daily")
    found = partner(world.a.tenant).read(f"/api/public/events/{daily['id']}/dates", limit=3)
    assert (len(found["data"]), found["has_more"]) == (3, True)


@pytest.mark.parametrize(
    ("rule", "key"),
    [
        ({"frequency": "yearly", "months": [2], "month_days": [30]}, "month_days"),
        ({"frequency": "daily", "months": [2], "month_days": [30]}, "month_days"),
        ({"frequency": "daily", "count": 10**9}, "count"),
        ({"frequency": "daily", "interval": 0}, "interval"),
        ({"frequency": "daily", "until": "2020-01-01"}, "until"),
        ({"frequency": "daily", "until": "2027-01-01", "count": 2}, "until"),
        ({"frequency": "weekly", "weekdays": ["-1SA"]}, "weekdays"),
        ({"frequency": "monthly", "weekdays": ["6SA"]}, "weekdays"),
        ({"frequency": "weekly", "weekdays": ["Sunday"]}, "weekdays.0"),
        ({"frequency": "hourly"}, "frequency"),
        ({}, "frequency"),
    ],
)
def test_a_rule_that_cannot_hold_is_refused_and_nothing_is_saved(operator, rule, key):
    schedule = {"start_datetime": "2026-10-18T21:00", "recurrences": [rule]}
    response = operator.post("/api/events", {"name": both("Festa"), "schedule": schedule})
    assert list(response.json()["errors"]) == [f"schedule.recurrences.0.{key}"]
    assert operator.ids("/api/events") == operator.ids("/api/schedules") == []


def test_a_new_start_must_suit_the_rules(operator):
    made = timed(operator, "2026-10-18T21:00", frequency="weekly", until="2026-11-01")
    for start in ("2027-01-01", None):
        response = operator.put(f"/api/schedules/{made['schedule_id']}", {"start_datetime": start})
        assert list(response.json()["errors"]) == ["start_datetime"]


def test_a_rule_gives_a_start_to_a_schedule_that_has_none(operator):
    path = f"/api/schedules/{operator.create('/api/schedules', name='Estate')['id']}"
    operator.create(f"{path}/occurrences", start_datetime="2026-07-05T10:00")
    operator.create(f"{path}/recurrences", frequency="weekly", count=3)
    assert operator.read(path)["start_datetime"] == "2026-07-05T10:00:00+02:00"


def test_an_end_before_its_start_is_refused(operator):
    body = {"name": "Estate", "start_datetime": "2026-07-05", "end_datetime": "2026-07-04"}
    assert list(operator.post("/api/schedules", body).json()["errors"]) == ["end_datetime"]


def test_an_inline_schedule_replaces_the_events_own(operator):
    dated = {"event_occurrences": [{"start_datetime": f"2026-07-0{day}"} for day in (1, 2)]}
    made = event(operator, schedule=dated)
    path = f"/api/events/{made['id']}"
    assert operator.change(path, schedule=dated) == made

    [schedule] = operator.change(path, schedule={"start_datetime": "2026-08-01"})["schedules"]
    assert (schedule["id"], schedule["event_occurrences"]) == (made["schedule_id"], [])
    assert operator.change(path, schedule=None)["schedules"] == []


def test_a_shared_schedule_is_never_taken_from_the_other_record(operator):
    first = timed(operator, "2026-07-01T10:00")
    second = event(operator, schedule_id=first["schedule_id"])
    changed = operator.change(
        f"/api/events/{second['id']}", schedule={"start_datetime": "2026-08-01"}
    )
    assert changed["schedule_id"] != first["schedule_id"]
    assert operator.read(f"/api/events/{first['id']}") == first


def test_occurrences_sent_back_keep_their_ids(operator):
    dated = [{"start_datetime": f"2026-07-0{day}"} for day in (1, 2, 3)]
    made = operator.create("/api/schedules", name="Estate", event_occurrences=dated)
    kept = made["event_occurrences"][1:]
    changed = operator.change(f"/api/schedules/{made['id']}", event_occurrences=kept)
    assert changed["event_occurrences"] == kept
