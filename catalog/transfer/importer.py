"""The one import, behind the command, the API and the back office."""

from contextlib import nullcontext, suppress

from django.utils.translation import gettext as _

from catalog.documents.render import RecordDict
from catalog.documents.revisions import current_stamp
from catalog.models import Status
from catalog.transfer.cells import Cells, cells_of, extension_of, stored_records
from catalog.transfer.exporter import written
from catalog.transfer.layouts import LAYOUTS, REFERENCE, Layout
from catalog.transfer.linked_rows import is_same
from catalog.transfer.matching import MatchedRow, distinct_rows, match
from catalog.transfer.reading.parsers import event_type
from catalog.transfer.reading.rows import read_rows
from catalog.transfer.reading.timing import DOUBTFUL
from catalog.transfer.record_writer import RecordWriter
from catalog.transfer.venues import Venues
from tenants.scoping import current_scope
from tenants.writes import in_turn
from tenants.writes.bulk import BulkWrites, bulk_writes
from unpli.core.bulk import chunks
from unpli.core.tables import CellError, Report, Row, limits, write_csv
from unpli.core.tables.importing import ImportOptions, all_or_nothing
from unpli.core.tables.style import Style

ROWS_A_BATCH = 1000


def import_file(
    resource: str, file: limits.Source, options: ImportOptions, filename: str = ""
) -> Report:
    """Into the tenant and the domain in scope. Raises `FileRefused`.

    `filename` names a track that has no name, and may give the year of dates that have none.
    """
    layout, data = LAYOUTS[resource], limits.read_bytes(file)

    def read() -> tuple[Report, list[MatchedRow]]:
        table = read_rows(layout, data, options.overrides, filename)
        match(layout, entries := distinct_rows(table))
        return table.report, entries

    # Reading and matching hold no lock, and are done again if someone has written meanwhile.
    readings = {current_stamp(): read()}
    if options.dry_run:
        return _take(layout, *readings.popitem()[1], options)

    def write() -> Report:
        stamp = current_stamp()
        report, entries = readings.pop(stamp) if stamp in readings else read()
        with all_or_nothing(report, options):
            _take(layout, report, entries, options)
        return report

    scope = current_scope()
    return in_turn(scope.tenant_id, scope.domain_id, write, is_long=True)


def _take(
    layout: Layout, report: Report, entries: list[MatchedRow], options: ImportOptions
) -> Report:
    importer, done, unmade = _Importer(layout, report), 0, BulkWrites()
    for chunk in chunks(entries, ROWS_A_BATCH):
        with nullcontext(unmade) if options.dry_run else bulk_writes() as writes:
            importer.take(chunk, writes)
        options.progress(done := done + len(chunk), len(entries))
    return report


class _Importer:
    def __init__(self, layout: Layout, report: Report) -> None:
        self.layout, self.report = layout, report
        self.venues: dict[int | None, Venues] = {}

    def take(self, entries: list[MatchedRow], writes: BulkWrites) -> None:
        records = stored_records(self.layout, [entry.pk for entry in entries if entry.pk])
        stored = {pk: cells_of(self.layout, record) for pk, record in records.items()}
        changes = {entry: _changes(entry.row, stored.get(entry.pk or 0, {})) for entry in entries}
        exported = [each for each in entries if each.pk and changes[each] and REFERENCE in each.row]
        echoes = self._echoes([stored[entry.pk or 0] for entry in exported])
        for entry in entries:
            old = stored.get(entry.pk or 0, {})
            if echo := echoes.get(old.get(REFERENCE)):
                changes[entry] = _changes(changes[entry], echo)
            self._save(entry, records.get(entry.pk or 0), old, changes[entry], writes)

    def _echoes(self, stored: list[Cells]) -> dict[str | None, Cells]:
        """What an export of these records reads back as, by reference.

        Reading tidies: the site `example.org` comes back with `https://`. That is not an edit.
        """
        if not stored:
            return {}
        rows = [self.layout.exported, *(written(self.layout, cells) for cells in stored)]
        return {row[REFERENCE]: row for row in read_rows(self.layout, write_csv(rows), {})}

    def _save(
        self,
        entry: MatchedRow,
        record: RecordDict | None,
        old: Cells,
        changes: Cells,
        writes: BulkWrites,
    ) -> None:
        if not (record or changes.get("name") or changes.get("name_en")):
            entry.row.skip("name", _("A value is required."))
            return
        is_new = record is None or (self.layout.extension and not extension_of(self.layout, record))
        if self.layout.name == "events":
            changes = changes | _event_defaults(entry.row, old)
        before = writes.count
        if changes or is_new:
            RecordWriter(self.layout, writes, entry.row, record, old, changes).save(self.venues)
        if is_new:
            self.report.created += entry.rows
        elif writes.count > before:
            self.report.updated += entry.rows
        else:
            self.report.unchanged += entry.rows


def _event_defaults(row: Row, old: Cells) -> Cells:
    """What an event gets beyond its row's cells."""
    if old:
        was_held = old["status"] == Status.DRAFT and not old.get("start_date")
        if (
            was_held
            and row.get("start_date")
            and "status" not in row
            and DOUBTFUL not in row.unreadable
        ):
            row.warn("start_date", _("The draft has a date now, and is published."))
            return {"status": Status.PUBLISHED}
        return {}
    found: Cells = {}
    if REFERENCE not in row and "event_type" not in row:
        for category in reversed(row.get("categories", ())):
            with suppress(CellError):
                found["event_type"] = event_type(category, Style())
    if DOUBTFUL in row.unreadable and row.get("status") not in (Status.DRAFT, Status.ARCHIVED):
        cause = next(
            (n for n in ("start_date", "end_date", "repeat") if n in row.unreadable), "start_date"
        )
        row.add_to_warning(cause, _("The event is kept as a draft until its dates are clear."))
        found["status"] = Status.DRAFT
    return found


def _changes(cells: Cells, stored: Cells) -> Cells:
    return {
        name: value
        for name, value in cells.items()
        if name != REFERENCE and not is_same(value, stored.get(name))
    }
