"""A refused form shows what is wrong, in words that say how to mend it."""

import lxml.html
import pytest

from tests.office.pages import Office

EVENT = "catalog/event/add/"
NAMED = {"name_it": "Sagra"}
A_STEP = {"steps-TOTAL_FORMS": 1, "steps-0-name_it": "Tappa"}


def refused_page(world, path, changes):
    response = Office(world.a.north_user).submit(path, changes)
    assert response.status_code == 200
    return lxml.html.fromstring(response.text)


def is_folded(element):
    return bool(element.xpath("ancestor::details[not(@open)]"))


@pytest.mark.parametrize(
    ("path", "changes"),
    [
        (EVENT, {"new_venue-name_it": "Piazza", "new_venue-geolocation-y_coord": "45.1"}),
        (EVENT, {"issue_datetime_time": "10:00"}),
        (EVENT, {"capacity": "-1"}),
        ("catalog/restaurant/add/", {"store-name_it": "Bar", "store-issue_datetime_time": "10:00"}),
        ("catalog/itinerary/add/", A_STEP | {"steps-0-max_duration": "-1"}),
    ],
)
def test_no_error_is_folded_away(world, path, changes):
    errors = refused_page(world, path, NAMED | changes).find_class("errorlist")
    assert errors
    assert not any(map(is_folded, errors))


def test_what_was_typed_stays_in_sight_and_the_rest_stays_folded(world):
    page = refused_page(world, EVENT, {"new_venue-address-city": "Edolo", "license": "CC0"})
    names = ("new_venue-address-city", "license", "organizer")
    assert [is_folded(page.get_element_by_id(f"id_{n}")) for n in names] == [False, False, True]


def test_dates_and_durations_are_refused_in_plain_italian(world):
    office = Office(world.a.north_user, accept_language="it")
    timed = NAMED | {"dates-start_datetime_day": "2040-07-12"}
    said = office.refused(EVENT, timed | {"dates-cancelled_dates": "12/07 pioggia"})
    assert "“12/07” non è una data. Scrivi giorno, mese e anno" in said
    said = office.refused(EVENT, timed | {"dates-end_datetime_day": "2040-07-10"})
    assert "Non può precedere la data del campo “inizio”." in said
    said = office.refused("catalog/route/add/", NAMED | {"min_duration": 60, "max_duration": 30})
    assert "Non può essere inferiore al campo “durata minima" in said
    office.save(EVENT, timed | {"dates-cancelled_dates": "12-07-2040 pioggia"})
