"""The layout that deployed E015 harvesters parse: the usual elements, with some replaced."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from django.utils import timezone

from catalog.dates.ends import DAY
from catalog.dates.timetable import Series, Span, Timetable, Window
from catalog.documents.records import in_language, is_translated
from catalog.documents.render import RecordDict, moment_text
from catalog.formats import facts
from catalog.models.fields import LANGUAGES
from e015.xml import dates, kinds
from e015.xml.kinds import INTEGER, LOCALISED, TEXT, Child, Complex, Kind, Many

#: A rule's dates are listed this far back and ahead.
LISTED_FOR = timedelta(days=366)


def adapted(kind: Complex) -> Complex:
    owner = kind.name.removesuffix("Record")
    if owner == "Schedule":
        rest = [each for each in kind.children if each not in dates.SCHEDULE]
        return replace(kind, children=[*_SCHEDULE, *rest])
    changed = _CHANGED | _CHANGED_IN.get(owner, {})
    children = (changed.get(each.name, _with_adapted_kind(each)) for each in kind.children)
    return replace(kind, children=list(filter(None, children)))


def _with_adapted_kind(child: Child) -> Child:
    name = "ItineraryStep" if child.name == "Step" else child.name
    return Child(name, _adapted_kind(child.kind), child.source)


def _adapted_kind(kind: Kind) -> Kind:
    if isinstance(kind, Many):
        return Many(_adapted_kind(kind.item))
    return adapted(kind) if isinstance(kind, Complex) else kind


# Schedules


def _timetable(schedule: RecordDict) -> Timetable:
    return Timetable.of(schedule, timezone.get_default_timezone())


def _is_plain(series: Series) -> bool:
    """Whether a range, a frequency, day numbers and two times say all of it."""
    rule = series.rule
    if rule.interval > 1 or rule.months or rule.except_days or (series.length or DAY / 2) >= DAY:
        return False
    if rule.frequency == "monthly":
        return not rule.weekdays and all(day > 0 for day in rule.month_days)
    return rule.frequency == "weekly" or not (rule.weekdays or rule.month_days)


def _plain_rules(schedule: RecordDict) -> list[Series]:
    return [each for each in _timetable(schedule).series if _is_plain(each) and any(each.spans())]


def _occurrences(schedule: RecordDict) -> list[RecordDict]:
    """Every rule's dates too, because some harvesters read nothing else."""
    timetable = _timetable(schedule)
    spans = {*timetable.fixed, *(span for each in timetable.series for span in _near(each))}
    breaks = {each["start_datetime"]: each for each in schedule["event_occurrences"]}
    return [
        breaks.get(start := moment_text(span.start), {})
        | {"start_datetime": start, "end_datetime": span.end and moment_text(span.end)}
        for span in sorted(spans, key=lambda span: (span.start, span.finish))
    ]


def _near(series: Series) -> Iterator[Span]:
    """A rule that is over, or far off, still gives its nearest year."""
    if first := next(series.spans(), None):
        today = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0)
        since = min(today, series.last().start) - LISTED_FOR
        yield from series.spans(Window(since, max(today, first.start) + LISTED_FOR))


def _range(series: Series) -> tuple[str, str | None]:
    last = None if series.is_endless else series.on(max(series.rule.days()))
    return moment_text(next(series.spans()).start), last and moment_text(last.finish)


def _times(series: Series) -> tuple[str, str | None]:
    """As `15:30:00.000+01:00`, with the first date's offset: readers cut at `.` or `+`."""
    day: date = next(series.rule.days())
    start, end = (
        datetime.combine(day, clock, series.zone).isoformat("T", "milliseconds")[11:]
        if clock
        else None
        for clock in (series.start_time, series.end_time)
    )
    return str(start), end


_RECURRENCE = [
    Child("Range", dates.MOMENTS, _range),
    Child("Frequency", TEXT, lambda series: series.rule.frequency),
    Child("RecurOnDayNr", Many(INTEGER), lambda series: dates.day_numbers(series.rule)),
    Child("StartEnd", dates.CLOCKS, _times),
]
_SCHEDULE = [
    Child("Recurrence", Many(Complex("Recurrence", _RECURRENCE)), _plain_rules),
    Child("Occurrence", Many(Complex("Occurrence", dates.OCCURRENCE)), _occurrences),
]


def _rule_times(rule: RecordDict) -> tuple[str, str | None] | None:
    series = _timetable(rule["schedule"] | {"recurrences": [rule], "cancelled_dates": []}).series
    return _times(series[0]) if series and any(series[0].spans()) else None


# Texts and links


def _in_words(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key}: {_in_words(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(_in_words, value))
    return "" if value is None else str(value)


def _opening_times(place: RecordDict) -> dict[str, str] | None:
    value = place["opening_times"]
    return {each: _in_words(in_language(value, each)) for each in LANGUAGES} if value else None


def _media_name(media: RecordDict) -> Any:
    name = media["label"] or media["alt"] or media["description"] or media["type"] or "media"
    return media["name"] or (name if is_translated(name) else dict.fromkeys(LANGUAGES, name))


class Links(kinds.Flexible):
    """A web address, or an object that has one, is also given in attributes."""

    def writer(self, name: str) -> kinds.Writer:
        def write(value: Any, languages: kinds.Languages, marks: str = "") -> str:
            if isinstance(value, list):
                return "".join(write(item, languages, marks) for item in value)
            if is_translated(value) and not marks:
                marked = ((value[each], kinds.attribute("xml:lang", each)) for each in languages)
                return "".join(write(part, languages, mark) for part, mark in marked)
            if uri := _link_in(value):
                marks += kinds.attribute("type", "www") + kinds.attribute("uri", uri)
            return kinds.any_json(name, marks, value, languages)

        return write


def _link_in(value: Any) -> str | None:
    texts = value.values() if isinstance(value, dict) else [value]
    words = (word for text in texts if isinstance(text, str) for word in text.split())
    links = (word for word in words if word.lower().startswith(("http", "www.")))
    return next(filter(None, (facts.web_link(link.rstrip(".,;")) for link in links)), None)


_OPENING_TIMES = Complex("OpeningTimes", [Child("Description", LOCALISED, lambda texts: texts)])
#: By the element's name, wherever it stands.
_CHANGED: dict[str, Child | None] = {
    "OpeningTimes": Child("OpeningTimes", _OPENING_TIMES, _opening_times),
    "MoreInfo": Child("MoreInfo", Links(), "more_info"),
}
#: By the names of the element and of its parent. `None` leaves it out.
_CHANGED_IN: dict[str, dict[str, Child | None]] = {
    "Address": {"Street": Child("Street", TEXT, facts.street_of), "StreetNumber": None},
    "MediaResource": {"Name": Child("Name", LOCALISED, _media_name)},
    "Recurrence": {"StartEnd": Child("StartEnd", dates.CLOCKS, _rule_times)},
}
