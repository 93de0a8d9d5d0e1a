"""What an event's record has beyond its columns and links: its type in words, and its programme."""

from functools import cache

from django.utils import timezone, translation

from catalog.dates.timetable import ALWAYS, Span, Timetable
from catalog.models import EventType
from catalog.models.fields import LANGUAGES
from catalog.shapes import RecordDict


def complete_event(event: RecordDict) -> None:
    event["event_type_label"] = _label(event["event_type"]) if event["event_type"] else None
    if event["parent"] and not event["venues"]:
        event["venues"] = event["parent"]["venues"]
    if event["programme"]:
        items = ((_first_date(item), item) for item in event["programme"])
        in_order = sorted(items, key=lambda pair: pair[0].start if pair[0] else ALWAYS.end)
        event["programme"] = [item | _ends(span) for span, item in in_order]


@cache
def _label(event_type: str) -> dict[str, str]:
    labels = {}
    for language in LANGUAGES:
        with translation.override(language):
            labels[language] = str(dict(EventType.choices).get(event_type, event_type))
    return labels


def _first_date(item: RecordDict) -> Span | None:
    for schedule in item["schedules"]:
        for listed in Timetable.of(schedule, timezone.get_default_timezone()).listed():
            return listed.span
    return None


def _ends(span: Span | None) -> dict[str, str | None]:
    zone = timezone.get_default_timezone()
    ends = zip(("start", "end"), span or (None, None), strict=True)
    return {name: at.astimezone(zone).isoformat() if at else None for name, at in ends}
