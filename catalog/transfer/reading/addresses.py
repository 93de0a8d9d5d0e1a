"""A row's place, from the many ways that files spell one."""

import re

from django.utils.translation import gettext as _

from catalog.transfer.layouts import REFERENCE
from unpli.core import comuni
from unpli.core.geo import Point
from unpli.core.provinces import province_code
from unpli.core.tables import Row, places
from unpli.core.tables.coordinates import position
from unpli.core.tables.report import quoted
from unpli.core.text import fold

MAX_LENGTH = 255

_NO_NUMBER = re.compile(r"s\.? ?n\.? ?c?\.?|n\.? ?n\.?|n\.?c\.?|senza numero|0+|\W+", re.IGNORECASE)
_STREET = re.compile(
    r"(via|viale|v\.le|v\.|vicolo|piazza|piazzale|piazzetta|p\.zz?a|p\.le|corso|c\.so|largo|strada"
    r"|localita'?|loc\.|contrada|c\.da|lungo(mare|lago)|salita|calle|s\.[sp]\.)[ ]"
)
_LAST_PART = re.compile(r"(?:(.*)(?:, ?| [-–] ))?(.*)")
_TOWN = re.compile(
    r"(?:(?P<before>.*?) ??(?:(?<!\d)(?P<zip_code>\d{5})|(?<=\d)) )??"
    r"(?P<city>\D+?)(?: (?P<zip>\d{5}))?"
)


def read_place(row: Row) -> None:
    """Leave in `row` the cells of an address and a position."""
    _read_position(row)
    if REFERENCE not in row:
        _split_whole_address(row)
        _read_town(row)
        _join_street(row)
    if "altitude" in row and "latitude" not in row:
        row.warn("altitude", _("Left out: an altitude is kept only with a position."))
        row.unreadable += ("altitude",)
        del row["altitude"]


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
    name = "street" if "street" in row else "venue"
    if "city" in row or len(text := " ".join(row.get(name, "").split())) > MAX_LENGTH:
        return
    before, found = _town_at_end(text)
    if not found or (name == "street" and not (before or found.keys() - {"city"})):
        return
    del row[name]
    row.update(found | row)
    parts = re.split(", | [-–] (?=[^0-9])", before) if name == "venue" else [before]
    starts = [index for index, part in enumerate(parts) if _STREET.match(fold(part))]
    # In `Piazza Grande, Via Roma 1` the square is the venue.
    cut = 0 if name == "street" else max(starts, default=len(parts))
    for key, value in (("venue", parts[:cut]), ("street", parts[cut:])):
        if any(value):
            row[key] = ", ".join(value)


def _town_at_end(text: str) -> tuple[str, dict[str, str]]:
    """What comes before the town, and the cells from the town on; none if no town is plain."""
    found: dict[str, str] = {}
    before, last = _last_part(text)
    while before and (name := _kind_of(last, _last_part(before)[1])) and name not in found:
        found[name] = last
        before, last = _last_part(before)
    if not (match := _TOWN.fullmatch(last)):
        return text, {}
    town = places.split_town(match["city"])
    if zip_code := match["zip_code"] or match["zip"]:
        found["zip_code"] = zip_code
    before = ", ".join(filter(None, [before, match["before"]]))
    # A lone short word, such as `Lago` or `Ponte`, is seldom the comune of that name.
    named = comuni.named(town.name)
    is_known = named and (before or len(town.name) > 7 or named[0].is_capital)
    is_marked = town.province or found.keys() - {"country"} or (found and before)
    if not (is_known or (is_marked and not _STREET.match(fold(town.name)))):
        return text, {}
    return before, found | {"city": match["city"]}


def _last_part(text: str) -> tuple[str, str]:
    match = _LAST_PART.fullmatch(text)
    assert match
    return match[1] or "", match[2]


def _kind_of(part: str, previous: str) -> str | None:
    """Which cell a part that follows the town is."""
    if comuni.is_italy(part):
        return "country"
    if re.fullmatch(r"\d{5}", part):
        return "zip_code"
    if (code := province_code(part)) and places.is_province(code):
        is_plain = re.fullmatch(r"\(?[A-Z]{2}\)?|(?i:provincia .*)", part)
        if is_plain or comuni.named(previous.strip("0123456789 "), code):
            return "province"
    return "region" if comuni.is_region(part) else None


def _read_town(row: Row) -> None:
    if province := row.get("province"):
        row["province"] = province_code(province) or province
    if "city" in row:
        town = places.split_town(row["city"])
        row["city"] = town.name
        row.update(
            {
                n: getattr(town, n)
                for n in ("hamlet", "province")
                if getattr(town, n) and n not in row
            }
        )
    if not comuni.is_italy(row.get("country", "it")):
        return
    city, province = row.get("city", ""), row.get("province", "")
    if "latitude" in row and places.is_far(
        Point(row["latitude"], row["longitude"]), city, province
    ):
        message = _("The position is far from %s, and is left out.")
        column = "latitude" if "latitude" in row.table.headings else "point"
        row.warn(
            column,
            message % quoted(f"{city} ({province})" if city and province else city or province),
        )
        del row["latitude"], row["longitude"]
        row.unreadable += ("latitude", "longitude")
    elif not province and (province := places.province_of(city)):
        row["province"] = province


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
