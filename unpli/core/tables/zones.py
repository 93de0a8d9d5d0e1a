"""UTC offsets and time zones, as files write them after a time or in a heading."""

import re
from contextlib import suppress
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from unpli.core.text import fold

MAX_OFFSET = timedelta(hours=14)

_HOURS = {"utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3} | {
    f"{area}{season}t": hours + (season == "d")
    for area, hours in zip("ecmp", (-5, -6, -7, -8), strict=True)
    for season in "sd"
}
_ABBREVIATION = "|".join(_HOURS)
_SIZE = r"\d\d?(?:[:.]?\d\d)?"
#: A regular expression for the lower-case text that `fixed_zone` reads.
OFFSET = rf"z|{_ABBREVIATION}|(?:utc|gmt) ?[+−-] ?{_SIZE}|[+−-]\d\d?(?::?\d\d)?"

_OFFSET_IN_TEXT = re.compile(rf"(?:utc|gmt|zone|offset|orario)\W{{0,3}}?([+−-] ?{_SIZE})\b")
_ABBREVIATION_IN_TEXT = re.compile(rf"(?<![a-z])({_ABBREVIATION})(?![a-z])")


def fixed_zone(text: str) -> timezone:
    """`z`, `cest`, `+02:00`, `gmt-4`. Raises `ValueError` for an offset that no place has."""
    offset = re.search(r"([+−-]) ?(\d\d?)[:.]?(\d\d)?$", text)
    if not offset:
        return timezone(timedelta(hours=0 if text == "z" else _HOURS[text]))
    minutes = int(offset[3] or 0)
    size = timedelta(hours=int(offset[2]), minutes=minutes)
    if minutes > 59 or size > MAX_OFFSET:
        raise ValueError(text)
    return timezone(size if offset[1] == "+" else -size)


def zone_named_in(text: str) -> tzinfo | None:
    """The zone that a heading or a line of text names, as in `Date Time, GMT+02:00`."""
    for name in re.findall(r"\b[A-Z][a-z]+(?:/[A-Z][A-Za-z_]+)+\b", text):
        with suppress(ZoneInfoNotFoundError, ValueError, OSError):
            return ZoneInfo(name)
    plain = fold(text)
    # Windows names a zone by its winter offset and its cities.
    if re.search(r"\b(rom[ae]?|berlino?|cet ?/ ?cest)\b", plain):
        return ZoneInfo("Europe/Rome")
    if found := _OFFSET_IN_TEXT.search(plain) or _ABBREVIATION_IN_TEXT.search(plain):
        with suppress(ValueError):
            return fixed_zone(found[1])
    return None
