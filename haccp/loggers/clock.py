"""When each of a logger's rows was taken: its date and time, and the zone of its clock."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from django.utils.timezone import localdate
from django.utils.translation import gettext as _

from unpli.core.tables import CellError, Row, Table, dates
from unpli.core.tables.date_order import Evidence, Order, numbers_in
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Style
from unpli.core.tables.zones import zone_named_in
from unpli.core.text import fold

NOON = time(12)

_NAMES_A_ZONE = re.compile(r"time ?zone|fuso orario|zeitzone|(utc|gmt) ?offset|^(utc|gmt)")
_OFFSET = re.compile(r"(utc|gmt) ?[+−-] ?\d", re.IGNORECASE)
_TIME_FIRST = re.compile(r"(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (?:- )?(.{6,})", re.IGNORECASE)
_UNIX_TIME = re.compile(r"(1\d{9})(?:\d{3}|\.\d+)?")


def stamp(table: Table, local: tzinfo, month_first: bool | None) -> Iterator[tuple[Row, datetime]]:
    """Each row with its moment in UTC. Those with none are reported, and left out.

    If the clock was found to ignore summer time, each row gets its `clock_offset` in minutes.
    """
    field = "date" if "date" in table.headings else "time"
    for row in table:
        if time_first := _TIME_FIRST.fullmatch(row.get(field, "")):
            row[field] = time_first.expand(r"\2 \1")
    written = dict(_as_written(table, field, _date_style(table, field, month_first)))
    has_clock = any(isinstance(moment, datetime) for moment in written.values())
    if written and not has_clock:
        message = _("The file gives no time of day, so each reading was taken to be at noon.")
        table.report.warn(None, table.headings[field], message)
    moments = [
        # Where other rows have a time, a spreadsheet has dropped this one's midnight.
        each
        if isinstance(each, datetime)
        else datetime.combine(each, time() if has_clock else NOON)
        for each in written.values()
    ]
    rows = [table.rows[index] for index in written]
    if (zone := _declared_zone(table)) is None:
        zone = _steady_zone(table, moments, local)
        if isinstance(zone, timezone):
            for row in rows:
                row["clock_offset"] = zone.utcoffset(None) // timedelta(minutes=1)
    return zip(rows, _in_utc(moments, zone), strict=True)


def _as_written(table: Table, field: str, style: Style) -> Iterator[tuple[int, date | datetime]]:
    for index, row in enumerate(table):
        try:
            yield index, _moment(row, field, style)
        except _Unreadable as error:
            row.skip(*error.args)


class _Unreadable(Exception):
    """Its arguments are the field and the message."""


def _moment(row: Row, field: str, style: Style) -> date | datetime:
    if field not in row:
        raise _Unreadable(field, _("A value is required."))
    if unix := _UNIX_TIME.fullmatch(row[field]):
        return datetime.fromtimestamp(int(unix[1]), UTC)
    try:
        moment = dates.moment(row[field], style)
    except CellError as error:
        raise _Unreadable(field, str(error)) from None
    has_clock = isinstance(moment, datetime) and moment.time() != time()
    if field == "time" or "time" not in row.table.headings or has_clock:
        return moment
    if "time" not in row:
        raise _Unreadable("time", _("A value is required."))
    try:
        return dates.at(moment, dates.time_of_day(row["time"], style))
    except CellError as error:
        # The time may carry an offset, or repeat the date.
        for text in (f"{moment:%Y-%m-%d} {row['time']}", row["time"]):
            with suppress(CellError):
                if isinstance(whole := dates.moment(text, style), datetime):
                    return whole
        raise _Unreadable("time", str(error)) from None


def _date_style(table: Table, field: str, month_first: bool | None) -> Style:
    """The style of the column of dates, with a warning where their order may surprise."""
    heading, cells = table.headings[field], [row.get(field, "") for row in table]
    given = None if month_first is None else Order.MONTH_FIRST if month_first else Order.DAY_FIRST
    style = Style(cells, heading, preamble=table.preamble, is_log=True, date_order=given)
    if not any(map(numbers_in, cells)):
        return style
    is_open = style.dates.evidence in (Evidence.NONE, Evidence.CELLS) and not style.month_first
    if is_open and _is_recent_only_year_first(cells):
        style = Style(cells, heading, date_order=Order.YEAR_FIRST)
    if style.dates.order is Order.MONTH_FIRST:
        table.report.warn(None, heading, _("Dates were read month first."))
    elif style.dates.order is Order.YEAR_FIRST:
        table.report.warn(None, heading, _("Dates were read year first."))
    elif style.dates.evidence is Evidence.NONE and _looks_american(table):
        written = filter(None, map(numbers_in, cells))
        if any(int(first) != int(second) for first, second, _year in written):
            message = _("Dates were read day first. If they are not, send monthFirst=true.")
            table.report.warn(None, heading, message)
    return style


def _is_recent_only_year_first(cells: list[str]) -> bool:
    """A log of one day, `26.08.14`, is more likely from this year than from 2014."""
    (numbers, *others), today = set(filter(None, map(numbers_in, cells))), localdate()
    usual, other = Order.DAY_FIRST.read(numbers), Order.YEAR_FIRST.read(numbers)
    is_recent = other and not others and len(numbers[2]) == 2 and 0 <= (today - other).days <= 366
    return bool(is_recent and usual and not -1 <= (today - usual).days <= 3 * 366)


def _looks_american(table: Table) -> bool:
    cells = (row.get(field, "") for row in table.rows[:5] for field in ("date", "time"))
    return any(re.search(r"\d ?[ap]\.?m\b", cell, re.IGNORECASE) for cell in cells)


def _declared_zone(table: Table) -> tzinfo | None:
    headings = [table.headings[field] for field in ("date", "time") if field in table.headings]
    lines = [line for line in table.preamble if _NAMES_A_ZONE.search(fold(line))]
    zone = next(filter(None, map(zone_named_in, (*headings, *lines))), None)
    for text in () if zone else filter(_OFFSET.search, (*headings, *lines)):
        message = _("%s is no time zone, so times were read as local.")
        table.report.warn(None, None, message % quoted(text))
    return zone


def _steady_zone(table: Table, moments: Sequence[datetime], local: tzinfo) -> tzinfo:
    """Local time, unless the logger shows an hour that the clocks skipped: then it ignores them."""
    naive = [moment for moment in moments if moment.tzinfo is None]
    if not any(_offset(each, local, 0) < _offset(each, local, 1) for each in naive):
        return local
    zone = timezone(_offset(min(naive), local, 0))
    message = _("The logger's clock did not move to summer time, so it was read as %s.")
    table.report.warn(None, None, message % zone)
    return zone


def _in_utc(moments: Sequence[datetime], zone: tzinfo) -> Iterator[datetime]:
    """When the clocks go back, the rows of the repeated hour come twice, and in order."""
    is_backwards = len(moments) > 1 and _naive(moments[0]) > _naive(moments[-1])
    previous, second_pass = None, False
    for moment in moments:
        if moment.tzinfo is None:
            repeats = _offset(moment, zone, 0) > _offset(moment, zone, 1)
            if repeats and previous and previous.date() == moment.date():
                second_pass |= moment >= previous if is_backwards else moment <= previous
            else:
                second_pass = False
            previous = moment if repeats else None
            moment = moment.replace(tzinfo=zone, fold=repeats and second_pass != is_backwards)
        yield moment.astimezone(UTC)


def _offset(moment: datetime, zone: tzinfo, fold: int) -> timedelta:
    return zone.utcoffset(moment.replace(fold=fold)) or timedelta()


def _naive(moment: datetime) -> datetime:
    return moment.replace(tzinfo=None)
