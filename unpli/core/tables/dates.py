"""Parsers of dates and times, in Italian and English."""

import re
from datetime import date, datetime, time, timedelta, timezone

from django.utils.translation import gettext as _

from unpli.core.tables import zones
from unpli.core.tables.date_order import Order, full_year
from unpli.core.tables.grids import StoredNumber
from unpli.core.tables.months import MONTHS
from unpli.core.tables.report import CellError, quoted
from unpli.core.tables.style import Style
from unpli.core.text import fold

YEARS = range(1800, 2200)

_WEEKDAY = re.compile(
    r"(?:(?:lun|mar|mer|gio|ven)(?:edi|tedi|coledi|vedi|erdi)?'?|sab(?:ato)?|dom(?:enica)?"
    r"|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?)\.?,? "
)
_DATE_FORMS = [
    re.compile(form + r"(?!\d)(?:t|,? (?:- )?|,|$)(?P<time>.*)")
    for form in (
        r"(?P<year>\d{4})[/.-](?P<month>\d\d?)[/.-](?P<day>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>[01]\d)(?P<day>\d\d)",
        r"(?P<first>\d\d?) ?(?P<mark>[/.-]) ?(?P<second>\d\d?) ?(?P=mark) ?(?P<third>\d{4}|\d\d)",
        r"(?P<day>\d\d?)(?:°|o|st|nd|rd|th)?[ /.-]*(?P<month>[a-z]+)[ /.,-]*(?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]+)\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{4})",
    )
]
_TIME = re.compile(
    r"(?:(?:dalle|alle|ore|at|h)\.? ?)*(?P<hour>\d\d?)"
    r"(?:[:.,h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,]\d+)?)?|h)?"
    rf" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<zone>{zones.OFFSET})?"
)
_RANGE_OF_HOURS = re.compile(r"[a-z. ]*\d\d?(?:[:.,]\d\d)?-\d\d?(?::\d\d)?")
_SERIAL = re.compile(r"[1-7]\d{4}(?:[.,]\d+)?")
_SPREADSHEET_EPOCH = datetime.combine(date(1899, 12, 30), time())


def moment(cell: str, style: Style) -> date | datetime:
    """A date, or a date-time if the cell has a time; naive unless the cell has an offset."""
    plain = " ".join(fold(cell).split())
    if _SERIAL.fullmatch(plain):
        seconds = round(float(plain.replace(",", ".")) * 86400)
        value = _SPREADSHEET_EPOCH + timedelta(seconds=seconds)
        return value if seconds % 86400 else value.date()
    weekday = _WEEKDAY.match(plain)
    # "mar" is both Tuesday and March, so the text is first tried whole.
    for candidate in (plain, plain[weekday.end() :]) if weekday else (plain,):
        for form in _DATE_FORMS:
            if match := form.fullmatch(candidate):
                try:
                    return _moment(match.groupdict(), style)
                except (ValueError, KeyError):
                    break
    raise CellError(_("%s is not a date: write it as 31/12/2026.") % quoted(cell))


def day(cell: str, style: Style) -> date:
    value = moment(cell, style)
    return value.date() if isinstance(value, datetime) else value


def time_of_day(cell: str, style: Style) -> timedelta:
    """The time since midnight, which unlike `datetime.time` can hold 24:00."""
    plain = " ".join(fold(cell).split())
    stored = isinstance(cell, StoredNumber)
    if re.fullmatch(r"0\.\d+" if stored else r"0[.,](\d|\d{3,})", plain):
        return timedelta(seconds=round(float(plain.replace(",", ".")) * 86400))
    if re.fullmatch(r"\d\d?[.,][0-5]", plain):
        plain += "0"  # A spreadsheet took 21.30 for a number.
    plain = re.sub(r"^(1899-12-3[01]|3[01]/12/1899|1900-01-01|1970-01-01)[t ]", "", plain)
    try:
        since_midnight, zone = _time(plain)
        if zone is None:
            return since_midnight
    except ValueError:
        pass
    raise CellError(_("%s is not a time: write it as 21:30.") % quoted(cell))


def at(on: date, since_midnight: timedelta) -> datetime:
    """The naive date-time of a `day` and a `time_of_day`."""
    return datetime.combine(on, time()) + since_midnight


def _moment(parts: dict[str, str], style: Style) -> date | datetime:
    if "first" in parts:
        numbers, order = (parts["first"], parts["second"], parts["third"]), style.dates.order
        if order is Order.YEAR_FIRST and len(parts["third"]) == 4:
            order = Order.DAY_FIRST
        parts["year"], parts["month"], parts["day"] = (numbers[i] for i in order.value)
    year, month = full_year(parts["year"]), parts["month"]
    if year not in YEARS:
        raise ValueError(year)
    value = date(year, int(month) if month.isdigit() else MONTHS[month], int(parts["day"]))
    if not parts["time"]:
        return value
    # Only after an ISO date is the end of "09:00-12:00" an offset.
    if ("first" in parts or not month.isdigit()) and _RANGE_OF_HOURS.fullmatch(parts["time"]):
        raise ValueError(parts["time"])
    since_midnight, zone = _time(parts["time"])
    return at(value, since_midnight).replace(tzinfo=zone)


def _time(plain: str) -> tuple[timedelta, timezone | None]:
    match = _TIME.fullmatch(plain)
    if not match:
        raise ValueError(plain)
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    value = timedelta(hours=hour, minutes=minute, seconds=second)
    if minute > 59 or second > 59 or value > timedelta(days=1):
        raise ValueError(plain)
    return value, zones.fixed_zone(match["zone"]) if match["zone"] else None
