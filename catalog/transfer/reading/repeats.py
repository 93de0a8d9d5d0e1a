"""Repeat rules in words: `settimanale`, `solo fine settimana`, `prima domenica del mese`."""

import re

from django.utils.translation import gettext as _

from catalog.dates.recurrence import Weekday
from catalog.transfer.reading.rules import RuleParts, parse_rule
from unpli.core.tables import CellError
from unpli.core.tables.months import WEEKDAY_NAME, WEEKDAYS
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Style
from unpli.core.text import fold

WEEKEND = r"(?:fine[ -]?settimana|week[ -]?ends?)"
_EVERY_DAY = r"(?:ogni (?:giorno|sera)|tutti i giorni|tutte le sere|every day)"
NTH = r"(?:(?:prim|second|terz|quart|quint|ultim|penultim)[oaie]|[1-5][°oa^](?= ))"
_DAY = rf"(?:{WEEKDAY_NAME}|{WEEKEND})['.]?"
_LEAD = r"(?:ogni|tutt[ie]|solo|soltanto|every|nei giorni di|ne[il]|da[l]?|dalla|di|il?|l[ae]) |l'"
_LINK = r"(?: ?[,/+-] ?| (?:e|ed|and|a|al|alla) | )"
_ITEM = rf"(?:{_LEAD})*(?:{NTH}{_LINK}(?:{_LEAD})*)*{_DAY}"
#: Days of the week, as they stand in a longer text.
DAYS_PHRASE = re.compile(
    rf"(?<![a-z\d])(?:{_EVERY_DAY}|{_ITEM}(?:{_LINK}{_ITEM})*(?: (?:del|di ogni|al) mese)?)"
)
EXCEPT = re.compile(r"[ ,(]*\b(?:tranne|eccetto|esclus[oaie]|chiuso|except)\b:? ")

_TOKEN = re.compile(rf"(?<![a-z])(?:{NTH}|{WEEKDAY_NAME}|{WEEKEND}|(?:a|al|alla)\b)|-")
_ORDINALS = {"pr": 1, "se": 2, "te": 3, "qua": 4, "qui": 5, "ul": -1, "pe": -2}
_FREQUENCIES = {
    r"giornalier[ao]|quotidian[ao]|daily": RuleParts("daily"),
    r"settimanale|ogni settimana|weekly|every week": RuleParts("weekly"),
    r"quindicinale|ogni (due|2) settimane|fortnightly": RuleParts("weekly", 2),
    r"mensile|ogni mese|monthly|every month": RuleParts("monthly"),
    r"annuale|ogni anno|yearly|annual|every year": RuleParts("yearly"),
    r"no|mai|nessuna|una tantum|(data |evento )?(unic|singol)[ao]|continuativ[ao]|none": None,
}


def repeat(cell: str, style: Style) -> RuleParts | None:
    """An iCalendar rule, or words."""
    if "freq=" in (words := " ".join(fold(cell[:300]).split()).rstrip(".")):
        return parse_rule(cell.upper().removeprefix("RRULE:"))
    for pattern, rule in _FREQUENCIES.items():
        if re.fullmatch(pattern, words):
            return rule
    try:
        days, *closed = EXCEPT.split(words.rstrip(")"), maxsplit=1)
        rule = rule_of(days)
        return without(rule, rule_of(closed[0])) if closed else rule
    except ValueError:
        message = _("%s is not a repeat rule: write it as “ogni domenica” or FREQ=WEEKLY.")
        raise CellError(message % quoted(cell)) from None


def rule_of(phrase: str) -> RuleParts:
    """Of a whole `DAYS_PHRASE`. Raises `ValueError`."""
    if not DAYS_PHRASE.fullmatch(phrase):
        raise ValueError(phrase)
    if re.fullmatch(_EVERY_DAY, phrase):
        return RuleParts("daily")
    days = list(dict.fromkeys(_weekdays(_TOKEN.findall(phrase))))
    # The first weekend of a month that starts on a Sunday is not its first Sunday.
    if len({bool(day.nth) for day in days}) > 1 or (days[0].nth and re.search(WEEKEND, phrase)):
        raise ValueError(phrase)
    return RuleParts("monthly" if days[0].nth else "weekly", weekdays=tuple(days))


def without(rule: RuleParts, closed: RuleParts) -> RuleParts:
    """`tutti i giorni tranne il lunedì`. Raises `ValueError`."""
    days = [day for day in rule.weekdays or map(Weekday, range(7)) if day not in closed.weekdays]
    if "monthly" in (rule.frequency, closed.frequency) or not (days and closed.weekdays):
        raise ValueError(rule)
    return RuleParts("weekly", weekdays=tuple(days))


def ordinal_of(word: str) -> int:
    return int(word[0]) if word[0].isdigit() else _ORDINALS.get(word[:2]) or _ORDINALS[word[:3]]


def _weekdays(tokens: list[str]) -> list[Weekday]:
    days: list[Weekday] = []
    ordinals: list[int] = []
    for before, token in zip(["", *tokens], tokens, strict=False):
        if token in WEEKDAYS:
            numbers = [WEEKDAYS[token]]
            # `ven-dom` is a range, and `lun-mer-ven` a list.
            if days and (before[:1] == "a" or (before == "-" and tokens.count("-") == 1)):
                numbers = [
                    (days[-1].day + n) % 7 for n in range((numbers[0] - days[-1].day) % 7 + 1)
                ]
        elif re.fullmatch(WEEKEND, token):
            numbers = [5, 6]
        else:
            ordinals += (
                [ordinal_of(token)] if re.fullmatch(NTH, token) or token[0].isdigit() else []
            )
            continue
        days += [Weekday(day, nth) for day in numbers for nth in ordinals or [0]]
        ordinals = []
    return days
