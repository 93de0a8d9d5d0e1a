"""Whatever the file, an import gives a report or a clear refusal."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.transfer import LAYOUTS, import_file
from tenants.scoping import scope
from tests.catalog.transfer.test_calendars import EVENING, RULES, calendar, named
from tests.catalog.transfer.test_maps import GEOJSON, GPX
from tests.fuzzing import damaged
from unpli.core.tables import FileRefused, write_csv
from unpli.core.tables.importing import ImportOptions

CALENDAR = calendar(
    named(f"{EVENING}RRULE:{RULES[5]}\nEXDATE:20261011T190000Z\nGEO:45.6;9.2\nCATEGORIES:a,b"),
    named("RECURRENCE-ID:20261018T190000Z\nDTSTART:20261019T180000\nDURATION:PT1H"),
    named(f"DTSTART;VALUE=DATE:20261024\nDTEND;VALUE=DATE:20261025\nRRULE:{RULES[0]}", "b"),
)
CELLS = st.text(max_size=8) | st.sampled_from(
    [
        *("4/7/2026", "1/1/1900", "31/12/2199", "29 febbraio", "4-9 luglio", "2026-10-25T02:30Z"),
        *(
            "24:00",
            "18-2",
            "2026",
            "0",
            "-1",
            "45,6",
            "1e99",
            "ogni domenica",
            "FREQ=DAILY;COUNT=2",
        ),
        *("[]", "{}", "[{}]", "[[1]]", '""', "null", '[{"url": 1}]', '[{"latitude": 45.1}]'),
        *('[{"name": 1}]', '[{"is_logo": "x"}]', '[{"venue": ["a"]}]', '{"name": 1}', "<p></p>"),
        *('{"recurrences": [{"frequency": "daily"}]}', '{"recurrences": [{"count": []}]}'),
        *('{"event_occurrences": [{"start_datetime": "2026-01-01"}]}', "a@b.it 333 1234567"),
        *("Via Roma 1, 20841 Carate (MB)", "x" * 255, "LINESTRING (9 45, 9 46)", "www.a.it/b"),
    ]
)


def try_import(world, resource, data):
    with scope(world.a.tenant), suppress(FileRefused):
        report = import_file(resource, data, ImportOptions(dry_run=True), "file")
        assert len(report.errors) <= report.skipped
        assert not report.saved


@pytest.mark.parametrize(
    ("resource", "sample"),
    [
        ("events", CALENDAR),
        ("routes", GPX),
        ("venues", GPX),
        ("routes", GEOJSON),
        ("venues", GEOJSON),
    ],
    ids=["calendar", "tracks", "waypoints", "lines", "points"],
)
@settings(max_examples=30)
@given(data=st.data())
def test_damaged_files(world, resource, sample, data):
    try_import(world, resource, data.draw(damaged(sample.encode())))


@settings(max_examples=60)
@given(data=st.data(), resource=st.sampled_from(list(LAYOUTS)))
def test_any_cell_in_any_column(world, resource, data):
    fields = [column.field for column in LAYOUTS[resource].columns if column.field != "name"]
    headings = data.draw(st.lists(st.sampled_from(fields), min_size=8, max_size=25, unique=True))
    row = st.lists(CELLS, min_size=len(headings), max_size=len(headings))
    rows = [["Festa", *cells] for cells in data.draw(st.lists(row, min_size=1, max_size=3))]
    with scope(world.a.tenant):
        sheet = write_csv([["name", *headings], *rows])
        report = import_file(resource, sheet, ImportOptions(dry_run=True))
    assert report.created + report.updated + report.unchanged + report.skipped == len(rows)
