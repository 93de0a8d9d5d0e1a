"""A file's first events with their dates in words, so that a misreading shows in time."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, time
from itertools import islice
from typing import Any

from django.utils import timezone
from django.utils.dateformat import format as formatted
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from catalog.dates.ends import DAY, END_OF_DAY
from catalog.dates.timetable import Span, Timetable
from catalog.models import Status
from catalog.transfer import schedules
from catalog.transfer.date_edits import Dates
from catalog.transfer.reading.timing import DOUBTFUL
from unpli.core.tables import Row
from unpli.core.tables.report import Previewed, shortened

SHOWN_EVENTS, SHOWN_DATES, COUNTED_DATES = 10, 4, 1000

_BLANK = dict.fromkeys(("count", "until", "start_time", "end_time", "end_datetime")) | {
    "interval": 1,
    **dict.fromkeys(("weekdays", "month_days", "months", "except_dates"), ()),
}


def preview(rows: Iterable[Row]) -> list[Previewed]:
    shown = []
    for row in islice(rows, SHOWN_EVENTS):
        rest = row["schedule"].value if row.get("schedule") else {}
        dates = _in_words(_timetable(row.get("start_date"), row.get("end_date"), rest))
        shown.append(Previewed(row.line, _name(row), dates, _caveat(row)))
    return shown


def revise(row: Row, dates: Dates) -> None:
    """Show the dates that are written: an edit of an export, or rows of one id, change them."""
    shown = row.table.report.preview
    for index, each in enumerate(shown):
        if each.line == row.line and row.table.rows[index] is row:
            shown[index] = replace(each, dates=_in_words(_timetable(*dates)))


def _name(row: Row) -> str:
    return shortened(row.get("name") or row.get("name_en") or "")


def _caveat(row: Row) -> str:
    if DOUBTFUL in row.unreadable:
        return _("Doubtful dates")
    status = row.get("status") or Status.PUBLISHED
    return "" if status == Status.PUBLISHED else str(Status(status).label).capitalize()


def _timetable(start: datetime | None, end: datetime | None, rest: dict[str, Any]) -> Timetable:
    schedule = rest | {"start_datetime": start, "end_datetime": end}
    for name in schedules.CHILDREN:
        schedule[name] = [_BLANK | each for each in rest.get(name, ())]
    return Timetable.of(schedule, timezone.get_default_timezone())


def _in_words(timetable: Timetable) -> str:
    is_endless = any(series.is_endless for series in timetable.series)
    spans = list(islice(timetable.spans(), SHOWN_DATES if is_endless else COUNTED_DATES + 1))
    if len(spans) < 2:
        return _date(spans[0]) if spans else _("no date")
    first = "; ".join(map(_date, spans[: SHOWN_DATES - 1]))
    if is_endless:
        return _("%s; and so on, with no end") % first
    if len(spans) > COUNTED_DATES:
        return _("over %(count)d dates: %(dates)s") % {
            "count": COUNTED_DATES,
            "dates": f"{first}; …",
        }
    if len(spans) >= SHOWN_DATES:
        first += f"{'; …' * (len(spans) > SHOWN_DATES)}; {_date(spans[-1])}"
    return _("%(count)d dates: %(dates)s") % {"count": len(spans), "dates": first}


def _date(span: Span) -> str:
    zone = timezone.get_default_timezone()
    start, end = span.start.astimezone(zone), span.finish.astimezone(zone)
    if start.time() == time.min and end.time() == END_OF_DAY:
        if start.date() == end.date():
            return _("%s, all day") % _day(start)
        return _("from %(start)s to %(end)s") % {"start": _day(start), "end": _day(end)}
    if end - start < DAY:
        return f"{_day(start)}, {start:%H:%M}" + (f"–{end:%H:%M}" if span.end else "")
    ends = {"start": f"{_day(start)}, {start:%H:%M}", "end": f"{_day(end)}, {end:%H:%M}"}
    return _("from %(start)s to %(end)s, without a break") % ends


def _day(moment: datetime) -> str:
    day = formatted(moment, "D j F Y")
    # Django's Italian names have capitals, which the language does not give them.
    return day.lower() if get_language() == "it" else day
