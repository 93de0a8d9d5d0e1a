"""Small files in the forms that portals and volunteers give them."""

from pathlib import Path

import pytest
import time_machine

from catalog.transfer import LAYOUTS
from catalog.transfer.reading.rows import read_rows
from tests.catalog.transfer.files import counts, dates_of, exported, load, only, records

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture(autouse=True)
def in_december():
    with time_machine.travel("2026-12-18 12:00 +0100"):
        yield


def load_case(api, resource, name):
    return load(api, resource, (CASES / name).read_bytes(), name)


def said(report):
    return " ".join(each["message"] for each in report["warnings"])


def names(found):
    return [each.get("store", each)["name"]["it"] for each in found]


def address(place, *fields):
    return tuple(place["address"][name] or None for name in fields)


def day(text):
    return f"{text} 00:00 > {text[5:]} 23:59"


DATES = {
    "ckan-datastore.json": [[day("2027-07-10")]],
    "portal.xml": [[day("2027-07-10")]],
    "month-and-day-columns.csv": [[day("2027-06-05")], [day("2027-07-10")]],
    "year-in-sheet-name.xlsx": [[day("2027-06-05")]],
    "sheet-per-month.xlsx": [
        [day(f"2027-{each}")] for each in ("06-05", "07-10", "07-24", "08-15")
    ],
    "season-across-new-year.csv": [[day("2027-12-08")], [day("2027-12-31")], [day("2028-01-06")]],
    "slashed-days-flip-column.csv": [
        [day("2027-06-05")],
        [day("2027-07-10")],
        [day("2027-08-12"), day("2027-08-13"), day("2027-08-14")],
    ],
    "month-heading-rows.csv": [
        ["2027-06-05 19:30"],
        ["2027-06-12 15:00 > 06-13 23:59"],
        ["2027-07-10 21:00"],
        ["2027-07-24 19:00", "2027-07-25 19:00"],
    ],
    "no-year.csv": [["2027-08-12 00:00 > 08-15 23:59"], [day("2027-10-02"), day("2027-10-03")]],
    "date-phrases.csv": [
        [day(f"2027-{each}") for each in ("01-03", "02-07", "03-07", "04-04", "05-02", "06-06")],
        [day("2027-10-03")],
        [day(f"2027-07-{each:02}") for each in (2, 9, 16, 23, 30)],
        [day("2027-08-03")],
        [day("2027-08-15")],
        ["2027-08-15 21:00"],
        [day("2027-08-14"), day("2027-08-15")],
        ["2027-12-08 00:00 > 01-06 23:59"],
        [day("2027-05-01")],
    ],
}


@pytest.mark.parametrize("name", DATES)
def test_dates(operator, name):
    report = load_case(operator, "events", name)
    events = records(operator, "events")
    assert [dates_of(each, 6) for each in events] == DATES[name]
    assert {each["status"] for each in events} == {"published"}
    assert all(" year " in each["message"] for each in report["warnings"])
    assert counts(load_case(operator, "events", name)) == {"unchanged": len(events)}


def test_a_year_that_is_guessed_is_reported(operator):
    assert "put in 2027" in said(load_case(operator, "events", "no-year.csv"))


def test_weekdays_that_contradict_the_year(operator):
    report = load_case(operator, "events", "weekday-contradicts-year.csv")
    assert "03/10/2027 is a Sunday, not a Saturday" in said(report)


def test_each_row_has_its_own_picture(operator):
    load_case(operator, "events", "two-image-links.csv")
    assert [
        [m["url"] for m in each["media_resources"]] for each in records(operator, "events")
    ] == [
        ["https://example.org/castagna.jpg"],
        ["https://example.org/pane.jpg"],
    ]


def test_weekends_within_a_period(operator):
    report = load_case(operator, "events", "actual-days-column.csv")
    event = only(operator, "events")
    weekends = [f"07-{each:02}" for each in (3, 4, 10, 11, 17, 18, 24, 25, 31)] + ["08-01"]
    assert dates_of(event, 20) == [day(f"2027-{each}") for each in weekends]
    assert names(event["venues"]) == ["Campo sportivo"]
    assert address(event["venues"][0], "city", "label") == ("Borgoverde", "Colle")
    assert report["warnings"] == []


def test_ditto_marks(operator):
    assert counts(load_case(operator, "events", "ditto-marks.csv")) == {"created": 3}
    assert address(only(operator, "venues"), "city") == ("Borgoverde",)
    assert all(each["venues"] for each in records(operator, "events"))


def test_a_file_name_is_no_place(operator):
    report = load_case(operator, "events", "loc-is-poster.json")
    assert address(only(operator, "venues"), "city", "label") == ("Borgoverde", None)
    assert report["unused"] == {"loc": ["locandina_123.webp"]}


@pytest.mark.parametrize("name", ["wordpress-location.ics", "wordpress-rest.json"])
def test_wordpress(operator, name):
    assert load_case(operator, "events", name)["warnings"] == []
    event = only(operator, "events")
    assert dates_of(event) == ["2027-07-10 21:00 > 07-10 23:30"]
    assert names(event["venues"]) == ["Piazza Grande"]
    found = address(event["venues"][0], "street", "city", "province", "zip_code")
    assert found == ("Via Roma 1", "Borgoverde", "MB", "20800")
    if name.endswith("ics"):
        assert event["description"]["it"] == "Caffè e musica"
    else:
        assert names([event]) == ["Notte bianca – L’estate in piazza"]
        assert (event["categories"]["it"], event["event_type"]) == (["Musica"], "concert")
        assert (event["organizer"], event["alt_id"]) == ("Pro Loco Borgoverde", "71")
        assert event["venues"][0]["geolocation"]["y_coord"] == 45.7


def test_a_time_that_is_added(operator):
    load_case(operator, "events", "time-added-1.csv")
    assert counts(load_case(operator, "events", "time-added-2.csv")) == {"updated": 1}
    assert dates_of(only(operator, "events")) == ["2027-07-03 21:00"]


def test_a_corrected_date_and_place(operator):
    load_case(operator, "events", "reimport-1.csv")
    report = load_case(operator, "events", "reimport-2-date-and-place-edited.csv")
    assert counts(report) == {"updated": 2}
    assert [(dates_of(each), names(each["venues"])) for each in records(operator, "events")] == [
        (["2027-07-25 19:00"], ["Area feste"]),
        (["2027-07-10 21:00"], ["Piazza Grande"]),
    ]


def test_the_time_of_an_export_moves_each_date(operator):
    load_case(operator, "events", "multi-date-export.csv")
    edited = exported(operator, "events").replace(b";21:00;", b";20:30;")
    assert counts(load(operator, "events", edited)) == {"updated": 1}
    expected = [f"2027-07-{each} 20:30 > 07-{each} 23:00" for each in ("03", "10", "17")]
    assert dates_of(only(operator, "events")) == expected
    report = load(
        operator, "events", exported(operator, "events").replace(b";2027-07-17;", b";2027-07-24;")
    )
    assert "schedule" in said(report)
    assert (counts(report), dates_of(only(operator, "events"))) == ({"unchanged": 1}, expected)


def lodgings(api, name):
    return load_case(api, "accommodations", name), records(api, "accommodations")


def test_a_column_of_zeros_loses(operator):
    _report, found = lodgings(operator, "rooms-wrong-column.csv")
    assert [(e["rooms"], e["beds"], e["stars"]) for e in found] == [(18, 35, 3), (8, 15, 2)]


def test_section_titles(operator):
    report, found = lodgings(operator, "section-titles.csv")
    assert names(found) == ["Alpe Bella", "Lago Scuro"]
    assert "Cime Sud" in said(report)


def test_stars_among_categories(operator):
    _report, found = lodgings(operator, "stars-in-mixed-category.csv")
    assert [each["stars"] for each in found] == [3, None, None, None]
    assert found[0]["store"]["categories"]["it"] == ["Albergo"]


def test_mangled_headings(operator):
    report, [hut] = lodgings(operator, "altitude-without-coordinates.csv")
    assert (address(hut["store"], "street_number"), hut["beds"]) == (("12",), 24)
    assert [each["column"] for each in report["warnings"]] == ["AltitudineStruttura"]


def test_the_next_best_column_serves(operator):
    report, found = lodgings(operator, "localita-with-empty-frazione.csv")
    assert [address(each["store"], "label") for each in found] == [("Pian dei Larici",), ("Colle",)]
    assert "Conca Nera" in said(report)


def test_a_position_off_africa(operator):
    report, found = lodgings(operator, "point-off-africa.geojson")
    assert [bool(each["store"]["geolocation"]) for each in found] == [True, False]
    assert "far from “Borgoverde (PG)”" in said(report)


def test_a_header_on_two_rows(operator):
    load_case(operator, "venues", "two-row-header.csv")
    tree = only(operator, "venues")
    position = tree["geolocation"]
    assert (tree["name"]["it"], position["y_coord"], position["x_coord"]) == ("Faggio", 44.31, 8.48)


def test_a_trails_duration_and_difficulty(operator):
    load_case(operator, "routes", "trail-duration.geojson")
    route = only(operator, "routes")
    assert (route["min_duration"], route["tags"]["it"]) == (90, ["Escursionistico"])


def test_an_openstreetmap_relation(operator):
    report = load_case(operator, "routes", "trail-osm-ref-only.geojson")
    route = only(operator, "routes")
    assert (route["name"]["it"], route["min_duration"]) == ("7 Borgoverde - Alpe Bella", 130)
    assert (route["schedules"], len(report["warnings"])) == ([], 1)


@pytest.mark.parametrize(
    ("resource", "name"), [("venues", "Torre civica"), ("routes", "Anello del faggio")]
)
def test_my_maps(operator, resource, name):
    load_case(operator, resource, "my-maps.kml")
    assert names(records(operator, resource)) == [name]


def test_a_map_in_a_code_fence():
    text = f"```json\n{(CASES / 'trail-duration.geojson').read_text()}\n```"
    [row] = read_rows(LAYOUTS["routes"], text.encode(), {})
    assert (row["min_duration"], row.get("categories")) == (90, None)


def test_a_long_track_is_simplified():
    points = "".join(f'<trkpt lat="45" lon="{9 + n / 1e6}"/>' for n in range(50_001))
    gpx = f"<gpx><trk><name>Giro</name><trkseg>{points}</trkseg></trk></gpx>"
    table = read_rows(LAYOUTS["routes"], gpx.encode(), {})
    line = table.rows[0]["geometry"].value["coordinates"]
    assert (len(line), line[0], line[-1]) == (25_001, [9, 45], [9.05, 45])
    assert "simplified" in table.report.warnings[0].message
