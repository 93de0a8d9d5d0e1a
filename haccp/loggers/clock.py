"""When each of a logger's rows was taken: the order of its dates, and the zone of its clock."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from itertools import pairwise
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django.utils.translation import gettext as _

from unpli.core.tables import CellError, Row, Table, dates
from unpli.core.tables.style import Style
from unpli.core.text import fold

NOON = time(12)

_NAMES_A_ZONE = re.compile(r"time ?zone|fuso orario|zeitzone|(utc|gmt) ?offset|^(utc|gmt)")
_OFFSET = re.compile(r"(?:utc|gmt|zone|offset|orario)\W{0,3}?([+-]) ?(\d\d?)(?:[:.]?(\d\d))?\b")
_OFFSETS = {"utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3} | {
    f"{area}{season}t": hours + (season == "d")
    for area, hours in zip("ecmp", (-5, -6, -7, -8), strict=True)
    for season in "sd"
}
_DECLARED_ORDER = re.compile(r"\b(?:(mm?)[/.-](?:dd?|gg?)|(?:dd?|gg?)[/.-]mm?)[/.-](?:yy|aa)")
_UNIX_TIME = re.compile(r"(1\d{9})(?:\d{3}|\.\d+)?")
_DAY_OR_MONTH = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-]\d\d")


def stamp(table: Table, local: tzinfo, month_first: bool | None) -> Iterator[tuple[Row, datetime]]:
    """Each row with its moment in UTC. Those with none are reported, and left out."""
    field = "date" if "date" in table.headings else "time"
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
    zone = _declared_zone(table) or _steady_zone(table, moments, local)
    rows = (table.rows[index] for index in written)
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
    """Day first, unless the caller, the dates, the file's words or its rhythm say otherwise."""
    heading, cells = table.headings[field], [row.get(field, "") for row in table]
    style = Style(cells, heading)
    pairs = [(int(m[1]), int(m[2])) for cell in cells if (m := _DAY_OR_MONTH.match(cell))]
    if month_first is None and pairs and max(map(max, pairs)) <= 12:
        if declared := _DECLARED_ORDER.search(fold(" ".join([heading, *table.preamble]))):
            month_first = bool(declared[1])
        elif _advances_daily(pairs):
            month_first = True
        elif _looks_american(table) and any(first != second for first, second in pairs):
            message = _("Dates were read day first. If they are not, send monthFirst=true.")
            table.report.warn(None, heading, message)
    if month_first is not None:
        style.month_first = month_first
    if pairs and style.month_first:
        table.report.warn(None, heading, _("Dates were read month first."))
    return style


def _advances_daily(pairs: Sequence[tuple[int, int]]) -> bool:
    """A logger that records all day long does not jump a month at each midnight."""
    changes = [(one, other) for one, other in pairwise(pairs) if one != other]
    is_dense = len(pairs) > 2 * len(changes) + 1
    steps = {(one[0] == other[0], abs(one[1] - other[1])) for one, other in changes}
    return is_dense and steps == {(True, 1)}


def _looks_american(table: Table) -> bool:
    cells = (row.get(field, "") for row in table.rows[:5] for field in ("date", "time"))
    return any(re.search(r"\d ?[ap]\.?m\b", cell, re.IGNORECASE) for cell in cells)


def _declared_zone(table: Table) -> tzinfo | None:
    headings = [table.headings[field] for field in ("date", "time") if field in table.headings]
    lines = [line for line in table.preamble if _NAMES_A_ZONE.search(fold(line))]
    for text in (*headings, *lines):
        plain = fold(text).replace("−", "-")
        if name := re.search(r"\b[A-Z][a-z]+/[A-Z][A-Za-z_]+\b", text):
            with suppress(ZoneInfoNotFoundError, ValueError):
                return ZoneInfo(name[0])
        # Windows names a zone by its winter offset and its cities.
        if re.search(r"\b(rom[ae]?|berlino?|cet ?/ ?cest)\b", plain):
            return ZoneInfo("Europe/Rome")
        if (offset := _OFFSET.search(plain)) and int(offset[2]) <= 14:
            size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
            return timezone(-size if offset[1] == "-" else size)
        if word := next((w for w in re.findall(r"[a-z]+", plain) if w in _OFFSETS), None):
            return timezone(timedelta(hours=_OFFSETS[word]))
    return None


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
