"""iCalendar: one event for each UID, with its rule, its exceptions and its moved dates."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from django.utils import timezone
from django.utils.translation import gettext as _
from icalendar import vDuration
from icalendar.parser import Contentline, unescape_backslash
from icalendar.timezone.windows_to_olson import WINDOWS_TO_OLSON

from catalog.dates.timetable import DAY, Span
from catalog.transfer.layouts import Layout
from catalog.transfer.reading.parsers import Verbatim
from catalog.transfer.reading.periods import END_OF_DAY, aware
from catalog.transfer.reading.rules import Repeating, occurrence, parse_rule, rest_for
from unpli.core.tables import CellError, FileRefused, Report, dates, limits
from unpli.core.tables.encoding import decode
from unpli.core.tables.grids import Grid, grid_of
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Style

FIELDS = {
    **{"UID": "alt_id", "SUMMARY": "name", "DESCRIPTION": "description", "STATUS": "status"},
    **{"LOCATION": "venue", "GEO": "point", "URL": "website", "CONTACT": "contacts"},
    **{"CATEGORIES": "categories", "ORGANIZER": "organizer", "IMAGE": "images"},
    **{"DTSTART": "start_date", "DTEND": "end_date", "RRULE": "schedule"},
}
MAX_RULES = 5

_TEXTS = ("UID", "SUMMARY", "DESCRIPTION", "LOCATION", "GEO", "URL", "CONTACT")

_START = re.compile(rb"\W{0,200}BEGIN:V(CALENDAR|EVENT)\s", re.IGNORECASE)
# Long lines are folded by bytes, even in the middle of an accented letter.
_FOLD_IN_LETTER = re.compile(rb"(\r?\n[ \t])([\x80-\xbf]+)")


class Property(NamedTuple):
    name: str
    parameters: Any
    value: str
    line: int

    @property
    def text(self) -> str:
        return unescape_backslash(self.value).strip()


@dataclass
class Component:
    line: int
    properties: dict[str, list[Property]] = field(default_factory=lambda: defaultdict(list))

    def first(self, name: str) -> Property | None:
        return next(iter(self.properties[name]), None)

    def text(self, name: str) -> str:
        return found.text if (found := self.first(name)) else ""

    @property
    def revision(self) -> tuple[int, str]:
        return len(sequence := self.text("SEQUENCE")), sequence


def is_calendar(data: bytes) -> bool:
    return bool(_START.match(data[:1000].replace(b"\0", b"")))


def read_calendar(layout: Layout, data: bytes, report: Report) -> tuple[Grid, dict[str, str]]:
    """Its events as a grid, and the field of each heading."""
    if layout.name != "events":
        raise FileRefused(_("The file is a calendar: import it as events."))
    text = decode(_FOLD_IN_LETTER.sub(rb"\2\1", data), report)
    by_uid: dict[Any, list[Component]] = defaultdict(list)
    for component in _components(text, report):
        by_uid[component.text("UID") or component.line].append(component)
        limits.check_row_count(len(by_uid))
    if not by_uid:
        raise FileRefused(_("The calendar has no events."))
    own_zone = re.search(r"^X-WR-TIMEZONE[^:\n]*:(.+)", text, re.MULTILINE | re.IGNORECASE)
    reader = _Reader(report, own_zone and _zone_named(own_zone[1]))
    events = dict(filter(None, map(reader.event, by_uid.values())))
    fields = {name: FIELDS[name] for event in events.values() for name in event}
    if not events:
        raise FileRefused(_("No event of the calendar can be read: %s") % report.errors[0])
    return grid_of(list(events.values()), list(events)), fields


def _components(text: str, report: Report) -> Iterator[Component]:
    event, depth, number = None, 0, 1
    for folded in re.split(r"\n(?![ \t])", text):
        line, number = number, number + 1 + folded.count("\n")
        content = re.sub(r"\n[ \t]", "", folded).strip()
        mark = content[:20].upper()
        if mark == "BEGIN:VEVENT":
            if event:
                break
            event, depth = Component(line), 0
        elif event is None or not content:
            continue
        elif mark == "END:VEVENT":
            yield event
            event = None
        elif mark.startswith(("BEGIN:", "END:")):  # An alarm, whose DESCRIPTION is its own.
            depth += 1 if mark.startswith("BEGIN:") else -1
        elif not depth:
            try:
                name, parameters, value = Contentline(content).raw_parts()
                event.properties[name.upper()].append(Property(name, parameters, value, line))
            except ValueError:
                report.warn(line, None, _("%s is not a line of a calendar.") % quoted(content))
    if event:
        raise FileRefused(_("The calendar is cut short, in the event at line %d.") % event.line)


@cache
def _zones() -> dict[str, str]:
    names = {name: name for name in available_timezones()} | WINDOWS_TO_OLSON
    return {name.lower(): zone for name, zone in names.items()}


def _zone_named(name: str) -> tzinfo | None:
    """`Europe/Rome`, `/mozilla.org/20050126_1/Europe/Rome` or `W. Europe Standard Time`."""
    parts = name.strip().lower().split("/")
    known = (_zones().get("/".join(parts[index:])) for index in range(len(parts))[-3:])
    return next((ZoneInfo(zone) for zone in known if zone), None)


class _Reader:
    def __init__(self, report: Report, own_zone: Any) -> None:
        self.report = report
        self.local = timezone.get_default_timezone()
        #: What the calendar's rules count in when their times are written in UTC.
        self.own_zone = own_zone or UTC
        self.unknown_zones: set[str] = set()

    def event(self, components: list[Component]) -> tuple[int, dict[str, Any]] | None:
        """Its line and its cells."""
        changes = [each for each in components if each.first("RECURRENCE-ID")]
        masters = [each for each in components if not each.first("RECURRENCE-ID")]
        master = max(reversed(masters), key=lambda each: each.revision, default=None)
        for other in masters:
            if master and other is not master:
                self.report.warn(other.line, "UID", _("Line %d replaces this event.") % master.line)
        main = master or changes[0]
        try:
            return main.line, _texts(main) | self._dates(master, changes)
        except (CellError, OverflowError) as error:
            problem = error if isinstance(error, CellError) else _("A date is out of range.")
            self.report.skip(main.line, "DTSTART", str(problem))
            return None

    def _dates(self, master: Component | None, changes: list[Component]) -> dict[str, Any]:
        replaced, moved = self._changes(master, changes)
        rest: dict[str, list[Any]] = {"recurrences": [], "event_occurrences": []}
        spans = moved
        if master:
            start, length = self._start_and_length(master)
            skipped = {_day_in(start, each) for each in (*replaced, *self._all(master, "EXDATE"))}
            first = _span(start, length)
            has_rule = self._add_rules(master, rest, start, length, skipped)
            own = [*([] if has_rule else [start]), *self._all(master, "RDATE")]
            starts = (_on(start, each) for each in own if _day_in(start, each) not in skipped)
            spans = [*(_span(each, length) for each in starts), *moved]
        listed = [*rest["event_occurrences"], *map(occurrence, dict.fromkeys(spans))]
        if not (listed or rest["recurrences"]):
            raise CellError(_("Every date of this event is cancelled."))
        if not rest["recurrences"] and not rest["event_occurrences"]:
            first = min(spans, key=lambda span: span.start)
            listed = listed if len(listed) > 1 else []
        return {
            "DTSTART": first.start.isoformat(),
            "DTEND": first.end and first.end.isoformat(),
            "RRULE": str(Verbatim(rest | {"event_occurrences": listed})),
        }

    def _add_rules(
        self,
        master: Component,
        rest: dict[str, list[Any]],
        start: datetime,
        length: timedelta | None,
        skipped: set[date],
    ) -> bool:
        is_added = False
        for each in master.properties["RRULE"][:MAX_RULES]:
            try:
                added, doubt = rest_for(Repeating(parse_rule(each.value), start, length, skipped))
            except CellError as error:
                self.report.warn(each.line, "RRULE", str(error))
                continue
            if doubt:
                self.report.warn(each.line, "RRULE", doubt)
            for name, items in added.items():
                rest[name] += items
            is_added = True
        for each in (*master.properties["RRULE"][MAX_RULES:], *master.properties["EXRULE"]):
            self.report.warn(each.line, each.name, _("This rule cannot be kept, and is left out."))
        return is_added

    def _changes(
        self, master: Component | None, changes: list[Component]
    ) -> tuple[list[date], list[Span]]:
        """The dates that were moved or cancelled, and where they went."""
        latest = {}
        for change in sorted(changes, key=lambda each: each.revision):
            original = change.properties["RECURRENCE-ID"][0]
            latest[self._moment(original, original.value)] = change
            if original.parameters.get("RANGE"):
                message = _("The change was made to this date alone, and not to the later ones.")
                self.report.warn(original.line, original.name, message)
        kept = [each for each in latest.values() if each.text("STATUS").upper() != "CANCELLED"]
        for change in kept:
            for name in ("SUMMARY", "LOCATION", "DESCRIPTION"):
                if change.text(name) not in ("", (master or changes[0]).text(name)):
                    message = _("A single date keeps its own time, but not its own text or place.")
                    self.report.warn(change.line, name, message)
        return list(latest), [_span(*self._start_and_length(change)) for change in kept]

    def _start_and_length(self, component: Component) -> tuple[datetime, timedelta | None]:
        if not (given := component.first("DTSTART")):
            raise CellError(_("The event has no start date."))
        start, length = self._moment(given, given.value), None
        is_all_day = not isinstance(start, datetime)
        start = _on(datetime.fromtimestamp(0, self.local).replace(hour=0), start)
        if ending := component.first("DTEND") or component.first("DURATION"):
            try:
                if ending.name.upper() == "DURATION":
                    length = vDuration.from_ical(ending.value.strip())
                else:
                    end = _on(start, self._moment(ending, ending.value))
                    length = end.astimezone(start.tzinfo) - start
                if not timedelta() <= length < 36500 * DAY:
                    raise CellError(_("The end comes before the start, and is left out."))
            except ValueError as error:
                self.report.warn(ending.line, ending.name, str(error))
                length = None
        # A whole day's end is the day after, which is no part of it.
        return start, DAY * (
            max(length or DAY, DAY).days - 1
        ) + END_OF_DAY if is_all_day else length

    def _all(self, component: Component, name: str) -> Iterator[date]:
        for each in component.properties[name]:
            for text in each.value.split(","):
                try:
                    yield self._moment(each, text.partition("/")[0])
                except CellError as error:
                    self.report.warn(each.line, name, str(error))

    def _moment(self, source: Property, text: str) -> date:
        """A day, or a date-time in its own zone."""
        value = dates.moment(text, Style())
        aware(value)
        if not isinstance(value, datetime):
            return value
        if value.tzinfo:
            return value.astimezone(self.own_zone)
        name = str(source.parameters.get("TZID", ""))
        if (zone := _zone_named(name)) is None and name and name not in self.unknown_zones:
            self.unknown_zones.add(name)
            message = _("The time zone %s is not known, and was taken to be local time.")
            self.report.warn(source.line, source.name, message % quoted(name))
        return value.replace(tzinfo=zone or self.local)


def _texts(event: Component) -> dict[str, Any]:
    cells: dict[str, Any] = {name: event.text(name) for name in _TEXTS if event.text(name)}
    cells.setdefault("SUMMARY", "")
    if categories := event.properties["CATEGORIES"]:
        items = (item for each in categories for item in re.split(r"(?<!\\),", each.value))
        cells["CATEGORIES"] = list(map(unescape_backslash, items))
    if organizer := event.first("ORGANIZER"):
        address = re.sub("(?i)^mailto:", "", organizer.text)
        cells["ORGANIZER"] = str(organizer.parameters.get("CN", address))
    pictures = [
        each.text
        for each in (*event.properties["IMAGE"], *event.properties["ATTACH"])
        if each.name.upper() == "IMAGE" or str(each.parameters.get("FMTTYPE")).startswith("image/")
    ]
    if pictures:
        cells["IMAGE"] = pictures
    if event.text("CLASS").upper() in ("PRIVATE", "CONFIDENTIAL"):
        cells["STATUS"] = "draft"
    elif event.text("STATUS").upper() in ("CONFIRMED", "CANCELLED"):
        cells["STATUS"] = event.text("STATUS")
    return cells


def _on(start: datetime, moment: date) -> datetime:
    """A day takes the time and the zone of `start`."""
    return moment if isinstance(moment, datetime) else datetime.combine(moment, start.timetz())


def _day_in(start: datetime, moment: date) -> date:
    return _on(start, moment).astimezone(start.tzinfo).date()


def _span(start: datetime, length: timedelta | None) -> Span:
    return Span(aware(start), None if length is None else max(aware(start), aware(start + length)))
