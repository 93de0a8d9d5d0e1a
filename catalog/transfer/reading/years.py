"""The month and the year that a date lacks, from its row, its titles, its sheet or its file."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import pairwise
from pathlib import PurePath

from django.utils import timezone
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from catalog.transfer.reading.day_lists import NO_YEAR, Stretch
from catalog.transfer.reading.periods import Period, months_in, period
from unpli.core.tables import CellError, Row, Table, dates
from unpli.core.tables.months import MONTH_NAME, MONTHS
from unpli.core.tables.report import quoted
from unpli.core.tables.sections import Context, is_time_title
from unpli.core.tables.style import Style
from unpli.core.text import fold

#: Within this many years, a day falls on each day of the week.
SEARCHED_YEARS = 12
YEAR_TAKEN = gettext_lazy("Dates with no year were taken to be in %d.")

# The day that a file was saved or updated says nothing of the year of its events.
_STAMP = re.compile(r"\d\d?[/.-]\d\d?[/.-]\d{4}|\d{4}[_.-]?\d\d[_.-]?\d\d|aggiornat.*")
_YEARS = re.compile(r"(?<!\d)(20\d\d)(?: ?[/_-] ?(?:20)?(\d\d))?(?!\d)")
_SEASON = re.compile(
    r"(?<![a-z])(?:estate|estiv[aeio]|invern|primaver|autunn|natal[ei]|avvento|quaresima"
    r"|carnevale|pasqu|summer|winter|spring|autumn|christmas)"
)
_NAMES = {number: name for name, number in MONTHS.items()}
_ALL_YEAR = re.compile(r"tutto l.anno|all year")


class Years:
    """Made before any row is read, as a row's year may depend on the rows around it."""

    def __init__(self, table: Table, filename: str) -> None:
        self.table, self.filename = table, filename
        self._years_in, self._month_in = cache(self._find_years), cache(self._find_month)
        self._reported: set[tuple[str, int]] = set()
        seasons: dict[tuple[int, bool], list[tuple[Row, int]]] = defaultdict(list)
        month, is_month_unread = None, False
        for row in table:
            # A month is often written on its first row alone.
            if "month" in row:
                is_month_unread = False
            elif is_month_unread := is_month_unread or "month" in row.unreadable:
                row.unreadable, month = (*row.unreadable, "month"), None
            if month := row.get("month") or (month if "start_date" in row else None):
                row["month"] = month
            if day := self._day_above(row):
                row["start_date"] = day
            first = row.get("start_date")
            if first and not first.has_year and (years := self._years_in(row.context)):
                has_month = first.stretches and first.has_month
                own = first.stretches[0][0].month if has_month else self._month(row, month)
                seasons[years] += [(row, own)] if own else []
        self._in_next_year = {
            id(row) for years, rows in seasons.items() for row in _after_new_year(rows, years[1])
        }

    def completed(self, row: Row, pieces: dict, name: str, since: date | None = None) -> Period:
        """The period of a column, whole. `since` is a day that it cannot come before."""
        found: Period = pieces[name]
        given = pieces.get("end_month" if name == "end_date" else "month")
        try:
            if not found.stretches:
                if name != "start_date":
                    raise CellError(_("A repeat rule cannot stand in this column."))
                found = self._open(row, found, given)
            elif not found.has_month:
                found = found.in_month(self._month_of(row, found, given, since))
            if not found.has_year:
                year = (given and given[1]) or (None if since else pieces.get("year"))
                found = self._dated(row, name, found, year, since)
        except CellError:
            raise
        except ValueError:
            raise CellError(_("That month has no such day.")) from None
        for day, weekday in found.misnamed():
            message = _("The weekday does not fit: %(day)s is a %(real)s, not a %(given)s.")
            names = {"real": WEEKDAYS[day.weekday()], "given": WEEKDAYS[weekday]}
            row.warn(name, message % {"day": f"{day:%d/%m/%Y}", **names})
        return found.spelled_out()

    def _day_above(self, row: Row) -> Period | None:
        """A title such as `Sabato 14 agosto` dates the rows under it."""
        title = row.context.section
        if title and "start_date" not in (*row, *row.unreadable) and is_time_title(title):
            try:
                return period(title, Style())
            except CellError:
                pass
        return None

    def _open(self, row: Row, rule: Period, given: tuple[int, int | None] | None) -> Period:
        """`ogni venerdì` holds through the months that it stands under, or from New Year on."""
        assert rule.rule
        if "month" in row.unreadable:
            raise CellError(_("The date has no month: add it, or a column “mese”."))
        season = months_in(_NAMES[given[0]]) if given else self._season(row.context)
        if not season:
            return rule._replace(stretches=((date(NO_YEAR, 1, 1), None),), has_month=False)
        stretch, months = season
        return rule._replace(
            stretches=(stretch,), rule=replace(rule.rule, months=months if months[1:] else ())
        )

    def _season(self, context: Context) -> tuple[Stretch, tuple[int, ...]] | None:
        """Raises `CellError` under a title that may bound a rule, and does not say how."""
        nearest = context.stray or context.section
        titles = (nearest, *reversed(context.titles), context.sheet, PurePath(self.filename).name)
        for title in filter(None, titles):
            text = _YEARS.sub(" ", _plain(title))
            months = set(re.findall(rf"(?<![a-z]){MONTH_NAME}", text))
            has_days = months and re.search(rf"(?<!\d)\d\d? {MONTH_NAME}", text)
            if _ALL_YEAR.search(text):
                return None
            if months and not has_days:
                return months_in(text)
            if months or _SEASON.search(text) or (title == nearest and not is_time_title(title)):
                message = _("%s does not say when the rule starts and ends: add its dates.")
                raise CellError(message % quoted(title))
        return None

    def _month(self, row: Row, given: tuple[int, int | None] | None) -> int | None:
        return given[0] if given else self._month_in(row.context)

    def _month_of(
        self, row: Row, days: Period, given: tuple[int, int | None] | None, since: date | None
    ) -> int:
        if since and not given:
            return (since.month - (days.stretches[0][0].day >= since.day)) % 12 + 1
        if "month" in row.unreadable or not (month := self._month(row, given)):
            raise CellError(_("The date has no month: add it, or a column “mese”."))
        return month

    def _dated(
        self, row: Row, name: str, found: Period, year: int | None, since: date | None
    ) -> Period:
        if year is not None:
            if (year := year + 2000 * (year < 100)) not in dates.YEARS:
                raise CellError(_("%d is not a year.") % year)
            return found.in_year(year)
        if since:
            return found.in_year(since.year + (found.stretches[0][0].month < since.month))
        if years := self._years_in(row.context):
            year = years[0] + (id(row) in self._in_next_year)
            message = str(YEAR_TAKEN)
        elif not found.has_month:  # A rule with no start.
            year, message = (
                timezone.localdate().year,
                _("Rules with no start were taken to start in %d."),
            )
        else:
            year = _next_year_of(found)
            message = _("No year is given, so dates were put in %d, when they next come.")
        if (message, year) not in self._reported:
            self._reported.add((message, year))
            row.warn(name, message % year)
        return found.in_year(year)

    def _texts(self, context: Context) -> list[str]:
        """The nearest to the row first."""
        texts = (*reversed(context.titles), context.sheet, self.filename)
        return list(map(_plain, texts))

    def _find_years(self, context: Context) -> tuple[int, bool] | None:
        """The year, and whether the next one is named too, as in `2027/28`."""
        for text in self._texts(context):
            years = {int(first) for first, _second in _YEARS.findall(text)}
            years |= {int(a) + 1 for a, b in _YEARS.findall(text) if b == str(int(a) + 1)[2:]}
            if years and max(years) - min(years) <= 1:
                return min(years), len(years) > 1
        return None

    def _find_month(self, context: Context) -> int | None:
        for text in self._texts(context):
            if months := {MONTHS[name] for name in re.findall(rf"(?<![a-z]){MONTH_NAME}", text)}:
                return months.pop() if len(months) == 1 else None
        return None


def _plain(title: str) -> str:
    return _STAMP.sub(" ", fold(title)).replace("_", " ").replace("–", "-")


def _after_new_year(rows: list[tuple[Row, int]], has_two_years: bool) -> list[Row]:
    """In a list that is in order of date, those after its one step over New Year."""
    months = [month for _row, month in rows]
    steps = [index for index, (a, b) in enumerate(pairwise(months), 1) if b < a - 1]
    if len(steps) == 1 and (has_two_years or months[steps[0] - 1] - months[steps[0]] >= 9):
        return [row for row, _month in rows[steps[0] :]]
    return [row for row, month in rows if has_two_years and month < 7]


def _next_year_of(found: Period) -> int:
    """The first year in which it is not over and its weekdays fit; failing that, the first."""
    today, coming = timezone.localdate(), {}
    for year in range(today.year - 1, today.year + SEARCHED_YEARS):
        try:
            dated = found.in_year(year).spelled_out()
        except ValueError:
            continue
        if (dated.stretches[-1][1] or dated.stretches[-1][0]) >= today:
            coming[year] = not any(dated.misnamed())
    return max(coming, key=coming.__getitem__)
