"""Records as a table that imports back."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from catalog.transfer.cells import Cells, cells_of, stored_records
from catalog.transfer.layouts import LAYOUTS, Layout
from unpli.core.bulk import chunks


def export_rows(resource: str, records: QuerySet, origin: str) -> Iterator[list[Any]]:
    """The header, then a row for each record. `origin` leads the links to uploaded files."""
    layout = LAYOUTS[resource]
    yield layout.exported
    for ids in chunks(
        list(records.values_list("store_id" if layout.extension else "pk", flat=True))
    ):
        for record in stored_records(layout, ids, origin).values():
            yield written(layout, cells_of(layout, record))


def written(layout: Layout, cells: Cells) -> list[Any]:
    if layout.is_scheduled:
        cells = cells | _date_and_time(cells.get("start_date"), cells.get("end_date"))
    return [cells.get(name) for name in layout.exported]


def _date_and_time(start: datetime | None, end: datetime | None) -> Cells:
    """Each in a column of its own, and no time for whole days."""
    local = {
        name: timezone.localtime(moment, timezone.get_default_timezone())
        for name, moment in (("start", start), ("end", end))
        if moment
    }
    is_all_day = [f"{moment:%T}" for moment in local.values()] == ["00:00:00", "23:59:59"]
    cells: Cells = {}
    for name, moment in local.items():
        if not moment.fold:  # The hour that the clocks repeat goes whole, with its offset.
            cells[f"{name}_date"] = moment.date()
            cells[f"{name}_time"] = None if is_all_day else moment.time()
    return cells
