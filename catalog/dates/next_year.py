"""The day that stands for another a year later: by its date, or by its day of the week."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from catalog.dates.recurrence import Rule

YEAR = relativedelta(years=1)
FRIDAY, SUNDAY = 4, 6
#: Feasts that keep their date whichever day it falls on, as month and day.
FIXED_FEASTS = {
    *((1, 1), (1, 6), (4, 25), (5, 1), (6, 2), (8, 15), (10, 31), (11, 1)),
    *((12, 8), (12, 24), (12, 25), (12, 26), (12, 31)),
}

Move = Callable[[date], date]


def move_for(rules: Sequence[Rule], days: Sequence[date]) -> Move:
    """How to move a schedule that has `rules`, and whose dates begin and end on `days`."""
    for rule in rules:
        if any(weekday.nth for weekday in rule.weekdays):
            return lambda day, rule=rule: _by_numbered_day(rule, day)  # type: ignore[misc]
    is_by_rule = any(rule.frequency == "weekly" or rule.weekdays for rule in rules)
    is_by_date = any(rule.frequency != "daily" for rule in rules)
    if days and (is_by_rule or (not is_by_date and _goes_by_weekday(days))):
        weeks = timedelta(weeks=round((days[0] + YEAR - days[0]).days / 7))
        return lambda day: day + weeks
    return lambda day: day + YEAR


def _goes_by_weekday(days: Sequence[date]) -> bool:
    """A weekend's feast does, and so does a run of Tuesdays. Ferragosto does not."""
    first, last = min(days), max(days)
    is_short = last - first < timedelta(weeks=1)
    if len(set(days)) > 1 and len({day.weekday() for day in days}) == 1:
        return True
    if is_short and {(first.month, first.day), (last.month, last.day)} & FIXED_FEASTS:
        return False
    if first.day == 1 and (last + timedelta(1)).day == 1:  # Whole months.
        return False
    if is_short:
        return first.weekday() >= FRIDAY or last.weekday() == SUNDAY
    return first.weekday() >= FRIDAY and last.weekday() == SUNDAY


def _by_numbered_day(rule: Rule, day: date) -> date:
    """A first Sunday stays the first Sunday of its month. Any other day keeps its date."""
    month = (day + YEAR).replace(day=1)
    for weekday in rule.weekdays:
        one = Rule(date.min, rule.frequency, weekdays=(weekday,), months=rule.months)
        if any(one.days(day, day)):
            return next(replace(one, first_day=month).days(), day + YEAR)
    return day + YEAR
