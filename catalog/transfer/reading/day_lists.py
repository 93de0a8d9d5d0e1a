"""Days in a text with no rule or time in it: `dal 3 al 5 agosto`, `sab 6, 13 e 20 luglio 2026`."""

import re
from datetime import date
from itertools import pairwise

from unpli.core.tables import dates
from unpli.core.tables.months import MONTH_NAME, MONTHS, WEEKDAY_NAME, WEEKDAYS
from unpli.core.tables.style import Style

#: Stands for a year that the cell does not give. It has a 29 February.
NO_YEAR = 4

#: The first and the last day of a stretch. A single date may be a date-time.
Stretch = tuple[date, date | None]

_PADDING = re.compile(r"\b(?:dall'|dal|da|from|il|l'|fino|di|del|nei giorni|giorni)(?![a-z])\.?")
# `mar` is Tuesday before a day's number, and else March.
_WEEKDAY = re.compile(rf"(?<![a-z])(?!mar\b(?!\.? ?\d\d?(?!\d)|\.?\)))({WEEKDAY_NAME})['.]?")
_DAY = re.compile(
    r"(?P<iso>\d{4}-\d\d-\d\d)"
    r"|(?P<numeric>\d\d?(?P<mark>[/.])\d\d?(?:(?P=mark)(?:\d{4}|\d\d))?|\d\d?-\d\d?-\d{4})(?!\d)"
    r"|(?P<day>\d\d?)(?!\d)(?:[°^]|o\b)?"
    rf"(?:[ -]?(?P<month>{MONTH_NAME})\.?(?:,? (?P<year>\d{{4}}))?)?"
)
_SLASHED_DAYS = re.compile(
    rf"(?<![\d/])(?:\d\d?/)+(?=\d\d? ?{MONTH_NAME}|\d\d?/\d\d?/(?:\d{{4}}|\d\d)(?![\d/]))"
)
_UNTIL = frozenset({"al", "all'", "a", "-", "to", "/"})
_AND = frozenset({",", ";", "e", "ed", "and", "&", "+", ", e", "|", ""})


def read_days(text: str, style: Style) -> tuple[list[Stretch], list[tuple[date, int]], bool]:
    """The stretches, the weekday that is given for a day, and whether there is a month.

    With no month they are in January. Raises `ValueError`.
    """
    named = [
        (_count_days(text[: each.start()]), WEEKDAYS[each[1]]) for each in _WEEKDAY.finditer(text)
    ]
    text = _plain(text)
    matches = list(_DAY.finditer(text))
    if not matches or matches[0].start() or matches[-1].end() != len(text):
        raise ValueError(text)
    parts = [_parts(match, style) for match in matches]
    has_month = any(month for _year, month, _day in parts)
    days = _completed(parts if has_month else _in_january(parts))
    if len(named) == len(days):  # `14 e 15 agosto (sabato e domenica)`
        named = list(enumerate(weekday for _at, weekday in named))
    weekdays = {days[at]: weekday for at, weekday in reversed(named) if at < len(days)}
    links = [text[a.end() : b.start()].strip() for a, b in pairwise(matches)]
    return _stretches(days, links), sorted(weekdays.items()), has_month


def _plain(text: str) -> str:
    text = _PADDING.sub(" ", _WEEKDAY.sub(" ", text))
    text = re.sub(r"\((?:[ ,/e-]|al?)*\)", " ", text)  # Where the weekdays were.
    text = _SLASHED_DAYS.sub(lambda days: days[0].replace("/", ","), text)
    return re.sub(r"^(?:[ ,./-]|e )+|[ ,.-]+$", "", " ".join(text.split()))


def _count_days(text: str) -> int:
    return sum(1 for _match in _DAY.finditer(text))


def _stretches(days: list[date], links: list[str]) -> list[Stretch]:
    stretches: list[Stretch] = [(days[0], None)]
    for index, (link, day) in enumerate(zip(links, days[1:], strict=True)):
        # In `5-12-19 luglio` the dashes make a list.
        is_list = link == "-" and "-" in links[max(index - 1, 0) : index] + links[index + 1 :][:1]
        if link in _AND or is_list:
            stretches.append((day, None))
        elif link in _UNTIL and stretches[-1][1] is None and day >= stretches[-1][0]:
            stretches[-1] = (stretches[-1][0], day)
        else:
            raise ValueError(link)
    return stretches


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


def _in_january(parts: list[tuple[int, int, int]]) -> list[tuple[int, int, int]]:
    """In `30, 31 e 1` the last is in the month after."""
    turns = [later[2] < earlier[2] for earlier, later in pairwise(parts)]
    if sum(turns) > 1:
        raise ValueError(parts)
    return [(0, 1 + sum(turns[:index]), part[2]) for index, part in enumerate(parts)]


def _completed(parts: list[tuple[int, int, int]]) -> list[date]:
    """Each day takes the month that it lacks from the next one, and the year from its neighbour."""
    months = [month for _year, month, _day in parts]
    for index in reversed(range(len(parts) - 1)):
        is_before = parts[index][2] > parts[index + 1][2] + 14  # `dal 30 al 2 agosto`
        after = months[index + 1]
        months[index] = months[index] or (after and (after - 1 - is_before) % 12 + 1)
    # How many New Years have passed since the first day.
    passed = [sum(b < a for a, b in pairwise(months[: index + 1])) for index in range(len(parts))]
    dated = [index for index, part in enumerate(parts) if part[0]]
    days = []
    for index, (_year, _month, day) in enumerate(parts):
        known = next((each for each in dated if each >= index), max(dated, default=None))
        start = NO_YEAR if known is None else parts[known][0] - passed[known]
        days.append(date(start + passed[index], months[index], day))
    return days
