"""Small files in the forms that portals and volunteers give them."""

from pathlib import Path

from tests.catalog.transfer.files import load

CASES = Path(__file__).parents[2] / "cases"


def test_each_row_has_its_own_picture(operator):
    report = load(operator, "events", (CASES / "two-image-links.csv").read_bytes())
    assert report["created"] == 2
    events = operator.read("/api/events")["data"]
    assert [[each["url"] for each in event["media_resources"]] for event in events] == [
        ["https://example.org/castagna.jpg"],
        ["https://example.org/pane.jpg"],
    ]
