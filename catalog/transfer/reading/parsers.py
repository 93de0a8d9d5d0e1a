"""Parsers of the catalogue's own kinds of cell."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any

import orjson
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError

from catalog.models.events import MENU_KEY, EventType
from catalog.models.fields import FlexibleField, LineField, Usually
from catalog.transfer.reading import statuses
from catalog.transfer.reading.periods import aware
from unpli.core.api.parsers import MAX_LIST_LENGTH, cleaned
from unpli.core.tables import CellError, cells, dates
from unpli.core.tables.grids import Listed
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Parser, Style
from unpli.core.text import fold

MAX_STARS = 7

_EVENT_TYPE_WORDS = {
    EventType.SAGRA: "sagre enogastronomia food_festival",
    EventType.FAIR: "fiera fiere mostra_mercato",
    EventType.MARKET: "mercato mercati mercatino mercatini",
    EventType.CONCERT: "concerto concerti musica",
    EventType.SHOW: "spettacolo spettacoli teatro cinema",
    EventType.EXHIBITION: "mostra mostre esposizione",
    EventType.RELIGIOUS_FEAST: "festa_patronale festa_religiosa processione",
    EventType.REENACTMENT: "rievocazione rievocazione_storica palio",
    EventType.SPORT: "gara torneo",
    EventType.WALK_OR_VISIT: "camminata passeggiata escursione visita_guidata visite_guidate",
    EventType.COURSE_OR_TALK: "corso conferenza convegno incontro laboratorio",
    EventType.CHILDREN: "bambini per_bambini",
    EventType.OTHER: "altro",
}
_FILE_NAME = re.compile(r"\S\.(jpe?g|png|gif|webp|svg|heic|pdf|docx?)$", re.IGNORECASE)
_COUNTED = ("zero", "una", "due", "tre", "quattro", "cinque")
_STARS = re.compile(
    rf"(?:[a-z ]+? )??(?:(\d|{'|'.join(_COUNTED)})(?:[.,]0)? ?(?:stell[ae]|stars?|[*★]+)|([*★]+))"
    r" ?(?:s|sup\.?|superior|l|lusso)?|(\d)(?:[.,]0)? ?(?:s|sup\.?|superior|l|lusso)?"
)
_ABOVE_ITS_STARS = re.compile(r"(?<!star)(?:s|sup\.?|superior|l|lusso)$")
_UNRATED = re.compile(r"nessuna|non classificat[ao]|n\.?c\.?|senza stelle")
_DURATION = re.compile(
    r"(?:circa |ca\.? )?(?:(\d{1,3}(?:[.,]\d)?) ?(?:h|or[ae]|hours?|:|\.(?=\d\d))(?: e)? ?)?"
    r"(?:(\d{1,4})(?::00)? ?(?:m|min\.?|minuti|minutes|'|h|ore)?)?"
)
_WKT_LINE = re.compile(r"(?:srid=4326;)?(multi)?linestring ?z? ?(\([-\d\s.,()e]+\))", re.IGNORECASE)

status = statuses.status
event_type = cells.choice(
    {
        word.replace("_", " "): each.value
        for each, words in _EVENT_TYPE_WORDS.items()
        for word in words.split()
    }
    | {each.value: each.value for each in EventType}
)


@dataclass(frozen=True)
class Verbatim:
    """The JSON of a flexible field, where it is not the text or list that the field usually has."""

    value: Any

    def __str__(self) -> str:
        return orjson.dumps(self.value).decode()


def validated(check: Callable[[Any], Any], value: Any) -> Any:
    """`check(value)`, with a model's refusal as the cell's."""
    try:
        return check(value)
    except ValidationError as error:
        raise CellError(error.messages[0]) from None


def structure(cell: str, style: Style) -> Any:
    """JSON, within the bounds that the API sets."""
    try:
        return cleaned(cells.json(cell, style))
    except ParseError as error:
        raise CellError(str(error)) from None


def is_json(text: str) -> bool:
    """A number counts only as JSON spells it, so that `10.30` stays a text."""
    try:
        value = orjson.loads(str(text))
    except orjson.JSONDecodeError:
        return False
    return isinstance(value, dict | list | str) or str(Verbatim(value)) == text


def flexible(field: FlexibleField) -> Parser:
    usual = cells.list_of() if field.usually is Usually.LIST else cells.text

    def parse(cell: str, style: Style) -> Any:
        if not is_json(cell):
            return usual(cell, style)
        if isinstance(cell, Listed) and field.usually is not Usually.LIST:
            return usual(cell, style)
        value = validated(field.normalise, structure(cell, style))
        return tuple(value) if field.usually is Usually.LIST and is_list(value) else Verbatim(value)

    return parse


def is_list(value: Any) -> bool:
    """Whether it is a list of texts that a cell can hold as `a; b`."""
    if not (value and isinstance(value, list) and all(isinstance(item, str) for item in value)):
        return False
    return not is_json(value[0]) and len({item.strip() for item in value} - {""}) == len(value)


def place_name(cell: str, style: Style) -> str:
    if _FILE_NAME.search(cell[-9:]):
        raise CellError(_("%s is the name of a file, not of a place.") % quoted(cell))
    return cells.text(cell, style)


def service(cell: str, style: Style) -> tuple[str, ...] | None:
    """A yes under `PISCINA` is the service `Piscina`."""
    name = style.heading.replace("_", " ").capitalize()
    return (
        ({"Somminis": "Somministrazione"}.get(name, name),) if cells.boolean(cell, style) else None
    )


def menu_key(cell: str, style: Style) -> str:
    """The key, or the menu's whole address."""
    key = cell.rpartition("/menu/")[2]
    try:
        MENU_KEY(key)
    except ValidationError as error:
        raise CellError(error.messages[0]) from error
    return key


def stars(cell: str, style: Style) -> int | None:
    if _UNRATED.fullmatch(fold(cell)):
        return None
    if match := _STARS.fullmatch(" ".join(fold(cell[:60]).split())):
        figure = match[1] or match[3] or str(len(match[2]))
        number = _COUNTED.index(figure) if figure in _COUNTED else int(figure)
        if number <= MAX_STARS:
            if _ABOVE_ITS_STARS.search(match[0]):
                raise CellError(
                    _("Of %s, only the number of stars is kept.") % quoted(cell), number
                )
            return number
    raise CellError(_("%s is not a number of stars.") % quoted(cell))


def clock(cell: str, style: Style) -> time:
    return (datetime.min + dates.time_of_day(cell, style)).time()  # noqa: DTZ901


def instant(cell: str, style: Style) -> datetime:
    return aware(dates.moment(cell, style))


def metres(cell: str, style: Style) -> float:
    """An altitude, where `1.250` is more than a thousand."""
    return float(cells.number(cell, style))


def kilometres(cell: str, style: Style) -> float:
    heading, plain = fold(style.heading), fold(cell).removeprefix("km")
    is_km = "km" in heading + fold(cell) or heading == "distance"
    if re.search(r"\d ?m$", plain) or (re.search(r"[ _(\[](m|mt|metri)\b", heading) and not is_km):
        length = float(cells.number(cell, style)) / 1000
    elif (length := cells.measure(plain, style)) >= 1000 and not is_km:
        raise CellError(_("%s was taken to be metres.") % quoted(cell), length / 1000)
    if length < 0:
        raise CellError(_("%s cannot be negative.") % quoted(cell))
    return length


def minutes(cell: str, style: Style) -> int:
    """`90`, `1:30`, `1h 30`, `2 ore`. A bare number is in the unit of its heading."""
    plain, heading = " ".join(fold(cell).split()), fold(style.heading)
    if re.fullmatch(r"\d{1,9}([.,]\d)?", plain):
        number = float(plain.replace(",", "."))
        if re.search(r"minut|min\)|^m(in|ax)_duration$", heading):
            return round(number)
        if re.search(r"\b(ore|h|hours)\b", heading.replace("_", " ")) and number < 10_000:
            return round(number * 60)
        if number <= 12:
            raise CellError(_("%s was taken to be hours.") % quoted(cell), round(number * 60))
        return round(number)
    if not (match := _DURATION.fullmatch(plain)) or not (match[1] or match[2]):
        raise CellError(_("%s is not a duration: write it as 1:30.") % quoted(cell))
    hours = float((match[1] or "0").replace(",", "."))
    return timedelta(hours=hours, minutes=int(match[2] or 0)) // timedelta(minutes=1)


def track(cell: str, style: Style) -> Verbatim:
    """A line in GeoJSON or WKT."""
    if match := _WKT_LINE.fullmatch(cell):
        positions = re.sub(r"[-\d][^,()]*", lambda each: f"[{','.join(each[0].split())}]", match[2])
        value = {
            "type": "MultiLineString" if match[1] else "LineString",
            "coordinates": cells.json(positions.replace("(", "[").replace(")", "]"), style),
        }
    else:
        value = cells.json(cell, style)
    line = validated(LineField().normalise, value)
    is_one = line["type"] == "LineString"
    lines = [line["coordinates"]] if is_one else line["coordinates"]
    if len(lines) > MAX_LIST_LENGTH:
        raise CellError(_("Must be a list of up to %d items.") % MAX_LIST_LENGTH)
    if max(map(len, lines)) <= MAX_LIST_LENGTH:
        return Verbatim(line)
    # At this density the points are a few metres apart, so even steps keep the shape.
    lines = [[*each[: -1 : len(each) // (MAX_LIST_LENGTH - 1) + 1], each[-1]] for each in lines]
    message = _("The track has more than %d points, and was simplified.") % MAX_LIST_LENGTH
    raise CellError(message, Verbatim(line | {"coordinates": lines[0] if is_one else lines}))
