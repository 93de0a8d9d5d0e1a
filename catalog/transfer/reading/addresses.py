"""A row's place, from the many ways that files spell one."""

import re

from django.utils.translation import gettext as _

from catalog.transfer.layouts import REFERENCE
from unpli.core.provinces import province_code
from unpli.core.tables import Row
from unpli.core.tables.coordinates import position
from unpli.core.text import fold

MAX_LENGTH = 255

_NO_NUMBER = re.compile(r"s\.? ?n\.? ?c?\.?|n\.? ?n\.?|n\.?c\.?|senza numero|0+|\W+", re.IGNORECASE)
_STREET = re.compile(
    r"(via|viale|v\.le|v\.|vicolo|piazza|piazzale|piazzetta|p\.zz?a|p\.le|corso|c\.so|largo|strada"
    r"|localita'?|loc\.|contrada|c\.da|lungo(mare|lago)|salita|calle|s\.[sp]\.)[ ]"
)
_TOWN = re.compile(
    r"(?P<before>.*?)(?:^|[ ,–-]+)(?P<zip_code>\d{5}),? (?P<city>[^\d,()]+?)"
    r"(?:,? \(?(?P<province>[A-Z]{2})\)?)?(?:, ?(?P<country>Italia|Italy|IT))?"
)
_TOWN_AND_PROVINCE = re.compile(r"(?P<city>[^\d,()]+?) ?\((?P<province>[A-Z]{2})\)")


def read_place(row: Row) -> None:
    """Leave in `row` the cells of an address and a position."""
    _read_position(row)
    if REFERENCE not in row:
        _split_whole_address(row)
        _join_street(row)


def _read_position(row: Row) -> None:
    if REFERENCE in row and "latitude" in row and "longitude" in row:
        return
    point = position(row, "latitude", "longitude", "point")
    given = [row.pop(name, None) for name in ("latitude", "longitude", "point")]
    if point:
        row["latitude"], row["longitude"] = point
    elif any(given) or {"latitude", "longitude"} & {*row.unreadable}:
        row.unreadable += ("latitude", "longitude")


def _split_whole_address(row: Row) -> None:
    """`Villa Cusani, Via Caprotti 1, 20841 Carate Brianza MB, Italia`, as calendars have it."""
    if match := _TOWN_AND_PROVINCE.fullmatch(row.get("city", "")):
        row["city"] = match["city"]
        row.setdefault("province", match["province"])
    name = "street" if "street" in row else "venue"
    if "city" in row or len(text := " ".join(row.get(name, "").split())) > MAX_LENGTH:
        return
    if match := _TOWN.fullmatch(text):
        found = match.groupdict()
        before = found.pop("before")
    else:
        before, _comma, last = text.rpartition(", ")
        if not (match := _TOWN_AND_PROVINCE.fullmatch(last)):
            return
        found = match.groupdict()
    del row[name]
    row.update({key: value for key, value in found.items() if value} | row)
    parts = before.split(", ")
    starts = [index for index, part in enumerate(parts) if _STREET.match(fold(part))]
    cut = 0 if name == "street" else min(starts, default=len(parts))
    for key, value in (("venue", parts[:cut]), ("street", parts[cut:])):
        if any(value):
            row[key] = ", ".join(value)


def _join_street(row: Row) -> None:
    number = row.get("street_number", "")
    if number and (_NO_NUMBER.fullmatch(number) or number.zfill(5) == row.get("zip_code")):
        del row["street_number"]  # `SNC`, or the postcode typed in the wrong box.
    kind, street = row.pop("street_type", ""), row.get("street", "")
    # `toponimo` is the kind of street in some regions, and its whole name in others.
    if kind and not fold(street).startswith(fold(kind)):
        street = f"{kind} {street}".strip()
    if hamlet := row.pop("hamlet", ""):
        if "city" not in row:
            row["city"] = hamlet
        elif fold(hamlet) != fold(row["city"]):
            row.setdefault("address_label", hamlet)
    if len(street) > MAX_LENGTH:
        row.warn("street_type", _("The text is longer than %d characters.") % MAX_LENGTH)
    elif street:
        row["street"] = street
    if province := row.get("province"):
        row["province"] = province_code(province) or province
