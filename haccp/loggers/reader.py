"""A logger's file as temperatures in °C, each with its moment."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, tzinfo

from django.utils.translation import gettext as _

from haccp.loggers import clock, layout
from haccp.rules.temperatures import PLAUSIBLE, Range
from unpli.core.tables import CellError, FileRefused, Report, Row, Table, cells
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Style
from unpli.core.text import fold

_UNIT = re.compile(r"(?:°|\bdeg(?:rees?)?\.?|\bgradi) ?([cf])\b|(c)elsius|(f)ahrenheit")
# A letter alone is a unit only in some places: "Cella F" is a name.
_UNIT_LETTER = re.compile(
    r"(?:^|\d ?|[(\[]|(?:temp(?:eratur[ae]?)?|unit[as]?)[\W_]*)[?*\ufffd]?([cf])(?![a-z\d])"
)
_NAMES_THE_UNIT = re.compile(r"\b(unit[as]?|einheit|scale|scala)\b")
_UNIT_SUFFIX = re.compile(r"(?<=\d) ?(deg(rees?)?\.? ?[cf]?|gradi|celsius|fahrenheit)$", re.I)


@dataclass(frozen=True)
class Hints:
    """The point that the file is for, and what the person says where the file does not."""

    point_name: str = ""
    overrides: Mapping[str, str | None] = field(default_factory=dict)
    unit: str | None = None
    month_first: bool | None = None
    limits: Range = field(default_factory=Range)


@dataclass(frozen=True, slots=True)
class Measurement:
    row: Row
    recorded_at: datetime
    temperature: float


def read_logger(data: bytes, local: tzinfo, hints: Hints) -> tuple[list[Measurement], Report]:
    """Raises `FileRefused`. The report already counts the rows that are no measurement."""
    table = layout.read(data, hints.overrides, hints.point_name)
    unit = hints.unit or _declared_unit(table)
    table.rows = list(_rows_of_point(table, hints.point_name))
    measurements = []
    for row, moment in clock.stamp(table, local, hints.month_first):
        try:
            measurements.append(Measurement(row, moment, _celsius(row, unit)))
        except CellError as error:
            row.skip("temperature", str(error))
    _sum_up_footer(table.report, measurements)
    if unit == "f":
        message = _("Temperatures were converted from Fahrenheit.")
        table.report.warn(None, table.headings["temperature"], message)
    elif unit is None and _fit_only_as_fahrenheit(measurements, hints.limits):
        message = _("The file names no unit, and was read as °C. If it is in °F, send unit=F.")
        table.report.warn(None, table.headings["temperature"], message)
    return measurements, table.report


def _sum_up_footer(report: Report, measurements: list[Measurement]) -> None:
    """A certificate or a signature under the readings gets one warning, not one a line."""
    if not measurements:
        return
    last = max(each.row.line for each in measurements)
    footer = {each for each in report.warnings if not each.column and (each.line or 0) > last}
    if len(footer) > 1:
        report.warnings[:] = [each for each in report.warnings if each not in footer]
        message = _("The %d lines of text after the last reading are left out.") % len(footer)
        report.warn(min(each.line or 0 for each in footer), None, message)


def _fit_only_as_fahrenheit(measurements: list[Measurement], limits: Range) -> bool:
    values = [each.temperature for each in measurements]
    fitting = sum(value not in limits and _from_fahrenheit(value) in limits for value in values)
    return fitting > len(values) / 2


def _from_fahrenheit(value: float) -> float:
    return (value - 32) / 1.8


def _unit_in(text: str) -> str | None:
    plain = fold(re.sub("[º˚]", "°", text))
    match = _UNIT.search(plain) or _UNIT_LETTER.search(plain)
    return match and next(filter(None, match.groups()))


def _declared_unit(table: Table) -> str | None:
    """From the heading, a line of units under it, or the preamble."""
    under = [row.get("temperature", "") for row in table.rows[:2] if not _has_figures(row)]
    stated = [line for line in table.preamble if _NAMES_THE_UNIT.search(fold(line))]
    texts = (table.headings["temperature"], *under, *stated)
    if unit := next(filter(None, map(_unit_in, texts)), None):
        return unit
    mentioned = set(re.findall(r"\d ?° ?([cf])\b", fold(" ".join(table.preamble))))
    return mentioned.pop() if len(mentioned) == 1 else None


def _has_figures(row: Row) -> bool:
    """False for a line of units, a title or a footer, which is no row at all."""
    return any(re.search(r"\d", row.get(name, "")) for name in ("date", "time", "temperature"))


def _rows_of_point(table: Table, point_name: str) -> Iterator[Row]:
    """A sheet that names several points on its rows gives only this one's."""
    names = {fold(row["point"]): row["point"] for row in table if "point" in row}
    if len(names) > 1 and fold(point_name) not in names:
        raise FileRefused(
            _("The file holds several points (%(found)s), and none is called “%(name)s”.")
            % {"found": ", ".join(list(names.values())[:10]), "name": point_name}
        )
    for row in filter(_has_figures, table):
        if len(names) <= 1 or fold(row.get("point", "")) == fold(point_name):
            yield row
        else:
            row.skip("point", _("The row is about another point."))


def _celsius(row: Row, unit: str | None) -> float:
    if not (cell := row.get("temperature")):
        raise CellError(_("The row has no temperature."))
    if cell.endswith("%") or ("unit" in row and not _unit_in(row["unit"])):
        raise CellError(_("%s is not a temperature.") % quoted(f"{cell} {row.get('unit', '')}"))
    bare = _UNIT_SUFFIX.sub("", cell).replace("℃", "").replace("℉", "").replace("–", "-")
    value = cells.measure(cell if bare == cell else bare, Style())
    if (_unit_in(cell) or _unit_in(row.get("unit", "")) or unit) == "f":
        value = _from_fahrenheit(value)
    if value not in PLAUSIBLE:
        raise CellError(_("%s is not a temperature.") % quoted(cell))
    return round(value, 3)
