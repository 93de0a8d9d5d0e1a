"""Finding the columns of a logger's file, whoever made it."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import islice

from django.utils.translation import gettext as _

from haccp.loggers.rounds import read_rounds, rounds_in
from unpli.core.tables import Column, FileRefused, Report, Table, read_table, synonyms
from unpli.core.tables.grids import Grid, Line, read_grids
from unpli.core.tables.header import HeaderNotFound
from unpli.core.tables.limits import MAX_PREAMBLE_ROWS
from unpli.core.tables.style import Style
from unpli.core.text import fold

MAX_HEADER_LINES = 8

# A heading with one of these holds something else: humidity, a limit, a statistic, an alarm.
_NOT_MEASURED = (
    r"^(?!.*(%|\b(rh|ur|hr|dew|dp|td|min|max|set|sp|mkt|units?|unita|id|zone)\b|umid|humid|feucht"
    r"|rugiada|taupunkt|dewp|minim|maxim|massim|setp|limit|soglia|alarm|allarm|alert|threshold"
    r"|target|impostat|kinetic|batt|volt|number|numero|seria|\bnom[ei]\b|\bname\b|interval))"
)
# "oF" may be typed for "°F", but "End of file" is no temperature.
_THERMAL = (
    r".*((?<![a-z])temp(?!o\b)|(°|\bo(?!f [a-z])|deg) ?[cf]\b|temperat|celsius|fahrenheit|gradi)"
)
_PROBE = (
    r".*\b(sonda|probe|sensore?|channel|canale|kanal|ch|pb|t|frigo\w*|cella|freezer|congelatore"
    r"|pozzetto|fridge|readings?|value|valore|lettura|misura|messwert|wert)[ _]?\d*\b"
)


def _as_written(cell: str, style: Style) -> str:
    """How a cell reads depends on the other columns and on the preamble, so it is parsed later."""
    return cell


COLUMNS = [
    Column(
        "date",
        synonyms(
            "data e ora, data, date time, data ora, timestamp, date and time, recorded at, giorno,"
            "datum, datum uhrzeit, datum zeit, zeitstempel, fecha, date heure, horodatage"
        ),
        _as_written,
        pattern=r"^(date|data|datum|time ?stamp)\b(?!.*(format|logger|:$))|^(yyyy|dd|mm|gg)[-/.]"
        r"|^(log|sample|record|reading|measurement|local|unix)\w* (date|timestamp)",
    ),
    Column(
        "time",
        synonyms("ora, orario, ore, uhrzeit, zeit, hora, heure, tempo"),
        _as_written,
        pattern=r"^(time|ora|orario)\b(?! ?(zone|format|legale|above|below|in |out))|^hh[:.]mm"
        r"|^(log|sample|record|reading|measurement|local|logger)\w* time",
    ),
    Column(
        "temperature",
        synonyms("temperatura, temp, temperatur, temperatura rilevata"),
        _as_written,
        pattern=_NOT_MEASURED + _THERMAL,
    ),
    # A heading that may be a temperature, used when none clearly is.
    Column("probe", parse=_as_written, pattern=_NOT_MEASURED + _PROBE),
    Column("unit", synonyms("unità, unità di misura, units, um, einheit")),
    Column(
        "point", synonyms("punto, punto di conservazione, apparecchio, attrezzatura, equipment")
    ),
    Column("notes", synonyms("note, annotazioni, osservazioni, comments"), max_length=2000),
]
_NEEDED = [("date", "time"), ("temperature", "probe")]
_DEGREES = re.compile(r"[(\[]?(([°º˚]|deg) ?[cf]|[℃℉])[)\]]?", re.IGNORECASE)
_DATED = re.compile(r"\d{1,4}[/.-]\d\d?[/.-]\d{1,4}\b|\d\d?[ -][a-zA-Z]{3,9}[ -]\d\d")


def read(data: bytes, overrides: Mapping[str, str | None], point_name: str) -> Table:
    """The file's rows, with the temperature in the field `temperature`."""
    try:
        table = _read(data, overrides)
    except HeaderNotFound as refusal:
        if by_round := _by_round(data, overrides, point_name, refusal):
            return by_round
        own = _named_after(point_name, refusal.columns)
        if own is None or overrides:
            raise
        table = _read(data, {own: "temperature"})
    if by_round := _by_round(data, overrides, point_name, table.report):
        return by_round
    if not {"temperature", "probe"} & set(overrides.values()):
        own = _named_after(point_name, table.report.columns)
        own = own or _marked_in_degrees(table, overrides)
        if own and own not in overrides and table.report.columns[own] != "temperature":
            table = _read(data, {**overrides, own: "temperature"})
        elif not own:
            _warn_of_other_probes(table, overrides)
    _settle_on_one_column(table, prefer_probe="probe" in overrides.values())
    return table


def _by_round(
    data: bytes, overrides: Mapping[str, str | None], point_name: str, seen: Report | HeaderNotFound
) -> Table | None:
    measured = {
        heading: cells
        for heading, cells in seen.samples.items()
        if heading not in overrides and re.search(_NOT_MEASURED, fold(heading))
    }
    rounds = rounds_in(measured, point_name)
    has_time = any(field == "time" and name not in rounds for name, field in seen.columns.items())
    if len(rounds) < 2 or has_time or {"temperature", "probe"} & set(overrides.values()):
        return None
    table = read_rounds(rounds, lambda own: _read(data, {**overrides, **own}))
    _settle_on_one_column(table, prefer_probe=False)
    return table


def _read(data: bytes, overrides: Mapping[str, str | None]) -> Table:
    attempt = partial(read_table, columns=COLUMNS, overrides=overrides, one_of=_NEEDED)
    try:
        return _fullest(attempt(data), data, attempt)
    except HeaderNotFound:
        for grid in _with_stacked_header(data):
            try:
                return attempt(grid)
            except HeaderNotFound:
                continue
        raise


def _fullest(table: Table, data: bytes, attempt: Callable[[Grid], Table]) -> Table:
    """A short table of markers or alarms may stand above the readings, with a header as good."""
    if 2 * _count_readings(table) >= len(table):
        return table
    tables = [table]
    for grid in read_grids(data, Report()):
        with suppress(FileRefused):
            below = attempt(Grid(partial(_lines_from, grid, table.rows[0].line)))
            below.preamble[:0] = table.preamble
            tables.append(below)
    return max(tables, key=_count_readings)


def _count_readings(table: Table) -> int:
    return sum(
        all(any(re.search(r"\d", row.get(field, "")) for field in need) for need in _NEEDED)
        for row in table
    )


def _marked_in_degrees(table: Table, overrides: Mapping[str, str | None]) -> str | None:
    """The one measured column that a row of units gives in degrees, whatever its heading."""
    marked = [
        heading
        for heading, cells in table.report.samples.items()
        if any(map(_DEGREES.fullmatch, cells[:2]))
        and re.search(r"\d", cells[-1])
        and re.search(_NOT_MEASURED, fold(heading))
        and heading not in overrides
    ]
    return marked[0] if len(marked) == 1 else None


def _with_stacked_header(data: bytes) -> Iterator[Grid]:
    """Some makers spread the header over several lines: join those above the first dated row."""
    for grid in read_grids(data, Report()):
        above: list[Line] = []
        for number, cells in islice(grid.lines(), MAX_PREAMBLE_ROWS):
            if len(above) > 1 and len(cells) > 1 and any(map(_DATED.match, cells)):
                stack = [line for _number, line in above[-MAX_HEADER_LINES:]]
                headings = [
                    " ".join(filter(None, (line[i] for line in stack if i < len(line))))
                    for i in range(len(cells))
                ]
                yield Grid(partial(_from_line, grid, number, headings))
                break
            if any(cells):
                above.append((number, cells))


def _from_line(grid: Grid, first: int, headings: list[str]) -> Iterator[Line]:
    yield first - 1, list(headings)
    yield from _lines_from(grid, first)


def _lines_from(grid: Grid, first: int) -> Iterator[Line]:
    return (line for line in grid.lines() if line[0] >= first)


def _named_after(point_name: str, columns: Mapping[str, str | None]) -> str | None:
    """A sheet with a column for each fridge has this point's under its name."""
    name = re.escape(fold(point_name))
    pattern = rf"(temp\w*\.? |t )?{name}( ?[(\[]?[°o]? ?[cf][)\]]?)?"
    return next((heading for heading in columns if re.fullmatch(pattern, fold(heading))), None)


def _warn_of_other_probes(table: Table, overrides: Mapping[str, str | None]) -> None:
    field = "temperature" if "temperature" in table.headings else "probe"
    pattern = next(column.pattern for column in COLUMNS if column.field == field)
    others = [
        heading
        for heading, used in table.report.columns.items()
        if not used and heading not in overrides and re.search(pattern, fold(heading))
    ]
    if others:
        message = _("Only this column was read. To read “%s” instead, map it to “temperature”.")
        table.report.warn(None, table.headings[field], message % "”, “".join(others))


def _settle_on_one_column(table: Table, prefer_probe: bool) -> None:
    if (probe := table.headings.pop("probe", None)) is None:
        return
    if "temperature" in table.headings and not prefer_probe:
        table.report.columns[probe] = None
        return
    if unused := table.headings.get("temperature"):
        table.report.columns[unused] = None
    table.headings["temperature"], table.report.columns[probe] = probe, "temperature"
    for row in table:
        row["temperature"] = row.pop("probe", "")
