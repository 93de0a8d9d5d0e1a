"""Dates as a programme gives them: `dal 3 al 5 agosto`, `tutti i venerdì di luglio ore 21`."""

import re
from calendar import monthrange
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise

from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.dates.ends import DAY
from catalog.dates.recurrence import Rule
from catalog.transfer.reading import repeats
from catalog.transfer.reading.clock import LABEL, Hours, hours
from catalog.transfer.reading.day_lists import NO_YEAR, Stretch, read_days
from catalog.transfer.reading.rules import RuleParts
from unpli.core.moments import FIRST_YEAR
from unpli.core.tables import CellError, dates
from unpli.core.tables.months import MONTH_NAME, MONTHS, WEEKDAY_NAME, WEEKDAYS
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Style
from unpli.core.text import fold
from unpli.core.tuples import GrownTuple

MAX_CELL_LENGTH = 600
END_OF_DAY = timedelta(days=1, seconds=-1)

_HOURS_START = re.compile(
    r"[ ,(-]+(?=(?:a partire )?(?:ore|dalle|alle|h)(?![a-z])|\d\d?:\d\d)"
    rf"|[ ,(-]+(?=(?:d?a )?mezz(?:anotte|ogiorno)|{LABEL}:? (?:ore |d?alle )?\d)"
    # With a point, unless the days have one too: `15 agosto 21.00`, but not `3.08 - 5.08`.
    r"|(?<!\b[ae])(?<![ai]l)(?<=[a-z\d)'])"
    r"(?:[ ,(]+|[ -]+(?=\d\d?\.(?!0[1-9]|1[0-2])))"
    r"(?=\d\d?\.\d\d(?![./\d]))"
)
_NAMED_DAYS = {
    re.compile(rf"\bprimo(?: di)?(?= {MONTH_NAME})"): "1",
    re.compile(r"^ferragosto(?= \d{4}\b|,| ore|$)"): "15 agosto",
    re.compile(r"^natale(?=,| ore|$)"): "25 dicembre",
    re.compile(r"^epifania(?= \d{4}\b|,| ore|$)"): "6 gennaio",
}
_MONTHS_ALONE = re.compile(
    rf"(?:(?:{MONTH_NAME}|20\d\d|[nd]e[il] mes[ei]|di|d'|in|ad?|da|e|fino|[,.-]) ?)++"
)
_ONE_END = re.compile(r"(?:dall?|da|from)\b")
_IS_RULE = re.compile(r"\b(ogni|tutt[ie]|every|sabati|domeniche|mese)\b")
_NTH_WEEKEND = re.compile(rf"^(?:il |l'|nel |nell')?({repeats.NTH}) {repeats.WEEKEND}(?= d)")


@dataclass(frozen=True)
class Period(GrownTuple):
    _fields = ("stretches", "hours")

    #: Empty for a rule that says nothing of when it starts.
    stretches: tuple[Stretch, ...]
    hours: Hours | None = None
    #: The day of the week that the cell gives for some of its days.
    weekdays: tuple[tuple[date, int], ...] = ()
    #: If false, the cell has days alone, which stand in January.
    has_month: bool = True
    #: It holds only on these of its days.
    rule: RuleParts | None = None
    #: The rule only names days, as in `prima domenica di ottobre`; each lasts this many more.
    picked: int | None = None
    excepted: "Period | None" = None
    #: It names one end of a period, as in `dal 3 ottobre`.
    is_open: bool = False

    @property
    def has_year(self) -> bool:
        return bool(self.stretches) and self.stretches[0][0].year >= dates.YEARS[0]

    def in_year(self, year: int) -> "Period":
        """Raises `ValueError` for a 29 February that the year lacks."""

        def moved(day: date) -> date:
            own = day.year - NO_YEAR + year
            # A rule that runs to the end of February does so in any year.
            is_end = self.rule and day.month == 2 and (day + DAY).day == 1
            return date(own, 3, 1) - DAY if is_end else day.replace(year=own)

        return self._with_days(moved)

    def in_month(self, month: int) -> "Period":
        """Raises `ValueError` for a day that the month lacks."""

        def moved(day: date) -> date:
            years, own = divmod(month + day.month - 2, 12)
            return date(day.year + years, own + 1, day.day)

        return self._with_days(moved)._replace(has_month=True)

    def misnamed(self) -> Iterator[tuple[date, int]]:
        """The days that do not fall on the weekday that is given for them."""
        return ((day, weekday) for day, weekday in self.weekdays if day.weekday() != weekday)

    def spelled_out(self) -> "Period":
        """With its year known, a rule that only names days becomes those days."""
        if self.rule is None or self.picked is None:
            return self
        first, last = self.stretches[0][0], self.stretches[-1][1] or self.stretches[-1][0]
        rule = Rule(
            first, "monthly", last_day=last, weekdays=self.rule.weekdays, months=self.rule.months
        )
        more = DAY * self.picked
        days = tuple(
            (min(day, day + more), max(day, day + more) if more else None) for day in rule.days()
        )
        if not days:
            raise CellError(_("That month has no such day."))
        return self._replace(stretches=days, rule=None, picked=None)

    def _with_days(self, moved: Callable[[date], date]) -> "Period":
        return self._replace(
            stretches=tuple((moved(first), last and moved(last)) for first, last in self.stretches),
            weekdays=tuple((moved(day), weekday) for day, weekday in self.weekdays),
        )


def aware(value: date, since_midnight: timedelta = timedelta()) -> datetime:
    """In UTC. A date, or a date-time with no offset, is local."""
    if not isinstance(value, datetime):
        value = datetime.combine(value, time()) + since_midnight
    if value.year < FIRST_YEAR:
        raise CellError(_("Dates before the year %d cannot be kept.") % FIRST_YEAR)
    return value.replace(tzinfo=value.tzinfo or timezone.get_default_timezone()).astimezone(UTC)


def month(cell: str, style: Style) -> tuple[int, int | None]:
    """`giugno`, `6` or `giugno 2027`: the month, and the year if it is given."""
    if match := re.fullmatch(rf"({MONTH_NAME}|0?[1-9]|1[0-2])\.?(?:[ /-]+(\d{{4}}))?", fold(cell)):
        return MONTHS.get(match[1]) or int(match[1]), int(match[2]) if match[2] else None
    raise CellError(_("%s is not a month.") % quoted(cell))


def period(cell: str, style: Style) -> Period:
    plain = " ".join(fold(cell[: MAX_CELL_LENGTH + 1]).replace("–", "-").replace("\n", ",").split())
    if _is_run_of_days(plain) and style.has_bare_days:
        plain = re.sub(r"[/-]", ",", plain)
    else:
        try:
            return _single(dates.moment(cell, style), plain)
        except CellError:
            pass
    for name, day in _NAMED_DAYS.items():
        plain = name.sub(day, plain)
    days, *clock = _HOURS_START.split(plain, maxsplit=1)
    if clock and re.search(r"\d\.\d", days) and not re.search(r"[a-z:]|\.\d{4}", clock[0] + days):
        days, clock = plain, []
    try:
        if len(cell) <= MAX_CELL_LENGTH:
            found = _with_exceptions(days, style)
            return found._replace(hours=hours(clock[0].rstrip(")"), style) if clock else None)
    except ValueError as error:
        if isinstance(error, CellError) and isinstance(error.value, Hours):
            raise CellError(str(error), found._replace(hours=error.value)) from None
    raise CellError(_("%s is not a date: write it as 31/12/2026.") % quoted(cell))


def _is_run_of_days(text: str) -> bool:
    """`5/6` or `10-11-12`, which look like dates."""
    if not re.fullmatch(r"\d\d?/\d\d?|\d\d?([/-])\d\d?(\1\d\d?)+", text):
        return False
    return all(int(b) == int(a) + 1 for a, b in pairwise(re.split("[/-]", text)))


def _single(moment: date, text: str) -> Period:
    named = re.match(rf"({WEEKDAY_NAME})['.]?,? (?=\d\d?(?:[/.-]|°? ?[a-z])|\d{{4}})", text)
    return Period(((moment, None),), weekdays=((moment, WEEKDAYS[named[1]]),) if named else ())


def _with_exceptions(text: str, style: Style) -> Period:
    days, *closed = repeats.EXCEPT.split(text, maxsplit=1)
    found = _days(days, style)
    if not closed:
        return found
    rule, text = found.rule or RuleParts("daily"), closed[0].rstrip(").")
    if repeats.DAYS_PHRASE.fullmatch(text):
        return found._replace(
            rule=replace(repeats.without(rule, repeats.rule_of(text)), months=rule.months)
        )
    return found._replace(rule=rule, excepted=_listed(text, style))


def _listed(text: str, style: Style) -> Period:
    stretches, weekdays, has_month = read_days(text, style)
    is_open = stretches[-1][1] is None and len(stretches) == 1 and bool(_ONE_END.match(text))
    return Period(tuple(stretches), None, tuple(weekdays), has_month, is_open=is_open)


def _days(text: str, style: Style) -> Period:
    if weekend := _NTH_WEEKEND.match(text):
        # The first is that of the first Saturday, and the last that of the last Sunday.
        is_from_end = "ultim" in weekend[1]
        day = f"{weekend[1]} {'domenica' if is_from_end else 'sabato'}"
        return _days(day + text[weekend.end() :], style)._replace(picked=-1 if is_from_end else 1)
    for phrase in repeats.DAYS_PHRASE.finditer(text):
        before, after = text[: phrase.start()], text[phrase.end() :]
        # A weekday before its number, as in `sabato 3`, is no rule.
        if _IS_RULE.search(phrase[0]) or not re.match(r",? ?\d", after):
            rest = " ".join(re.sub(r"[():]", " ", f"{before} {after}").split()).strip(" ,.-")
            if found := _ruled(phrase[0], rest, style):
                return found
    return _listed(re.sub(repeats.WEEKEND, "", text), style)


def _ruled(phrase: str, rest: str, style: Style) -> Period | None:
    """The days of `phrase` within `rest`; `None` if the phrase only names the days of `rest`."""
    rule, is_rule = repeats.rule_of(phrase), bool(_IS_RULE.search(phrase))
    if not rest:
        return Period((), rule=rule) if is_rule or rule.frequency == "monthly" else None
    if _MONTHS_ALONE.fullmatch(rest) and re.search(MONTH_NAME, rest):
        if not (is_rule or rule.frequency == "monthly" or re.search(repeats.WEEKEND, phrase)):
            return None
        stretch, months = months_in(rest)
        is_picked = rule.frequency == "monthly" and (not is_rule or len(months) == 1)
        return Period(
            (stretch,), rule=replace(rule, months=months), picked=0 if is_picked else None
        )
    if rest.startswith("fino "):
        rest = "1 gennaio " + rest
    try:
        found = _listed(rest, style)
    except ValueError:
        return None
    first, last = found.stretches[0]
    is_long = last is not None and last - first >= 7 * DAY
    if found.stretches[1:] or not (
        is_long or (is_rule and (last or re.match(r"(a partire )?da", rest)))
    ):
        return None
    return found._replace(rule=rule)


def months_in(text: str) -> tuple[Stretch, tuple[int, ...]]:
    """From the start of the first to the end of the last, and which they are unless all."""
    named = [MONTHS[name] for name in re.findall(rf"\b{MONTH_NAME}", text)]
    years = [int(year) for year in re.findall(r"\d{4}", text)]
    turn = named[-1] < named[0]
    is_dated_at_end = years and text.endswith(str(years[-1]))
    year = years[-1] - turn if is_dated_at_end else (*years, NO_YEAR)[0]
    last = date(year + turn, named[-1], monthrange(year + turn, named[-1])[1])
    is_range = len(named) == 2 and re.search(rf"{MONTH_NAME}.*(\bad?\b|-).*{MONTH_NAME}", text)
    return (date(year, named[0], 1), last), () if is_range else tuple(sorted(named))
