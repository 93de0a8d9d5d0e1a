"""iCalendar files. The dates of rules are checked against an independent library's."""

from datetime import UTC, date, datetime

import icalendar
import pytest
import recurring_ical_events

from catalog.dates.timetable import Window
from catalog.documents.records import timetable_of
from tests.catalog.transfer.files import counts, dates_of, load, only, records, refusal, warned

EVENING = "DTSTART;TZID=Europe/Rome:20261004T210000\nDTEND;TZID=Europe/Rome:20261004T230000\n"


def calendar(*events):
    bodies = "".join(f"BEGIN:VEVENT\n{body.strip()}\nEND:VEVENT\n" for body in events)
    return f"BEGIN:VCALENDAR\nVERSION:2.0\n{bodies}END:VCALENDAR\n".replace("\n", "\r\n")


def named(body, uid="a"):
    return f"UID:{uid}\nSUMMARY:Festa\n{body}"


def test_an_event_with_every_property(operator):
    text = calendar(
        f"""UID:a@example.org
SUMMARY:Citt\xe0 in festa\\, ancora
{EVENING}DESCRIPTION:<b>Musica</b><br>e ci
 bo
LOCATION:Villa Cusani\\, Via Caprotti 1\\, 20841 Carate Brianza MB\\, Italia
GEO:45.67;9.24
URL:https://example.org/festa
CATEGORIES:Sagra,Vino\\, birra
ORGANIZER;CN=Pro Loco:mailto:info@example.org
CLASS:PRIVATE
BEGIN:VALARM
DESCRIPTION:Promemoria
END:VALARM"""
    )
    folded = text.encode().replace(b"\xc3\xa0", b"\xc3\r\n \xa0")
    assert load(operator, "events", folded)["warnings"] == []
    event = only(operator, "events")
    assert (event["name"]["it"], event["status"]) == ("Città in festa, ancora", "draft")
    assert (event["description"]["it"], event["organizer"]) == ("Musica\ne cibo", "Pro Loco")
    assert event["categories"]["it"] == ["Sagra", "Vino, birra"]
    [venue] = event["venues"]
    assert (venue["name"]["it"], venue["address"]["city"]) == ("Villa Cusani", "Carate Brianza")
    assert venue["geolocation"]["y_coord"] == 45.67
    assert counts(load(operator, "events", text.encode("utf-16"))) == {"unchanged": 1}


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            "DTSTART;VALUE=DATE:20261024\nDTEND;VALUE=DATE:20261026",
            "2026-10-24 00:00 > 10-25 23:59",
        ),
        ("DTSTART;VALUE=DATE:20261024", "2026-10-24 00:00 > 10-24 23:59"),
        ("DTSTART:20261024T190000Z\nDURATION:PT2H", "2026-10-24 21:00 > 10-24 23:00"),
        ("DTSTART:20261024T000000\nDTEND:20261025T000000", "2026-10-24 00:00 > 10-25 00:00"),
        ("DTSTART;TZID=GMT Standard Time:20261024T200000", "2026-10-24 21:00"),
    ],
)
def test_single_dates(operator, body, expected):
    assert load(operator, "events", calendar(named(body)))["warnings"] == []
    assert dates_of(only(operator, "events")) == [expected]


def test_moved_and_cancelled_dates_stay_one_event(operator):
    master = named(f"{EVENING}RRULE:FREQ=WEEKLY;COUNT=5\nEXDATE:20261011T190000Z")
    moved = named("RECURRENCE-ID;TZID=Europe/Rome:20261018T210000\nDTSTART:20261019T180000")
    cancelled = named("RECURRENCE-ID:20261101T200000Z\nDTSTART:20261101T200000Z\nSTATUS:CANCELLED")
    assert counts(load(operator, "events", calendar(moved, master, cancelled))) == {"created": 1}
    assert dates_of(only(operator, "events")) == [
        "2026-10-04 21:00 > 10-04 23:00",
        "2026-10-19 18:00",
        "2026-10-25 21:00 > 10-25 23:00",
    ]
    assert counts(load(operator, "events", calendar(named(EVENING)))) == {"updated": 1}
    assert len(dates_of(only(operator, "events"))) == 1


RULES = [
    "FREQ=DAILY;INTERVAL=3;UNTIL=20261103T195959Z",
    "FREQ=WEEKLY;BYDAY=SU,WE",
    "FREQ=WEEKLY;BYDAY=MO;UNTIL=20261201T120000Z",
    "FREQ=WEEKLY;INTERVAL=2;BYDAY=SA,SU;WKST=SU;COUNT=9",
    "FREQ=MONTHLY;BYDAY=SU;BYSETPOS=1",
    "FREQ=MONTHLY;BYDAY=SA,SU;BYSETPOS=2,-1;COUNT=7",
    "FREQ=MONTHLY;BYMONTHDAY=4,-1",
    "FREQ=YEARLY;BYYEARDAY=277,-1;COUNT=4",
    "FREQ=YEARLY;BYWEEKNO=40;BYDAY=SU;COUNT=2",
    "FREQ=DAILY;COUNT=1500",
    "FREQ=WEEKLY;COUNT=3\nRDATE;TZID=Europe/Rome:20261224T100000",
]


@pytest.mark.parametrize("first", [EVENING, "DTSTART;TZID=America/New_York:20261004T210000\n"])
def test_rules_give_the_dates_that_another_reader_does(operator, first):
    text = calendar(*(named(f"{first}RRULE:{rule}", rule) for rule in map(str.strip, RULES)))
    assert counts(load(operator, "events", text)) == {"created": len(RULES)}
    expected = {}
    reference = recurring_ical_events.of(icalendar.Calendar.from_ical(text))
    for each in reference.between(date(2026, 1, 1), date(2028, 6, 15)):
        expected.setdefault(str(each["UID"]), []).append(each.start.astimezone(UTC))
    for event in records(operator, "events"):
        spans = timetable_of(event).spans(Window(end=datetime(2028, 6, 16, tzinfo=UTC)))
        wanted = sorted(expected[event["alt_id"]])
        assert [span.start for span in spans][: len(wanted) + (len(wanted) < 20)] == wanted
    assert counts(load(operator, "events", text)) == {"unchanged": len(RULES)}


def test_what_cannot_be_kept_is_named_and_the_rest_imported(operator):
    text = calendar(
        named(f"{EVENING}RRULE:FREQ=HOURLY", "a"),
        named("DTSTART:mai", "b"),
        named(f"{EVENING}RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30", "c"),
        named("DTSTART;TZID=Altrove:20261004T210000", "d"),
    )
    report = load(operator, "events", text)
    assert counts(report) == {"created": 3, "skipped": 1}
    assert warned(report) == [(8, "RRULE"), (20, "RRULE"), (25, "DTSTART")]
    assert [error["line"] for error in report["errors"]] == [10]


def test_refusals(operator):
    text = calendar(named(EVENING))
    assert "cut short" in refusal(operator, "events", text[:-40])
    assert "no events" in refusal(operator, "events", calendar())
    assert "as events" in refusal(operator, "venues", text)
