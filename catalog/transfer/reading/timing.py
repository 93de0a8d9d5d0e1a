"""A row's start, end and further dates, from the columns that give them in pieces."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.dates.timetable import DAY, Span, span_of
from catalog.transfer import schedules
from catalog.transfer.layouts import REFERENCE
from catalog.transfer.reading import daily_hours
from catalog.transfer.reading.day_lists import Stretch
from catalog.transfer.reading.parsers import Verbatim
from catalog.transfer.reading.periods import END_OF_DAY, Hours, Period, aware
from catalog.transfer.reading.rules import Repeating, RuleParts, occurrence, rest_for
from catalog.transfer.reading.years import Years
from unpli.core.tables import CellError, Row, Table

#: Among a row's unreadable cells, when its dates may not be the true ones.
DOUBTFUL = "dates"
PIECES = (
    *("start_date", "start_time", "end_date", "end_time", "month", "end_month", "year"),
    *("repeat", "except_dates", "cancelled_dates"),
)
#: A start and an end, as times since midnight.
Slot = tuple[timedelta | None, timedelta | None]


class Timing:
    """Leaves in a row `start_date` and `end_date` as moments, and `schedule` if there is more."""

    def __init__(self, table: Table, filename: str, is_exact: bool) -> None:
        self.years, self.is_exact = Years(table, filename), is_exact
        # Portals write days as `2026-08-15T00:00:00`, and then every start is at midnight.
        starts = _first_days(table, "start_date")
        self.has_days_alone = not is_exact and not any(map(_clock_of, starts))
        # A workbook gives a date-time at midnight as a day, even in a column of date-times.
        ends = list(map(_clock_of, _first_days(table, "end_date")))
        self.has_timed_ends = bool(ends) and 2 * ends.count(None) <= len(ends)

    def read(self, row: Row) -> None:
        pieces = {name: row.pop(name) for name in PIECES if name in row}
        try:
            if "start_date" in pieces:
                self._read_dates(row, pieces)
            elif REFERENCE in row and "end_date" in pieces:
                clock = pieces.get("end_time", Hours(END_OF_DAY)).start
                ending = self.years.completed(row, pieces, "end_date")
                row["end_date"] = aware(ending.stretches[0][0], clock)
            elif (rest := pieces.keys() - {"year"}) and "start_date" not in row.unreadable:
                row.warn(min(rest), _("Left out: there is no start date."))
                if rest & {"end_date", "month", "repeat"}:
                    row.unreadable += (DOUBTFUL,)
        except CellError as error:
            row.warn("start_date", str(error))
            row.unreadable += ("start_date",)
            for name in ("start_date", "end_date", "schedule"):
                row.pop(name, None)
        if "start_date" in row.unreadable:
            row.unreadable += ("end_date", DOUBTFUL)

    def _read_dates(self, row: Row, pieces: dict) -> None:
        period = self.years.completed(row, pieces, "start_date")
        hours = pieces.get("start_time") or period.hours
        stretches, end_time = self._with_end(row, pieces, list(period.stretches))
        # An end, or the days within a period, that could not be read.
        if "end_date" in row.unreadable or ("repeat" in row.unreadable and stretches[-1][1]):
            row.unreadable += (DOUBTFUL,)
        pieces = {"repeat": period.rule, "except_dates": period.excepted} | pieces
        if period.is_open and not (pieces["repeat"] or stretches[-1][1]):
            row.warn("start_date", _("Only one end of the period is given: read as that one day."))
        slots: list[Slot] = [(None, end_time)]
        if hours:
            hours, stretches = self._with_hours(row, pieces, stretches, hours, end_time)
            slots = [(slot.start, slot.end) for slot in hours.slots]
        by_slot = [[self._span(row, *days, *slot) for days in stretches] for slot in slots]
        spans = [span for own in by_slot for span in own]
        if pieces["repeat"]:
            firsts = [min(own, key=_start) for own in by_slot]
            spans = [self._read_rule(row, pieces, firsts, stretches[-1][1])]
        elif pieces["except_dates"]:
            row.warn("except_dates", _("Left out: there is no repeat rule."))
        if len(spans) > 1:
            add_dates(row, spans)
        else:
            row["start_date"] = spans[0].start
            if spans[0].end:
                row["end_date"] = spans[0].end
        if "cancelled_dates" in pieces:
            days = self._days(row, pieces, "cancelled_dates", _day_of(stretches[0][0]))
            called_off = {"cancelled_dates": sorted(day.isoformat() for day in days)}
            row["schedule"] = Verbatim(schedules.checked(_rest_in(row) | called_off))
        if row.get("schedule") and REFERENCE not in row:
            schedules.check_with(row["start_date"], row.get("end_date"), _rest_in(row))

    def _with_end(
        self, row: Row, pieces: dict, stretches: list[Stretch]
    ) -> tuple[list[Stretch], timedelta | None]:
        """The days up to the end date, and the time that the end's own columns give."""
        end_time = None
        if "end_date" in pieces:
            ending = self.years.completed(row, pieces, "end_date", _day_of(stretches[-1][0]))
            end_time = ending.hours.start if ending.hours else None
            stretches[-1] = (stretches[-1][0], ending.stretches[-1][1] or ending.stretches[-1][0])
        if "end_time" in pieces:
            closing = pieces["end_time"].slots[-1]
            end_time = closing.end or closing.start
        return stretches, end_time

    def _with_hours(
        self,
        row: Row,
        pieces: dict,
        stretches: list[Stretch],
        hours: Hours,
        end_time: timedelta | None,
    ) -> tuple[Hours, list[Stretch]]:
        """Hours that hold on each day part the stretches into days, or put a rule in `pieces`."""
        if end_time is not None:
            hours = hours.ending_at(end_time)
        if self.is_exact or REFERENCE in row:
            return hours, stretches
        # A start and an end that each have their day and their time are one stretch.
        has_two_ends = end_time is not None and "end_date" in pieces and not hours.later
        is_settled = pieces["repeat"] or has_two_ends
        if not is_settled and daily_hours.is_each_day(row, stretches, hours):
            length = (stretches[0][1] or stretches[0][0]) - stretches[0][0]
            is_long = length.days >= daily_hours.MAX_LISTED_DAYS
            if len(stretches) == 1 and (is_long or pieces["except_dates"]):
                pieces["repeat"] = RuleParts("daily")
            else:
                stretches = [(day, None) for day in daily_hours.each_day(stretches)]
        if pieces["repeat"] or stretches[0][1] in (None, stretches[0][0]):
            hours = daily_hours.checked(row, hours, is_one_cell=end_time is None)
        return hours, stretches

    def _days(self, row: Row, pieces: dict, name: str, since: date) -> set[date]:
        return (
            set(_days_in(self.years.completed(row, pieces, name, since))) if pieces[name] else set()
        )

    def _span(
        self,
        row: Row,
        first: date,
        last: date | None,
        start_time: timedelta | None,
        end_time: timedelta | None,
    ) -> Span:
        first, last = self._as_meant(first, start_time), last and self._as_meant(last, end_time)
        is_timed = start_time is not None or isinstance(first, datetime)
        start = aware(first, start_time or timedelta())
        if last is None and end_time is None and is_timed:
            return Span(start)
        if self.has_timed_ends and _clock_of(first) and last == _day_of(first) + DAY:
            end_time = end_time or timedelta()
        last = last or _day_of(first)
        end = aware(last, END_OF_DAY if end_time is None else end_time)
        if end < start and _day_of(last) == _day_of(first):
            # It ends after midnight.
            end = aware(last + DAY, END_OF_DAY if end_time is None else end_time)
        if end < start:
            row.warn("end_date", _("The end comes before the start, and is left out."))
            row.unreadable += ("end_date",)
            return self._span(row, first, None, start_time, None)
        return Span(start, end)

    def _as_meant(self, moment: date, own_time: timedelta | None) -> date:
        """A midnight is a day alone, if the file has no others or gives the time elsewhere."""
        is_day = not _clock_of(moment) and (self.has_days_alone or own_time is not None)
        return _day_of(moment) if is_day else moment

    def _read_rule(self, row: Row, pieces: dict, spans: list[Span], last: date | None) -> Span:
        """Put the rule in `schedule`, once for each time of the day, and return its first date."""
        rules = [self._repeating(row, pieces, span, last) for span in spans]
        first, *later = map(_without_open_end, rules) if rules[1:] else rules
        rest, doubt = rest_for(first)
        if doubt:
            row.warn("repeat", doubt)
        for repeating in later:
            more, end = (
                rest_for(repeating)[0],
                repeating.length and repeating.start + repeating.length,
            )
            hours = {"start_time": repeating.start.time(), "end_time": end.time() if end else None}
            rest["recurrences"] += [rule | hours for rule in more["recurrences"]]
            rest["event_occurrences"] += more["event_occurrences"]
        row["schedule"] = Verbatim(schedules.checked(_rest_in(row) | rest))
        return first.span_on(first.start.date())

    def _repeating(self, row: Row, pieces: dict, span: Span, last: date | None) -> Repeating:
        zone, parts = timezone.get_default_timezone(), pieces["repeat"]
        start, end = span.start.astimezone(zone), span.end and span.end.astimezone(zone)
        length = end - start if end else None
        longest = timedelta() if parts.frequency == "daily" else DAY if parts.weekdays else 6 * DAY
        if (
            last
            and end
            and length
            and length > longest
            and parts.is_endless
            and parts.frequency != "yearly"
        ):
            # The end date is the season's, and the end time each day's.
            parts, length = (
                replace(parts, until=_day_of(last)),
                length % DAY,
            )
        repeating = Repeating(
            parts, start, length, self._days(row, pieces, "except_dates", start.date())
        )
        if repeating.is_ours and not repeating.starts_on_rule:
            # "From 1 June, every Sunday" starts on the first Sunday.
            day = next(repeating.rule.days(until=start.date() + 4 * 366 * DAY), start.date())
            repeating = replace(repeating, start=datetime.combine(day, start.timetz()))
        return repeating


def _without_open_end(repeating: Repeating) -> Repeating:
    """A lunch at 12.30 does not last until the end of a day that also has a dinner."""
    is_open = repeating.length and repeating.length.seconds % 60 == 59
    return replace(repeating, length=None) if is_open else repeating


def add_dates(row: Row, spans: list[Span]) -> None:
    """Give the row a list of dates, and a start and an end that take them all in."""
    listed = [occurrence(span) for span in dict.fromkeys(spans)]
    row["schedule"] = Verbatim(schedules.checked(_rest_in(row) | {"event_occurrences": listed}))
    row["start_date"] = min(map(_start, spans))
    row["end_date"] = max(span.finish for span in spans)


def listed_dates(row: Row) -> list[Span]:
    """Its dates, or none if it has more than a list of them."""
    rest = _rest_in(row)
    if not row.get("start_date") or rest.keys() - {"event_occurrences"}:
        return []
    zone = timezone.get_default_timezone()
    listed = [
        span_of({"end_datetime": None} | each, zone) for each in rest.get("event_occurrences", ())
    ]
    return listed or [Span(row["start_date"], row.get("end_date"))]


def _first_days(table: Table, name: str) -> Iterator[date]:
    return (first for row in table if name in row for first, _last in row[name].stretches[:1])


def _rest_in(row: Row) -> dict:
    return row["schedule"].value if row.get("schedule") else {}


def _start(span: Span) -> datetime:
    return span.start


def _day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def _clock_of(moment: date) -> time | None:
    """`None` for a day alone, and for its midnight."""
    return moment.time() if isinstance(moment, datetime) and moment.time() != time() else None


def _days_in(period: Period) -> Iterator[date]:
    for first, last in period.stretches:
        length = _day_of(last or first) - _day_of(first)
        yield from (_day_of(first) + DAY * offset for offset in range(length.days + 1))
