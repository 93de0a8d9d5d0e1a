"""Parsers of latitudes, longitudes and points."""

import re

from django.utils.translation import gettext as _

from unpli.core.geo import Point
from unpli.core.tables import cells
from unpli.core.tables.reader import Row
from unpli.core.tables.report import CellError, quoted
from unpli.core.tables.style import Style

_SEXAGESIMAL = re.compile(
    r"([nsewo]?) ?(-?\d{1,3}(?:[.,]\d+)?) ?[°º]? ?"
    r"(?:(?<=[°º ])([0-5]?\d(?:[.,]\d+)?) ?['’′] ?(?:([0-5]?\d(?:[.,]\d+)?) ?(?:[\"”″]|'')?)?)?"
    r" ?([nsewo]?)"
)
_DEGREES = r"(-?\d{1,9}(?:\.\d+)?)"
_LONGITUDE_FIRST = re.compile(
    rf'(?:point ?z? ?\(|"coordinates": ?\[) ?{_DEGREES}[ ,]+{_DEGREES}', re.IGNORECASE
)


def latitude(cell: str, style: Style) -> float:
    return _degrees(cell, style, 90)


def longitude(cell: str, style: Style) -> float:
    return _degrees(cell, style, 180)


def point(cell: str, style: Style) -> Point:
    """`45.67, 9.24` with the latitude first, or a WKT or GeoJSON point."""
    if match := _LONGITUDE_FIRST.search(cell):
        return Point(latitude(match[2], style), longitude(match[1], style))
    plain = " ".join(cell.strip("()[] ").split())
    for separator in (";", ", ", ",", " "):
        if len(parts := plain.split(separator)) == 2 and plain.count(".") + plain.count(",") != 1:
            return Point(latitude(parts[0].strip(), style), longitude(parts[1].strip(), style))
    raise CellError(_("%s is not a latitude and a longitude.") % quoted(cell))


def position(row: Row, lat: str, lon: str, both: str = "") -> Point | None:
    """The point that a row's fields give. `0,0` is none; exchanged axes are put right."""
    found = row.get(both)
    if lat in row and lon in row:
        found = Point(row[lat], row[lon])
    elif found is None and (row.get(lat) or row.get(lon)):
        present, absent = (lat, lon) if lat in row else (lon, lat)
        if absent not in row.unreadable:
            row.warn(present, _("The other coordinate is missing, so the point is left out."))
    if found is None or found == (0, 0):
        return None
    if in_italy(exchanged := Point(found.lon, found.lat)):
        row.warn(
            lat if lat in row else both,
            _("Latitude and longitude seem exchanged, and were read the other way round."),
        )
        return exchanged
    return found


def in_italy(place: Point) -> bool:
    return 35 <= place.lat <= 47.2 and 6.5 <= place.lon <= 18.6


def _degrees(cell: str, style: Style, limit: int) -> float:
    if match := _SEXAGESIMAL.fullmatch(" ".join(cell.lower().split())):
        degrees, minutes, seconds = (float((match[i] or "0").replace(",", ".")) for i in (2, 3, 4))
        value = abs(degrees) + minutes / 60 + seconds / 3600
        if match[2].startswith("-") or (match[1] or match[5]) in ("s", "w", "o"):
            value = -value
    else:
        value = cells.measure(cell, style)
    if abs(value) > limit:
        raise CellError(
            _("%s is not in degrees: projected coordinates must be converted to WGS 84.")
            % quoted(cell)
        )
    return value
