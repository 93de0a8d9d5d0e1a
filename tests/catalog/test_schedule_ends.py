"""One meaning for a schedule's end beside a rule, and for a day with no time."""

import pytest

from tests.catalog.samples import both, event, timed
from tests.office.pages import Office
from tests.world import partner

EVENINGS = {"frequency": "daily", "start_time": "19:00", "end_time": "23:00"}
DAILY = {"frequency": "daily"}
SATURDAYS = {"frequency": "weekly", "weekdays": ["SA"]}


@pytest.fixture
def token(world):
    return partner(world.a.tenant)


@pytest.fixture
def dates(token):
    def of(record, limit=5, **params):
        found = token.read(f"/api/public/events/{record['id']}/dates", limit=limit, **params)
        return [
            f"{each['start'][5:16]}>{(each['end'] or '')[5:16]}".replace("T", " ")
            for each in found["data"]
        ]

    return of


@pytest.mark.parametrize(
    ("start", "end", "rule", "expected"),
    [
        (
            "06-05T00:00",
            "06-06T00:00",
            EVENINGS,
            ["06-05 19:00>06-05 23:00", "06-06 19:00>06-06 23:00"],
        ),
        (
            "06-04T19:00",
            "06-07T01:00",
            EVENINGS | {"end_time": "01:00"},
            ["06-04 19:00>06-05 01:00", "06-05 19:00>06-06 01:00", "06-06 19:00>06-07 01:00"],
        ),
        ("07-01", "07-07", SATURDAYS | {"start_time": "20:00"}, ["07-03 20:00>"]),
        (
            "07-03T10:00",
            "07-04T18:00",
            {"frequency": "monthly", "weekdays": ["1SA", "3SA"], "count": 3},
            ["07-03 10:00>07-04 18:00", "07-17 10:00>07-18 18:00", "08-07 10:00>08-08 18:00"],
        ),
        (
            "07-03",
            None,
            SATURDAYS | {"start_time": "00:00", "end_time": "24:00", "count": 1},
            ["07-03 00:00>07-03 23:59"],
        ),
        (
            "07-03",
            "07-04",
            {"frequency": "daily"},
            ["07-03 00:00>07-03 23:59", "07-04 00:00>07-04 23:59"],
        ),
        # An end on the start's own day, or in its night, gives only the hours.
        (
            "07-01T10:00",
            "07-01T18:00",
            SATURDAYS | {"count": 2},
            ["07-03 10:00>07-03 18:00", "07-10 10:00>07-10 18:00"],
        ),
        (
            "07-01T21:00",
            "07-02T01:00",
            SATURDAYS | {"count": 2},
            ["07-03 21:00>07-04 01:00", "07-10 21:00>07-11 01:00"],
        ),
        (
            "07-03T19:00",
            "07-04T01:00",
            EVENINGS | {"end_time": "01:00", "count": 2},
            ["07-03 19:00>07-04 01:00", "07-04 19:00>07-05 01:00"],
        ),
        # The season's end holds beside a count or a last day, and so do they.
        (
            "07-01",
            "07-12",
            SATURDAYS | {"count": 9},
            ["07-03 00:00>07-03 23:59", "07-10 00:00>07-10 23:59"],
        ),
        ("07-01", "07-31", SATURDAYS | {"until": "2027-07-04"}, ["07-03 00:00>07-03 23:59"]),
        ("07-01", "07-31", SATURDAYS | {"count": 1}, ["07-03 00:00>07-03 23:59"]),
        # A season's times of day are those of each date, if the rule has no end of its own.
        (
            "06-05T19:00",
            "06-06T23:00",
            DAILY,
            ["06-05 19:00>06-05 23:00", "06-06 19:00>06-06 23:00"],
        ),
        (
            "06-05T21:00",
            "06-26T23:00",
            {"frequency": "weekly"},
            [f"06-{day:02} 21:00>06-{day:02} 23:00" for day in (5, 12, 19, 26)],
        ),
        (
            "06-05T21:00",
            "06-07T01:00",
            DAILY,
            ["06-05 21:00>06-06 01:00", "06-06 21:00>06-07 01:00"],
        ),
        (
            "07-01T09:00",
            "07-07T13:00",
            SATURDAYS | {"start_time": "09:00"},
            ["07-03 09:00>07-03 13:00"],
        ),
        (
            "06-05T19:00",
            "06-06T22:00",
            EVENINGS,
            ["06-05 19:00>06-05 23:00", "06-06 19:00>06-06 23:00"],
        ),
        ("06-05T19:00", "06-06", DAILY, ["06-05 19:00>", "06-06 19:00>"]),
        ("06-05T19:00", "06-07T12:00", DAILY, ["06-05 19:00>", "06-06 19:00>"]),
        ("07-01T09:00", "07-07T18:00", SATURDAYS | {"start_time": "21:00"}, ["07-03 21:00>"]),
        # A stated length leaves the end free to close the season.
        (
            "07-01",
            "07-11",
            SATURDAYS | {"start_time": "10:00", "duration": 32 * 60},
            ["07-03 10:00>07-04 18:00", "07-10 10:00>07-11 18:00"],
        ),
        (
            "07-03",
            "07-11",
            SATURDAYS | {"duration": 9 * 24 * 60, "count": 2},
            ["07-03 00:00>07-11 23:59", "07-10 00:00>07-18 23:59"],
        ),
    ],
)
def test_an_end_is_the_first_dates_own_or_closes_the_season(
    operator, dates, start, end, rule, expected
):
    assert dates(timed(operator, f"2027-{start}", end and f"2027-{end}", **rule)) == expected


@pytest.mark.parametrize(
    ("rule", "key"),
    [(SATURDAYS, "weekdays"), (EVENINGS | {"duration": 60}, "duration")],
)
def test_a_rule_that_contradicts_its_schedule_is_refused(operator, rule, key):
    schedule = {"start_datetime": "2027-07-05", "end_datetime": "2027-07-08", "recurrences": [rule]}
    response = operator.post("/api/events", {"name": both("Festa"), "schedule": schedule})
    assert list(response.json()["errors"]) == [f"schedule.recurrences.0.{key}"]


@pytest.mark.parametrize(
    "schedule",
    [
        {"start_datetime": "2027-06-13"},
        {"event_occurrences": [{"start_datetime": "2027-06-13"}]},
        {"start_datetime": "2027-06-13", "recurrences": [{"frequency": "yearly"}]},
    ],
)
def test_a_day_with_no_time_lasts_all_day(operator, token, dates, schedule):
    later = timed(operator, "2027-06-13T21:00")
    made = event(operator, schedule=schedule)
    assert dates(made, 1) == ["06-13 00:00>06-13 23:59"]
    afternoon = {"occurs_from": "2027-06-13T15:00", "sort": "next_date"}
    assert token.ids("/api/public/events", **afternoon) == [made["id"], later["id"]]
    calendar = token.get(f"/api/public/events/{made['id']}", {"format": "ics"}).text
    assert "DTSTART;VALUE=DATE:20270613\r\nDTEND;VALUE=DATE:20270614" in calendar


@pytest.mark.parametrize("way", ["route", "list", "inline", "back office", "rule"])
def test_a_season_has_no_date_once_its_only_one_is_deleted(world, operator, token, dates, way):
    children = (
        {"recurrences": [SATURDAYS]}
        if way == "rule"
        else {"event_occurrences": [{"start_datetime": "2027-07-10T21:00"}]}
    )
    summer = {"start_datetime": "2027-06-01", "end_datetime": "2027-09-30"}
    made = event(operator, schedule=summer | children)
    [schedule] = made["schedules"]
    path, [child] = f"/api/schedules/{schedule['id']}", schedule[next(iter(children))]
    match way:
        case "route":
            operator.delete(f"{path}/occurrences/{child['id']}")
        case "rule":
            operator.delete(f"{path}/recurrences/{child['id']}")
        case "list":
            operator.change(path, event_occurrences=[])
        case "inline":
            edited = schedule | {"event_occurrences": []}
            operator.change(f"/api/events/{made['id']}", schedules=[edited])
        case _:
            office = Office(world.a.north_user)
            office.act("catalog/eventoccurrence/", "delete_selected", child["id"], post="yes")
    assert dates(made) == []
    assert token.ids("/api/public/events", occurs_from="2027-08-01") == []


def test_a_period_may_replace_a_seasons_dates(operator, dates):
    summer = {"start_datetime": "2027-06-01", "end_datetime": "2027-09-30"}
    made = event(operator, schedule=summer | {"recurrences": [SATURDAYS]})
    operator.change(f"/api/events/{made['id']}", schedule=summer)
    assert dates(made) == ["06-01 00:00>09-30 23:59"]


def test_the_back_office_states_the_length_and_follows_a_new_end(world, operator, dates):
    made = timed(operator, "2027-07-03T10:00", "2027-07-04T18:00", **SATURDAYS)
    office, page = Office(world.a.north_user), f"catalog/event/{made['id']}/change/"
    for end, minutes in (("17:00", 31 * 60), ("12:30", 26 * 60 + 30)):
        office.save(page, {"dates-end_datetime_time": end})
        [schedule] = operator.read(f"/api/events/{made['id']}")["schedules"]
        assert schedule["recurrences"][0]["duration"] == minutes
        assert dates(made, 2)[1] == f"07-10 10:00>07-11 {end}"


def test_the_back_office_gives_a_seasons_hours_to_each_date(world, operator, dates):
    made = timed(operator, "2027-06-05T19:00", "2027-06-06", **DAILY)
    office, page = Office(world.a.north_user), f"catalog/event/{made['id']}/change/"
    for end in ("23:00", "22:30"):
        office.save(page, {"dates-end_datetime_time": end})
        assert dates(made) == [f"06-05 19:00>06-05 {end}", f"06-06 19:00>06-06 {end}"]


@pytest.mark.parametrize(
    ("start", "end", "rule", "expected"),
    [
        ("06-13T12:00", None, {}, ["06-11 12:00>"]),
        ("06-11T19:00", "06-14T01:00", {}, ["06-09 19:00>06-12 01:00"]),
        ("08-15T12:00", None, {}, ["08-15 12:00>"]),
        ("06-24T12:00", None, {}, ["06-24 12:00>"]),
        ("10-01", "10-31", {}, ["10-01 00:00>10-31 23:59"]),
        (
            "06-06T09:00",
            None,
            {"frequency": "monthly", "weekdays": ["1SU"], "until": "2027-08-01"},
            ["06-04 09:00>", "07-02 09:00>", "08-06 09:00>"],
        ),
        (
            "06-01T09:00",
            "08-02",
            {"frequency": "monthly", "weekdays": ["1SU"], "except_dates": ["2027-07-04"]},
            ["06-04 09:00>", "08-06 09:00>"],
        ),
        (
            "06-06T09:00",
            None,
            {"frequency": "weekly", "count": 3, "except_dates": ["2027-06-13"]},
            ["06-04 09:00>", "06-18 09:00>"],
        ),
        (
            "06-11",
            "06-13",
            EVENINGS,
            ["06-09 19:00>06-09 23:00", "06-10 19:00>06-10 23:00", "06-11 19:00>06-11 23:00"],
        ),
        (
            "06-13T09:00",
            None,
            {"frequency": "monthly", "count": 2},
            ["06-13 09:00>", "07-13 09:00>"],
        ),
    ],
)
def test_next_year_keeps_the_weekday_of_what_goes_by_it(
    world, operator, dates, start, end, rule, expected
):
    made = timed(operator, f"2027-{start}", end and f"2027-{end}", **rule)
    Office(world.a.north_user).act("catalog/event/", "duplicate", made["id"])
    copy = operator.change(f"/api/events/{operator.ids('/api/events')[-1]}", status="published")
    assert dates(copy, occurs_from="2028-01-01", occurs_to="2028-12-31") == dates(copy) == expected
