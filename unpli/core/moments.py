"""ISO 8601 dates and date-times, as callers write them."""

import re
from datetime import UTC, date, datetime, time, tzinfo

FIRST_YEAR, LAST_YEAR = 1900, 2999

_DATE_ALONE = re.compile(r"\d{4}-\d\d-\d\d")
# An unescaped `+` in a query string arrives as a space.
_SPACE_FOR_PLUS = re.compile(r"(?<=:\d\d)(\.\d+)? (?=\d\d:?\d\d$)")


def parse_moment(text: str, zone: tzinfo, end_of_day: bool = False) -> datetime:
    """Read a moment, in `zone` unless it has an offset.

    An hour that the clocks repeat is its first pass; one that they skip is read an hour later.
    """
    text = text.strip()
    try:
        if not _DATE_ALONE.match(text):
            raise ValueError
        if _DATE_ALONE.fullmatch(text):
            clock = time(23, 59, 59) if end_of_day else time.min
            moment = datetime.combine(date.fromisoformat(text), clock)
        else:
            moment = datetime.fromisoformat(_SPACE_FOR_PLUS.sub(r"\1+", text))
    except ValueError:
        raise ValueError("Must be a date such as 2027-06-24 or 2027-06-24T21:00.") from None
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise ValueError(f"The year must be between {FIRST_YEAR} and {LAST_YEAR}.")
    return moment.replace(tzinfo=moment.tzinfo or zone).astimezone(UTC)


class DateAlone(datetime):
    """The midnight of a date that was given with no time."""


def is_date_alone(text: str) -> bool:
    return bool(_DATE_ALONE.fullmatch(text.strip()))
