"""Any file as a table whose rows hold the same cells that a stored record has."""

import re
from collections.abc import Mapping

import lxml.html
from django.utils.translation import gettext as _

from catalog.models.fields import MAX_ITEMS
from catalog.transfer.layouts import READ_ONLY, REFERENCE, Layout
from catalog.transfer.reading import calendars, maps
from catalog.transfer.reading.addresses import read_place
from catalog.transfer.reading.headings import filler_of
from catalog.transfer.reading.parsers import Verbatim
from catalog.transfer.reading.timing import Timing
from unpli.core.tables import Report, Row, Table, read_table
from unpli.core.tables.encoding import tidy
from unpli.core.tables.grids import Grid

_NAMES = ("name", "name_en", "company_name")
_PROSE = ("description", "description_en", "abstract", "abstract_en")
_HTML = re.compile(r"</(p|a|b|i|u|div|span|strong|em|li|h\d|html-blob)>|<br ?/?>", re.IGNORECASE)
_HTML_BREAK = re.compile(r"<br ?/?>|</(p|div|li|h\d)>", re.IGNORECASE)


def read_rows(
    layout: Layout, data: bytes, overrides: Mapping[str, str | None], filename: str = ""
) -> Table:
    """Raises `FileRefused`. A row of an export has `None` in each cell that it leaves empty."""
    report = Report()
    source: bytes | Grid
    is_calendar = calendars.is_calendar(data)
    if is_calendar:
        source, fields = calendars.read_calendar(layout, data, report)
    else:
        source, fields = maps.read_map(layout, data, filename, report) or (data, {})
    table = read_table(
        source,
        layout.columns,
        overrides={**fields, **overrides},
        one_of=[[name for name in _NAMES if name in layout.exported]],
        filler=filler_of(layout.name),
        report=report,
    )
    timing = Timing(table, filename, is_calendar) if layout.is_scheduled else None
    carried = table.headings.keys() - READ_ONLY - {"start_time", "end_time"}
    for row in table:
        read_place(row)
        _gather(row)
        if timing:
            timing.read(row)
        if REFERENCE in row:
            row.update({n: None for n in carried if n not in row and n not in row.unreadable})
        else:
            _read_texts(row)
    table.rows = [row for row in table if _has_name(row)]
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
        if _HTML.search(row.get(name, "")) and (text := _without_markup(row.pop(name))):
            row[name] = text


def _without_markup(html: str) -> str:
    """Calendars and portals give descriptions in HTML, and ours are plain text."""
    body = lxml.html.fragment_fromstring(_HTML_BREAK.sub("\\g<0>\n", html), create_parent=True)
    for hidden in body.xpath("//script | //style"):
        hidden.drop_tree()
    for link in body.iter("a"):
        if (target := link.get("href", "")).startswith(
            "http"
        ) and target not in link.text_content():
            link.tail = f" ({target}){link.tail or ''}"
    return re.sub(r"\s*\n\s*", "\n", tidy(body.text_content())).strip()


def _has_name(row: Row) -> bool:
    """A row of an export may do without: its record has one."""
    if not (has_name := bool(row.get("name") or row.get("name_en") or REFERENCE in row)):
        row.skip("name", _("A value is required."))
    return has_name
