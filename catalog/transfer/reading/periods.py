"""Dates as a programme gives them: `dal 3 al 5 agosto`, `6, 13 e 20 luglio 2026 ore 21`."""

import re
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from unpli.core.moments import FIRST_YEAR
from unpli.core.tables import CellError, dates
from unpli.core.tables.months import MONTH_NAME, MONTHS
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Style
from unpli.core.text import fold

#: Stands for a year that the cell does not give. It has a 29 February.
NO_YEAR = 4
MAX_CELL_LENGTH = 600
END_OF_DAY = timedelta(days=1, seconds=-1)

_PADDING = re.compile(
    r"\b(?:(?:lune|marte|mercole|giove|vener)di'?|sabato|domenica|lun|mer|gio|ven|sab|dom"
    r"|(?:mon|tues|wednes|thurs|fri|satur|sun)day|dall'|dal|da|from|il|l'|fino|di)(?![a-z])\.?"
)
_DAY = re.compile(
    r"(?P<iso>\d{4}-\d\d-\d\d)"
    r"|(?P<numeric>\d\d?(?P<mark>[/.])\d\d?(?:(?P=mark)(?:\d{4}|\d\d))?|\d\d?-\d\d?-\d{4})(?!\d)"
    rf"|(?P<day>\d\d?)(?!\d)[°o]?(?:[ -]?(?P<month>{MONTH_NAME})\.?(?: (?P<year>\d{{4}}))?)?"
)
_SLASHED_DAYS = re.compile(rf"(?<![\d/])\d\d?(?:/\d\d?)+(?= ?{MONTH_NAME})")
_HOURS_START = re.compile(r"[ ,(-]+(?=(?:ore|dalle|alle|h)\b|\d\d?:\d\d)")
_UNTIL = frozenset({"al", "all'", "a", "-", "to", "/"})
_AND = frozenset({",", ";", "e", "ed", "and", "&", "+", ", e", "|", ""})
_ALL_DAY = frozenset({"tutto il giorno", "tutta la giornata", "intera giornata", "all day"})


class Hours(NamedTuple):
    start: timedelta
    end: timedelta | None = None


class Period(NamedTuple):
    #: The first and the last day of each stretch. A single date may be a date-time.
    stretches: tuple[tuple[date, date | None], ...]
    hours: Hours | None = None

    @property
    def has_year(self) -> bool:
        return self.stretches[0][0].year >= dates.YEARS[0]

    def in_year(self, year: int) -> "Period":
        """Raises `ValueError` for a 29 February that the year lacks."""

        def moved(day: date) -> date:
            return day.replace(year=day.year - NO_YEAR + year)

        stretches = tuple((moved(first), last and moved(last)) for first, last in self.stretches)
        return self._replace(stretches=stretches)


def aware(value: date, since_midnight: timedelta = timedelta()) -> datetime:
    """In UTC. A date, or a date-time with no offset, is local."""
    if not isinstance(value, datetime):
        value = datetime.combine(value, time()) + since_midnight
    if value.year < FIRST_YEAR:
        raise CellError(_("Dates before the year %d cannot be kept.") % FIRST_YEAR)
    return value.replace(tzinfo=value.tzinfo or timezone.get_default_timezone()).astimezone(UTC)


def hours(cell: str, style: Style) -> Hours | None:
    """`21:00`, `18.30-23`, `dalle 18 alle 23`."""
    plain = " ".join(fold(cell).replace("–", "-").split())
    if plain in _ALL_DAY:
        return None
    try:
        return Hours(dates.time_of_day(cell, style))
    except CellError:
        plain = re.sub(r"^a partire | in poi$", "", plain)
        parts = re.split(r" ?[-/] ?| (?:fino )?(?:alle|a|to) ", plain)
        if len(parts) > 2:
            raise
        return Hours(*(dates.time_of_day(part, style) for part in parts))


def period(cell: str, style: Style) -> Period:
    try:
        return Period(((dates.moment(cell, style), None),))
    except CellError:
        plain = " ".join(fold(cell).replace("–", "-").replace("\n", ",").split())
        days, *clock = _HOURS_START.split(plain, maxsplit=1)
        try:
            if len(plain) <= MAX_CELL_LENGTH:
                return Period(
                    _stretches(days, style), *(hours(c.rstrip(")"), style) for c in clock)
                )
        except ValueError:
            pass
        raise CellError(_("%s is not a date: write it as 31/12/2026.") % quoted(cell)) from None


def _stretches(text: str, style: Style) -> tuple[tuple[date, date | None], ...]:
    text = _SLASHED_DAYS.sub(lambda days: days[0].replace("/", ","), _PADDING.sub(" ", text))
    text = " ".join(text.split()).strip(" ,.")
    matches = list(_DAY.finditer(text))
    if not matches or matches[0].start() or matches[-1].end() != len(text):
        raise ValueError(text)
    links = [text[a.end() : b.start()].strip() for a, b in pairwise(matches)]
    days = _completed([_parts(match, style) for match in matches])
    stretches: list[tuple[date, date | None]] = [(days[0], None)]
    for index, (link, day) in enumerate(zip(links, days[1:], strict=True)):
        # In `5-12-19 luglio` the dashes make a list.
        is_list = link == "-" and "-" in links[max(index - 1, 0) : index] + links[index + 1 :][:1]
        if link in _AND or is_list:
            stretches.append((day, None))
        elif link in _UNTIL and stretches[-1][1] is None and day >= stretches[-1][0]:
            stretches[-1] = (stretches[-1][0], day)
        else:
            raise ValueError(text)
    return tuple(stretches)


def _parts(match: re.Match[str], style: Style) -> tuple[int, int, int]:
    """Year, month and day, with 0 for what is not written."""
    if match["iso"] or len(re.findall(r"\D", match["numeric"] or "")) == 2:
        return dates.day(match[0], style).timetuple()[:3]
    if match["numeric"]:
        day, month = map(int, re.split(r"\D", match["numeric"])[:: -1 if style.month_first else 1])
        if not month:
            raise ValueError(match[0])
        return 0, month, day
    if match["year"] and int(match["year"]) not in dates.YEARS:
        raise ValueError(match[0])
    return int(match["year"] or 0), MONTHS.get(match["month"], 0), int(match["day"])


def _completed(parts: list[tuple[int, int, int]]) -> list[date]:
    """Each day takes the month and the year that it lacks from the next one."""
    days: list[date] = []
    for year, month, day in reversed(parts):
        if days:
            month = month or days[0].month
            year = year or days[0].year - (month > days[0].month)
        days.insert(0, date(year or NO_YEAR, month, day))
    if days[-1].year == NO_YEAR:
        # The year that the row is given is that of its first day.
        days = [day.replace(year=day.year + NO_YEAR - days[0].year) for day in days]
    if len({day.year < dates.YEARS[0] for day in days}) > 1:
        raise ValueError(parts)
    return days
