"""The days of a repeat rule, as people say them."""

from django.utils.dates import WEEKDAYS
from django.utils.translation import get_language, gettext, pgettext

from catalog.dates.recurrence import Weekday

SUNDAY = 6


def day_in_words(weekday: Weekday) -> str:
    """Such as "Saturday" or "last Saturday". In Italian, Sunday alone is feminine."""
    if weekday.day == SUNDAY:
        names = {
            1: pgettext("Sunday", "first %s"),
            2: pgettext("Sunday", "second %s"),
            3: pgettext("Sunday", "third %s"),
            4: pgettext("Sunday", "fourth %s"),
            -1: pgettext("Sunday", "last %s"),
        }
    else:
        names = {
            1: gettext("first %s"),
            2: gettext("second %s"),
            3: gettext("third %s"),
            4: gettext("fourth %s"),
            -1: gettext("last %s"),
        }
    day = str(WEEKDAYS[weekday.day])
    day = day.lower() if get_language() == "it" else day
    return names.get(weekday.nth, f"%s ({weekday.nth})") % day if weekday.nth else day
