"""The searches that the private API, the public API and the feed share."""

from datetime import timedelta

import pytest
from django.utils import timezone

from tests.catalog.samples import event, timed, venue_at, whole_catalogue


def test_text_ignores_case_and_accents(operator, find):
    town, sale = (event(operator, name)["id"] for name in ("Città d’arte", 'Sconti "50%"'))
    for words in ("citta", "CITTÀ", "itt", "d'ARTE cit", "tà"):
        assert find(q=words) == [town], words
    assert find(q="%") == find(q='"50%"') == [sale]
    assert find(q="_") == find(q="c_tta") == find(q="citta sconti") == find(q="* OR *") == []


def test_an_event_is_found_by_its_town(operator, find):
    made = whole_catalogue(operator)
    event(operator)
    assert find(q="cantu") == [made.events]


def test_a_window_keeps_what_overlaps_it(operator, find):
    summer = timed(operator, "2026-06-01", "2026-09-30")["id"]
    open_ended = timed(operator, "2026-07-10T21:00")["id"]
    night = timed(operator, "2026-07-09T21:00", "2026-07-10T01:00")["id"]
    timed(operator, "2026-07-09T21:00", "2026-07-10T00:00")
    late = timed(operator, "2026-07-11T23:59", "2026-07-12T02:00")["id"]
    event(operator, "Senza data")
    assert find(occurs_from="2026-07-10", occurs_to="2026-07-11") == [
        summer,
        open_ended,
        night,
        late,
    ]
    assert find(occurs_from="2026-07-12T01:00") == [summer, late]
    assert find(occurs_to="2026-06-30") == [summer]
    assert find(occurs_from="2026-07-11", occurs_to="2026-07-10") == {"occurs_to"}


def test_a_window_finds_rules_of_any_length(operator, find):
    def sundays(**more):
        return timed(operator, "2026-01-04T10:00", frequency="weekly", **more)["id"]

    endless, long, short = (
        sundays(except_dates=["2090-01-08"]),
        sundays(count=100),
        sundays(count=3),
    )
    assert find(occurs_from="2026-01-18", occurs_to="2026-01-18") == [endless, long, short]
    assert find(occurs_from="2027-11-28", occurs_to="2027-11-28") == [endless, long]
    assert (
        find(occurs_from="2027-11-29")
        == find(occurs_from="2090-01-01", occurs_to="2090-01-01")
        == [endless]
    )
    assert find(occurs_from="2090-01-02", occurs_to="2090-01-14") == []


def test_place(operator, find):
    near, far = (
        event(operator, venue_ids=[venue_at(operator, lat, 9.24)["id"]])["id"]
        for lat in (45.67, 45.77)
    )
    event(operator, "Senza luogo")
    assert find(lat=45.67, lon=9.24, radius=11.1) == [near]
    assert find(lat=45.67, lon=9.24, radius=11.2) == [near, far]
    assert find(minLat=45.6, maxLat=45.7, minLon=9.2, maxLon=9.3) == [near]
    assert find(minLat=9.2, maxLat=9.3, minLon=45.6, maxLon=45.7) == []
    assert find(minLat=45.7, maxLat=45.6, minLon=9.2, maxLon=9.3) == {"minLat"}
    assert find(minLat=45.7) == {"minLon", "maxLat", "maxLon"}
    assert find(lat=45, lon=9, radius=51) == {"radius"}
    assert find(radius=5) == {"lat", "lon"}


def test_everything_is_where_its_venue_or_store_is(operator, find):
    made = vars(whole_catalogue(operator))
    names = ("itineraries", "routes", "restaurants", "accommodations", "sales-promotions")
    for name in names:
        assert find(name, lat=45.67, lon=9.24, radius=1) == [made[name.replace("-", "_")]], name
        assert find(name, lat=44, lon=9.24, radius=1) == []
    assert find("routes", lat=45.7, lon=9.28, radius=0.5) == [made["routes"]]


@pytest.mark.parametrize(
    "params",
    [
        {"lat": "NaN", "lon": "9", "radius": "1"},
        {"lat": "45", "lon": "9", "radius": "abc"},
        {"id": 10**30},
        {"occurs_from": "0001-01-01"},
        {"updated_since": "yesterday"},
        {"q": "a\x00"},
    ],
)
def test_a_bad_value_is_named(find, params):
    named = find(**params)
    assert len(named) == 1
    assert named <= params.keys()


def test_odd_values_that_are_good(operator, find):
    made = timed(operator, "2026-10-25T02:30", frequency="yearly")["id"]
    assert find(occurs_from="2026-10-25T02:30", occurs_to="2999-12-31") == [made]
    assert find(occurs_from="1900-01-01", id=f"{made},{2**63 - 1}", lat="") == [made]
    assert find(lat=90, lon=180, radius=50) == []


def test_a_change_to_what_is_embedded_counts(operator, find):
    made = whole_catalogue(operator)
    event(operator, "Altro")
    for change in (
        lambda: operator.change(f"/api/addresses/{made.addresses}", street="Via Verdi"),
        lambda: operator.create(
            f"/api/schedules/{made.schedules}/occurrences", start_datetime="2027-01-01"
        ),
    ):
        since = timezone.now().isoformat()
        assert find(updated_since=since) == []
        change()
        assert find(updated_since=since) == [made.events]
    assert find(updated_since=(timezone.now() + timedelta(hours=1)).isoformat()) == []
