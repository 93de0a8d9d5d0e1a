"""Italian queries over Lombardy's festivals. The wanted events are model-labelled.

`lombardy.csv` was written before the search was, and `lombardy_later.csv` after it.
"""

import csv
from pathlib import Path

import pytest

from tests.catalog.transfer.files import load
from tests.world import partner

pytestmark = pytest.mark.realdata


def test_the_wanted_event_is_in_the_first_three(operator, world, real_data):
    path = real_data / "lombardia_sagre_2024.csv"
    load(operator, "events", path.read_bytes(), path.name)
    reader = partner(world.a.tenant)

    def is_found(row):
        page = reader.read("/api/public/events", q=row["query"], sort="relevance", per_page=3)
        return any(event["alt_id"] in row["wanted"].split() for event in page["data"])

    for labels in sorted(Path(__file__).with_name("queries").glob("*.csv")):
        rows = list(csv.DictReader(labels.read_text(encoding="utf-8").splitlines()))
        missed = [row["query"] for row in rows if not is_found(row)]
        print(f"{labels.name}: {len(rows) - len(missed)} of {len(rows)}. Missed: {missed}")
        assert len(missed) <= len(rows) / 10, missed
