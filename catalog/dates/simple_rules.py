"""A rule as several of the few that Outlook can hold (MS-OXCICAL 2.1.3.2.2), or as its days.

Those are: daily; weekly on some days; and monthly, or yearly in one month, on one day of it.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby, islice

from catalog.dates.recurrence import Rule

#: What no simple rule can repeat for ever is written out for this many years, back and ahead.
LISTED_YEARS = 10
MAX_LISTED_DAYS = 1000
_SHORTEST_MONTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_ALL_MONTHS = tuple(range(1, 13))


def simple_rules(rule: Rule, today: date) -> Iterator[Rule | date]:
    """Together they give the days of `rule`. Two of them may give the same day."""
    if is_simple(rule):
        yield rule
        return
    if rule.count:  # A count cannot be shared out.
        counted = replace(rule, except_days=frozenset()).days()
        rule = replace(rule, count=None, last_day=max(counted, default=rule.first_day))
    if (parts := _split(rule)) and all(map(is_simple, parts)):
        yield from parts
    elif rule.months and is_simple(all_year := _restated(replace(rule, months=()))):
        yield from _seasons(rule, all_year, today)
    else:
        since, until = _listed_period(rule, today)
        past = list(rule.days(since, today - timedelta(1)))[-MAX_LISTED_DAYS // 4 :]
        yield from past
        yield from islice(rule.days(today, until), MAX_LISTED_DAYS - len(past))


def is_simple(rule: Rule) -> bool:
    if rule.frequency == "daily":
        return not (rule.weekdays or rule.month_days or rule.months)
    if rule.frequency == "weekly":
        return not rule.months
    days = len(rule.weekdays) + len(rule.month_days)
    if days > 1 or len(rule.months) > (rule.frequency == "yearly"):
        return False
    if rule.frequency == "yearly" and days and not rule.months:
        return False
    if rule.weekdays:
        return rule.weekdays[0].nth in (1, 2, 3, 4, -1)
    # Outlook moves a 31st to the last day of a shorter month, where the rule skips that month.
    day = rule.month_days[0] if rule.month_days else rule.first_day.day
    month = (rule.months or [rule.first_day.month])[0] if rule.frequency == "yearly" else 2
    return day == -1 or 1 <= day <= _SHORTEST_MONTHS[month - 1]


def _restated(rule: Rule) -> Rule:
    """Every Saturday is a weekly rule, whatever frequency it was given with."""
    is_weekly = rule.weekdays and not any(day.nth for day in rule.weekdays) and not rule.month_days
    return replace(rule, frequency="weekly") if is_weekly and rule.interval == 1 else rule


def _split(rule: Rule) -> list[Rule]:
    """One rule for each day of the month that it names and, if need be, for each month."""
    rule = _restated(rule)
    if rule.frequency in ("daily", "weekly") or (rule.weekdays and rule.month_days):
        return [rule]
    by_day = [replace(rule, weekdays=(day,)) for day in rule.weekdays]
    numbers = rule.month_days or (() if rule.weekdays else (rule.first_day.day,))
    by_day += [replace(rule, month_days=(number,)) for number in numbers]
    if rule.frequency == "monthly":
        if rule.interval > 1 or (not rule.months and all(map(is_simple, by_day))):
            return by_day
    elif not (rule.months or rule.month_days):
        return [rule]
    return [
        replace(each, frequency="yearly", months=(month,))
        for each in by_day
        for month in rule.months or _ALL_MONTHS
        if not _lacks_day(month, each)
    ]


def _lacks_day(month: int, rule: Rule) -> bool:
    longest = 29 if month == 2 else _SHORTEST_MONTHS[month - 1]
    return any(abs(day) > longest for day in rule.month_days)


def _seasons(rule: Rule, all_year: Rule, today: date) -> Iterator[Rule]:
    """`all_year`, once for each run of the months of `rule`."""
    days = replace(all_year, except_days=frozenset()).days(*_listed_period(rule, today))
    for is_in_season, run in groupby(days, lambda day: day.month in rule.months):
        if is_in_season:
            first, *others = run
            yield replace(all_year, first_day=first, last_day=others[-1] if others else first)


def _listed_period(rule: Rule, today: date) -> tuple[date, date]:
    """It moves once a year."""
    first_year = min(today, rule.last_day).year - LISTED_YEARS
    return date(first_year, 1, 1), date(max(today, rule.first_day).year + LISTED_YEARS, 12, 31)
