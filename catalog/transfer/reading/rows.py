"""Any file as a table whose rows hold the same cells that a stored record has."""

import re
from collections.abc import Mapping
from contextlib import suppress

from django.utils.translation import gettext as _

from catalog.models.fields import MAX_ITEMS
from catalog.transfer.layouts import READ_ONLY, REFERENCE, Layout
from catalog.transfer.preview import preview
from catalog.transfer.reading import calendars, feeds, maps, statuses
from catalog.transfer.reading.addresses import read_place
from catalog.transfer.reading.contacts import restore_zeros
from catalog.transfer.reading.headings import filler_of
from catalog.transfer.reading.parsers import Verbatim, stars
from catalog.transfer.reading.timing import Timing
from unpli.core.markup import plain_text
from unpli.core.tables import CellError, Report, Row, Table, read_table
from unpli.core.tables.grids import Grid
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Style

_NAMES = ("name", "name_en", "company_name")
_PROSE = ("description", "description_en", "abstract", "abstract_en")
_STARS_IN_TEXT = re.compile(
    r"(.*?) ?(?:\ba )?(\b\w{1,7} ?(?:stell[ae]|stars?)|\d ?[*★]+|[*★]+) ?(?:s|sup\w*\.?|l|lusso)?",
    re.IGNORECASE,
)


def read_rows(
    layout: Layout, data: bytes, overrides: Mapping[str, str | None], filename: str = ""
) -> Table:
    """Raises `FileRefused`. A row of an export has `None` in each cell that it leaves empty."""
    report = Report()
    exact: tuple[bytes | Grid, Mapping[str, str | None]] | None
    source: bytes | Grid
    fields: Mapping[str, str | None]
    if calendars.is_calendar(data):
        source, fields = exact = calendars.read_calendar(layout, data, report)
    else:
        exact = feeds.read_feed(layout, data, report)
        source, fields = exact or maps.read_map(layout, data, filename, report) or (data, {})
    table = read_table(
        source,
        layout.columns,
        overrides={**fields, **overrides},
        one_of=[[name for name in _NAMES if name in layout.exported]],
        filler=filler_of(layout.name),
        report=report,
        names=_NAMES,
        exact=REFERENCE,
    )
    timing = Timing(table, filename, bool(exact)) if layout.is_scheduled else None
    carried = table.headings.keys() - READ_ONLY - {"start_time", "end_time"}
    for row in table:
        read_place(row)
        _gather(row)
        statuses.hold_if_unread(row)
        if timing:
            timing.read(row)
        if REFERENCE in row:
            row.update({n: None for n in carried if n not in row and n not in row.unreadable})
        else:
            _read_texts(row)
            _read_codes(layout, row)
            statuses.warn_of_notices(row, layout.name == "events")
    table.rows = [row for row in table if _has_name(row)]
    if layout.name == "events":
        table.report.preview = preview(table)
    return table


def _gather(row: Row) -> None:
    """Move what general columns hold to the cells that it belongs in."""
    for name, detail in row.pop("contacts", ()):
        row[name] = tuple(dict.fromkeys((*row.get(name, ()), detail)))
    if services := row.pop("service", None):
        listed = row.get("available_services", ())
        if not isinstance(listed, Verbatim):
            row["available_services"] = tuple(dict.fromkeys(listed + services))
    for name in ("tags", "tags_en", "categories", "categories_en"):
        if len(row.get(name, ())) > MAX_ITEMS:
            del row[name]
            row.unreadable += (name,)
            row.warn(name, _("Must be a list of up to %d items.") % MAX_ITEMS)


def _read_texts(row: Row) -> None:
    if "name" not in row and (name := row.get("company_name")):
        row["name"] = name
    for name in _PROSE:
        # Calendars and portals give descriptions in HTML, and ours are plain text.
        if "<" in row.get(name, "") and (text := plain_text(row.pop(name))):
            row[name] = text


def _read_codes(layout: Layout, row: Row) -> None:
    for name in ("vat_number", "fiscal_code"):
        if name in row and re.fullmatch(r"\d{7,10}", row[name]):
            row[name] = row[name].zfill(11)  # A spreadsheet took it for a number.
    restore_zeros(row)
    if "cin" in row:
        row.setdefault("alt_id", row["cin"])
    if layout.name == "accommodations" and "categories" in row:
        kinds = [_without_stars(row, each) for each in row.pop("categories")]
        if any(kinds):
            row["categories"] = tuple(dict.fromkeys(filter(None, kinds)))


def _without_stars(row: Row, category: str) -> str:
    """Registers mix stars with kinds: `Albergo 3 stelle`, `3 stelle`, `Affittacamere`."""
    if match := _STARS_IN_TEXT.fullmatch(category):
        with suppress(CellError):
            if row.setdefault("stars", number := stars(match[2], Style())) == number:
                if match.end(2) < len(category):
                    message = _("Of %s, only the kind and the number of stars are kept.")
                    row.warn("categories", message % quoted(category))
                return match[1]
    return category


def _has_name(row: Row) -> bool:
    """A row of an export may do without: its record has one."""
    if not (has_name := bool(row.get("name") or row.get("name_en") or REFERENCE in row)):
        row.skip("name", _("A value is required."))
    return has_name
