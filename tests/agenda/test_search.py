"""Finding events, and the order that they come in."""

from datetime import date, timedelta
from random import Random
from urllib.parse import urlsplit

import pytest
import time_machine
from icalendar import Calendar

from tests.agenda.pages import AGENDA, FEDERATION, coming, dated, place_in, text_of, titles
from tests.catalog.samples import event
from tests.world import Api

JULY_10 = {"from": "2037-07-10"}


def test_what_starts_that_day_comes_first_and_long_runs_stand_apart(operator, page):
    dated(operator, "Mostra", "2037-05-01", "2037-09-30T18:00")
    dated(operator, "Rassegna", "2037-06-01", "2037-07-31T18:00")
    dated(operator, "Da ieri", "2037-07-09T19:00", "2037-07-12T23:00")
    dated(operator, "Domani, per un mese", "2037-07-11T09:00", "2037-08-11T18:00")
    dated(operator, "Stasera", "2037-07-10T21:00")
    weekly = {"start_datetime": "2037-01-02T08:00", "recurrences": [{"frequency": "weekly"}]}
    event(operator, "Mercato", schedule=weekly)
    for path in (AGENDA, FEDERATION):
        root = page(path, **JULY_10)
        assert [(text_of(day.find("h2"))[:23], titles(day)) for day in root.find_class("day")] == [
            ("venerdì 10 luglio 2037", ["Mercato", "Stasera", "Da ieri"]),
            ("sabato 11 luglio 2037", ["Domani, per un mese"]),
            ("Ancora in corso Già ini", ["Rassegna", "Mostra"]),
        ]
        assert "6 eventi" in text_of(root)


@pytest.mark.parametrize("path", [AGENDA, FEDERATION])
def test_the_pages_hold_each_event_once_and_in_order(operator, page, monkeypatch, path):
    def every_page(link, section):
        names = []
        while link:
            root = page(link)
            assert "21 eventi" in text_of(root)
            names += [name for each in root.xpath(section) for name in titles(each)]
            link = next(iter(root.xpath("//a[@rel='next']/@href")), None)
        return names

    monkeypatch.setattr("agenda.views.lists.PER_PAGE", 3)
    days = [0, 0, 0, 1, 1, 2, 3, 9, 15, 16, 17, 60, 127, 128, 400]
    starts = [f"{date(2037, 7, 10) + timedelta(n)}T{8 + at:02}:00" for at, n in enumerate(days)]
    for start in Random(0).sample(starts, len(starts)):
        dated(operator, start, start)
    ends = [f"2037-08-0{n}T18:00" for n in range(1, 7)]
    for end in reversed(ends):
        dated(operator, end, "2037-06-01", end)
    first = page(path, **JULY_10)
    assert every_page(f"{path}?from=2037-07-10", "//section[@class='day']") == starts
    [all_runs] = first.xpath("//a[contains(@href, 'view=running')]/@href")
    assert every_page(all_runs, "//section[@class='day runs']") == ends
    assert page(path, page=99, **JULY_10).find_class("empty")


@pytest.mark.parametrize(
    ("today", "when", "found"),
    [
        (6, "weekend", ["11", "12"]),
        (10, "weekend", ["11", "12"]),
        (12, "weekend", ["12"]),
        (13, "weekend", ["18"]),
        (11, "today", ["11"]),
    ],
)
def test_today_and_this_weekend(operator, page, today, when, found):
    for day in ("10", "11", "12", "13", "18"):
        dated(operator, day, f"2037-07-{day}T23:30")
    with time_machine.travel(f"2037-07-{today:02}T00:30+02:00"):
        assert titles(page(FEDERATION, when=when)) == found
        assert titles(page(when=when, to="2037-07-13", **JULY_10)) == ["10", "11", "12", "13"]


def test_an_evening_past_midnight_does_not_count_for_the_next_day(operator, page, monkeypatch):
    def cards(**params):
        root = page(FEDERATION, **params)
        found = dict(zip(titles(root), map(text_of, root.find_class("when")), strict=True))
        return int(text_of(root.find_class("found")[0]).split()[0]), list(found.items())

    dated(operator, "Venerdì", "2037-07-10T21:00", "2037-07-11T02:00")
    dated(operator, "Alba", "2037-07-11T04:30", "2037-07-11T05:30")
    dated(operator, "Maratona", "2037-07-10T20:00", "2037-07-11T12:00")
    for name, start, rule in (
        ("Tre sere", "2037-07-10T19:00", {"frequency": "daily", "count": 3}),
        ("Ogni sera", "2037-01-02T18:00", {"frequency": "daily"}),
        ("Ogni venerdì", "2037-01-02T22:00", {"frequency": "weekly"}),
    ):
        rule |= {"start_time": start[11:], "end_time": "01:00"}
        event(operator, name, schedule={"start_datetime": start, "recurrences": [rule]})
    saturday = [
        ("Alba", "sab 11 lug, 04:30 – 05:30"),
        ("Ogni sera", "sab 11 lug, 18:00 – 01:00 e altre date"),
        ("Tre sere", "sab 11 lug, 19:00 – 01:00 e altre date"),
        ("Maratona", "ven 10 lug, 20:00 – 12:00"),
    ]
    for now in ("08T12:00", "11T09:00"):
        with time_machine.travel(f"2037-07-{now}+02:00"):
            assert cards(when="weekend") == (4, saturday)
    with time_machine.travel("2037-07-11T01:30+02:00"):
        assert ("Venerdì", "ven 10 lug, 21:00 – 02:00") in cards(when="today")[1]
    monkeypatch.setattr("agenda.views.lists.PER_PAGE", 2)
    assert [cards(page=n, **{"from": "2037-07-11"}) for n in (1, 2, 3)] == [
        (5, saturday[:2]),
        (5, saturday[2:]),
        (5, [("Ogni venerdì", "ven 17 lug, 22:00 – 01:00 e altre date")]),
    ]


@pytest.fixture
def four_towns(world, operator, admin):
    south = Api(world.a.south_user)
    for days, api, name, kind, place in (
        (1, operator, "Sagra delle castagne", "sagra", ("Erba", "CO", (45.81, 9.22))),
        (2, south, "Jazz", "concert", ("Cantù", "CO")),
        (3, admin, "Congresso", "other", ("Brescia", "BS", (45.54, 10.22))),
        (4, south, "Sagra del pane", "sagra", ("Matera", "MT", (40.67, 16.6))),
    ):
        coming(api, name, days, event_type=kind, venue_ids=[place_in(api, *place)])


def test_each_filter_and_its_calendar_and_feed(four_towns, anonymous, page):
    for query, found in {
        "near=cantu'": ["Sagra delle castagne", "Jazz"],
        "near=Cantù&radius=5": ["Jazz"],
        "near=Erba&type=sagra": ["Sagra delle castagne"],
        "lat=45.5&lon=10.2": ["Congresso"],
        "lat=45.5&lon=10.2&near=Matera": ["Sagra del pane"],
        "province=BS": ["Congresso"],
        "region=basilicata": ["Sagra del pane"],
        "region=Lombardia&q=sagre": ["Sagra delle castagne"],
        "q=congreso": ["Congresso"],
    }.items():
        root = page(f"{FEDERATION}?{query}")
        assert titles(root) == found, query
        [calendar], [feed] = (
            root.xpath(f"//link[@type='{kind}']/@href")
            for kind in ("text/calendar", "application/atom+xml")
        )
        events = Calendar.from_ical(anonymous.get(calendar).content).events
        assert [each["SUMMARY"] for each in events] == found
        assert anonymous.get(feed).text.count("<entry>") == len(found)
    assert titles(page(AGENDA, near="Cantù")) == ["Sagra delle castagne"]


def test_each_card_leads_to_its_events_one_address(four_towns, page):
    links = page(FEDERATION).xpath("//h3/a/@href")
    assert [link.rpartition("/")[0] for link in links] == [
        *(AGENDA, "/agenda/a/south", "/guide/a/events", "/agenda/a/south")
    ]
    for link in links:
        for root in (page(link), page(f"/guide/a/events/{link.rpartition('/')[2]}")):
            assert root.xpath("//link[@rel='canonical']/@href") == [f"http://testserver{link}"]
            english = root.xpath("//link[@hreflang='en']/@href")[0]
            assert urlsplit(english)[2:4] == (urlsplit(link).path, "lang=en")


def test_towns_are_suggested_and_not_shipped(world, anonymous, page):
    assert "Carate" not in anonymous.get(FEDERATION).text
    assert "Carate Brianza (MB)" in anonymous.read("/agenda/towns.json", q="carat")["towns"]
    assert anonymous.read("/agenda/towns.json", q="\x00")["towns"] == []
    root = page(FEDERATION, status=400, near="Castro", when="weekend")
    [link] = root.xpath("//a[.='Castro (BG)']/@href")
    assert "Questo weekend · entro 20 km da Castro" in page(link).findtext(".//title")
    assert "da Besana in Brianza" in page(FEDERATION, near="Besana").findtext(".//title")


def test_a_guess_is_owned_up_to(four_towns, page):
    def notes(**params):
        return page(FEDERATION, **params).xpath("//*[@role='status']/text()")

    assert notes(near="Monzza") == ["Per “Monzza” mostriamo Monza (MB)."]
    assert "“congreso”" in notes(q="congreso")[0]
    assert notes(near="cantu", q="jazz") == notes(q="zzzzzz") == []


def test_changing_the_search_keeps_the_map(world, page):
    root = page(FEDERATION, status=400, near="Castro", type="sagra", view="map")
    links = root.xpath("//a[@class='term' or starts-with(., 'Castro')]/@href")
    assert ["view=map" in link for link in links] == [True] * 3


def test_a_printed_programme_gives_the_address_of_its_list(world, page):
    [address] = page(FEDERATION, near="Erba", view="print").find_class("address")
    assert address.text == "http://testserver/agenda/a?near=Erba"
