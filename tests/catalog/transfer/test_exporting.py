"""An export imports back with nothing changed, and gives the same content elsewhere."""

import csv
from io import StringIO

import pytest

from catalog.transfer import LAYOUTS
from tests.catalog.samples import FULL, both, encoded, event, picture, venue_at, whole_catalogue
from tests.catalog.transfer.files import content_of, counts, dates_of, exported, load, only, records
from tests.world import Api

formats = pytest.mark.parametrize("file_format", ["csv", "xlsx"])


def edited(content, **cells):
    rows = list(csv.DictReader(StringIO(content.decode("utf-8-sig")), delimiter=";"))
    writer = csv.DictWriter(output := StringIO(), rows[0], delimiter=";")
    writer.writeheader()
    writer.writerows(row | cells for row in rows)
    return output.getvalue()


@formats
def test_every_field_comes_back_and_travels(operator, world, file_format):
    whole_catalogue(operator)
    elsewhere = Api(world.b.north_user)
    order = ["venues", "events", "routes", "stores", "restaurants", "accommodations"]
    before = {resource: records(operator, resource) for resource in order}
    for resource in order:
        file = exported(operator, resource, file_format)
        report = load(operator, resource, file)
        assert (counts(report), report["warnings"]) == ({"unchanged": 1}, [])
        assert None not in report["columns"].values()
        assert counts(load(elsewhere, resource, file)) == {"created": 1}
        assert counts(load(elsewhere, resource, file)) == {"unchanged": 1}
    assert {resource: records(operator, resource) for resource in order} == before
    # The schedule that both shared is now one each, marked as its owner's.
    before["events"][0]["schedules"][0]["schedulable_type"] = "event"
    for resource in order[:3]:
        assert content_of(only(elsewhere, resource)) == content_of(before[resource][0])
    for resource in order[3:]:
        copy = only(elsewhere, resource)
        assert {name: copy[name] for name in FULL[resource]} == FULL[resource]


@formats
def test_awkward_events_travel(operator, world, file_format):
    venues = [venue_at(operator, 45.123456789012345 + n, 9.25, name=both(f"V{n}")) for n in (0, 1)]
    contacts = [("phone", "+39 0362 1234", "Sede; orari"), ("name", "Rossi, Anna", "")]
    contacts = [operator.create("/api/contacts", type=t, value=v, label=n) for t, v, n in contacts]
    event(
        operator,
        "=SOMMA(A1)",
        venue_ids=[venue["id"] for venue in venues],
        contact_ids=[contact["id"] for contact in contacts],
        description=both('Due\n"righe"; <b>vere</b>'),
        tags={"it": ["a, b", "c"], "en": ["x; y"]},
        organizer="1200",
        attendees=1200,
        participants=["1", "[2]"],
        status="draft",
    )
    for start, end in [
        ("2026-07-04T00:00", None),
        ("2026-07-04T00:00", "2026-07-05T00:00"),
        ("2026-07-04T00:00", "2026-07-05T23:59:59"),
        ("2026-10-25T02:30+02:00", "2026-10-25T02:30+01:00"),
        (None, "2026-07-04T12:00"),
    ]:
        event(operator, alt_id="same", schedule={"start_datetime": start, "end_datetime": end})
    for _twin in range(2):
        event(operator, "Gemella")
    file, elsewhere = exported(operator, "events", file_format), Api(world.b.north_user)
    assert counts(load(operator, "events", file)) == {"unchanged": 8}
    assert counts(load(elsewhere, "events", file)) == {"created": 8}
    assert counts(load(elsewhere, "events", file)) == {"unchanged": 8}
    copies, originals = records(elsewhere, "events"), records(operator, "events")
    for each in copies + originals:
        each["issue_datetime"] = each["issue_datetime"][:19]
        for venue in each["venues"]:
            venue["issue_datetime"], place = None, venue["geolocation"]
            place["y_coord"] = round(place["y_coord"], 9)
    assert content_of(copies) == content_of(originals)


@formats
def test_values_that_reading_would_tidy_are_not_edits(operator, file_format):
    address = operator.create("/api/addresses", zip_code="123", street=" - ", province="Como")
    site = operator.create("/api/contacts", type="www", value="example.org")
    phone = operator.create("/api/contacts", type="phone", value="chiedere")
    file = operator.create("/api/media-resources", binary_content=encoded(picture(size=(9, 9))))
    venue_at(
        operator,
        *(9.2, 45.6),
        name=both("n.d."),
        description=both("a\r\nb e\u0301"),
        alt_id="12.0",
        address_id=address["id"],
        contact_ids=[site["id"], phone["id"]],
        media_resource_ids=[file["id"]],
    )
    before = records(operator, "venues")
    report = load(operator, "venues", exported(operator, "venues", file_format))
    assert (counts(report), records(operator, "venues")) == ({"unchanged": 1}, before)


@formats
def test_a_track_longer_than_a_workbooks_cell_travels(operator, world, file_format):
    line = [[9 + n / 1e5, 45 + n / 1e5, 100.5] for n in range(4000)]
    geometry = {"type": "LineString", "coordinates": line}
    operator.create("/api/routes", name=both("Lungo"), geometry=geometry)
    file, elsewhere = exported(operator, "routes", file_format), Api(world.b.north_user)
    assert counts(load(operator, "routes", file)) == {"unchanged": 1}
    assert load(elsewhere, "routes", file)["warnings"] == []
    assert only(elsewhere, "routes")["geometry"] == geometry


def test_an_edited_export_changes_and_clears(operator):
    made = whole_catalogue(operator)
    changes = {"name": "Nuova", "capacity": "", "email": "", "schedule": "", "start_time": "20:00"}
    file = edited(exported(operator, "events"), **changes)
    assert counts(load(operator, "events", file)) == {"updated": 1}
    changed = only(operator, "events")
    assert (changed["name"], changed["capacity"]) == (both("Nuova", "Town fair"), None)
    assert (changed["contacts"], dates_of(changed)) == ([], ["2026-10-18 20:00 > 10-18 23:00"])
    route = only(operator, "routes")
    assert (route["schedule_id"], route["contact_ids"]) == (made.schedules, [made.contacts])
    assert counts(load(operator, "events", file)) == {"unchanged": 1}


def test_an_admins_export_of_all_domains_comes_back(admin, operator, world):
    shared = admin.create("/api/venues", name=both("Sede"))
    event(admin, domain_id=world.a.north.pk, venue_ids=[shared["id"]])
    event(admin, domain_id=world.a.south.pk)
    assert counts(load(admin, "events", exported(admin, "events"))) == {"unchanged": 2}
    assert counts(load(operator, "events", exported(operator, "events"))) == {"unchanged": 1}
    file = edited(exported(admin, "events"), venue="Parco", phone="0362 900123")
    assert counts(load(admin, "events", file)) == {"updated": 2}
    for each in records(admin, "events"):
        assert each["venues"][0]["domain_id"] == each["domain_id"]


def test_an_export_honours_the_lists_filters_and_order(operator, world):
    for name in ("Fiera", "Sagra A", "Sagra B"):
        event(operator, name)
    event(Api(world.a.south_user), "Sagra C")
    lines = exported(operator, "events", name="sagra", sort="-name").decode().splitlines()
    assert [line.split(";")[1] for line in lines] == ["name", "Sagra B", "Sagra A"]
    assert operator.get("/api/events/export?format=pdf").status_code == 422


@pytest.mark.parametrize("resource", LAYOUTS)
def test_an_empty_export_is_a_template(operator, resource):
    template = exported(operator, resource)
    assert counts(load(operator, resource, template)) == {}
    assert counts(load(operator, resource, template + b";Prova")) == {"created": 1}
