"""Times as a programme gives them: `18.30-23`, `9 di sera`, `9-12 / 15-18`."""

import re
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise

from django.utils.translation import gettext as _

from catalog.dates.ends import DAY
from unpli.core.tables import CellError, dates
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Style
from unpli.core.text import fold
from unpli.core.tuples import GrownTuple

HOUR, HALF_DAY = timedelta(hours=1), timedelta(hours=12)
MAX_LENGTH = 200

_ALL_DAY = frozenset({"tutto il giorno", "tutta la giornata", "intera giornata", "all day"})
_IN_FIGURES = {
    re.compile(pattern): figures
    for pattern, figures in {
        r"^a partire | in poi$| circa\b|\.$": "",
        r"\b(d?a)(?:ll' ?| (?=mezz))": r"\1lle ",
        r"\b(?:l')?una\b": "1 o'clock",
        r"\bmezzogiorno\b": "12",
        r"\bmezzanotte\b": "24",
        r"\b(\d\d?)( o'clock)? e mezz[ao]\b": r"\1:30\2",
        r"\b(\d\d?)( o'clock)? e un quarto\b": r"\1:15\2",
        r"\b(\d\d?)( o'clock)? e tre quarti\b": r"\1:45\2",
    }.items()
}
_AND_MINUTES = re.compile(r"(?<![\d:.,])(\d\d?) e ([0-5][05])(?![\d:]|[.,]\d| ?-| alle)")
_PART_OF_DAY = re.compile(
    r"(.*?)( o'clock)?(?: (?:di|del|della) (mattin[ao]|pomeriggio|sera|notte))?"
)
_UNTIL = re.compile(r" ?[-/] ?| (?:fino )?(?:alle|a|to) ")
_NEXT_SLOT = re.compile(r" e | ?[;+] ?|, ")
_NEXT_RANGE = re.compile(r" e | ?[;+/] ?|, |(?<=\d) (?=\d|dalle)|(?<=\d-\d\d) - ")
_ENDINGS = "rientro|ritorno|fine|termine|chiusura"
#: What a programme writes before a time.
LABEL = (
    r"(?:ritrovo|raduno|partenza|iscrizioni|apertura(?: porte| cancelli| stand| cucin[ae])?"
    rf"|inizio(?: spettacolo| concerto)?|pranzo|cena|spettacolo|concerto|{_ENDINGS})\b"
)
_LABELLED = re.compile(rf"(?:\be )?\b({LABEL}):?")


@dataclass(frozen=True)
class Hours(GrownTuple):
    _fields = ("start", "end")

    start: timedelta
    end: timedelta | None = None
    #: Further times of the same day, each a date of its own.
    later: "tuple[Hours, ...]" = ()

    @property
    def slots(self) -> "list[Hours]":
        return [Hours(self.start, self.end), *self.later]

    def ending_at(self, end: timedelta) -> "Hours":
        if not self.later:
            return Hours(self.start, end)
        return self._replace(later=(*self.later[:-1], Hours(self.later[-1].start, end)))


def hours(cell: str, style: Style) -> Hours | None:
    plain = " ".join(fold(cell).replace("–", "-").replace("’", "'").split())
    if plain in _ALL_DAY:
        return None
    try:
        return Hours(dates.time_of_day(cell, style))
    except CellError:
        if len(plain) > MAX_LENGTH:
            raise
    for words, figures in _IN_FIGURES.items():
        plain = words.sub(figures, plain)
    # `16 e 21` are two times and `21 e 30` is one, but `10 e 15` may be either.
    is_doubtful = any(int(a) < int(b) < 24 for a, b in _AND_MINUTES.findall(plain))
    plain = _AND_MINUTES.sub(r"\1:\2", plain)
    try:
        found, is_partial = _labelled(plain, style)
    except ValueError:
        raise CellError(_("%s is not a time: write it as 21:30.") % quoted(cell)) from None
    if is_doubtful or is_partial:
        message = _("%(cell)s was taken to start at %(time)s.")
        start = f"{found.start // HOUR:02}:{found.start.seconds // 60 % 60:02}"
        raise CellError(message % {"cell": quoted(cell), "time": start}, found)
    return found


def _labelled(text: str, style: Style) -> tuple[Hours, bool]:
    """`ritrovo 8.30, partenza 9, rientro 17` is 8.30 to 17. Also whether a time is left out."""
    before, *rest = _LABELLED.split(text)
    if not rest:
        return _slots(text, style), False
    steps = [_slots(each.strip(" ,;/-"), style) for each in filter(None, (before, *rest[1::2]))]
    has_end = bool(re.fullmatch(_ENDINGS, rest[-2]))
    if len(steps) <= has_end or not rest[-1]:
        raise ValueError(text)
    if len(steps) == 1:
        return steps[0], False
    end = steps.pop().start if has_end else steps[-1].end
    return Hours(min(step.start for step in steps), end), len(steps) > 1


def _slots(text: str, style: Style) -> Hours:
    has_ranges = len(re.findall(r"-| alle ", text)) > 1
    slots = [
        _range(each, style) for each in (_NEXT_RANGE if has_ranges else _NEXT_SLOT).split(text)
    ]
    for slot, following in pairwise(slots):
        if not slot.start <= (slot.end or slot.start) <= following.start != slot.start:
            raise ValueError(text)
    return slots[0]._replace(later=tuple(slots[1:]))


def _range(text: str, style: Style) -> Hours:
    first, *rest = _UNTIL.split(text)
    start = _time(first, style)
    if not rest:
        return Hours(start)
    [last] = rest
    end = _time(last, style, start)
    # In `dalle 3 alle 6 del pomeriggio` the words are for both.
    if re.search("pomeriggio|sera", last) and "mattin" not in first and start + HALF_DAY < end:
        start += HALF_DAY
    return Hours(start, end)


def _time(text: str, style: Style, after: timedelta = timedelta()) -> timedelta:
    match = _PART_OF_DAY.fullmatch(text)
    assert match
    figures, is_one, part = match.groups()
    if past_midnight := re.fullmatch(r"\D*24:([0-5]\d)", figures):
        return DAY + timedelta(minutes=int(past_midnight[1]))
    value = dates.time_of_day(figures, style)
    if part == "notte":
        return value + HALF_DAY * (6 * HOUR < value < 13 * HOUR)
    if part == "sera":
        return value + HALF_DAY * (value < 13 * HOUR)
    # `l'una` is after lunch, unless it ends an afternoon or an evening.
    is_afternoon = part == "pomeriggio" or bool(is_one and not part and after < 13 * HOUR)
    return value + HALF_DAY * (is_afternoon and value < HALF_DAY)
