"""Events as an iCalendar (RFC 5545) that can be subscribed to."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime, tzinfo
from uuid import UUID, uuid5

from django.utils import timezone

from catalog.documents.records import points_of, schedule_of
from catalog.documents.render import RecordDict
from catalog.formats import facts
from catalog.formats.base import Format, Listing
from catalog.formats.ical_dates import utc_text, vevents_of
from catalog.formats.ical_zone import zone_lines
from catalog.models import Event
from catalog.resources import Resource
from unpli.core.markup import plain_text

LINE_OCTETS = 75
REFRESH = "PT1H"
TEXTS = ("abstract", "description", "price_info")
#: iCalendar has no word for an archived event, which is left with no status.
STATUSES = {"published": "CONFIRMED", "cancelled": "CANCELLED", "postponed": "TENTATIVE"}
#: Subscribers know each event by a UID made from this: never change it.
UID_NAMESPACE = UUID("5f0c8a52-6f0b-4c0e-9a53-1d7e3b9c2a41")

_LINE_BREAK = re.compile(r"\r\n?|\n")
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f]")


class ICalendar(Format):
    name = "ics"
    media_type = "text/calendar; charset=utf-8"
    is_file = True

    def offers(self, resource: Resource) -> bool:
        return resource.model is Event

    def clock_state(self) -> object:
        return timezone.localdate().year  # See `simple_rules`.

    def write(self, listing: Listing) -> Iterator[bytes]:
        zone = timezone.get_default_timezone()
        yield _folded(_heading(listing.title, zone))
        for event in listing.localised():
            if schedule := schedule_of(event):
                uid, details = _uid(event), _folded(_details(event))
                for part in vevents_of(schedule, zone):
                    yield _folded(["BEGIN:VEVENT", f"UID:{uid}{part.name}", *part.lines])
                    if part.cancelled:
                        yield _folded(_details(_called_off(event, part.cancelled.reason)))
                    else:
                        yield details
                    yield b"END:VEVENT\r\n"
        yield b"END:VCALENDAR\r\n"


def _heading(title: str, zone: tzinfo) -> list[str]:
    return [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//UNPLI//UNPLI Backend//IT",
        "CALSCALE:GREGORIAN",
        f"NAME:{_escaped(title)}",
        f"X-WR-CALNAME:{_escaped(title)}",
        f"REFRESH-INTERVAL;VALUE=DURATION:{REFRESH}",
        f"X-PUBLISHED-TTL:{REFRESH}",
        *zone_lines(zone),
    ]


def _uid(event: RecordDict) -> UUID:
    """The time of creation tells it from another installation's event with the same id."""
    created = utc_text(datetime.fromisoformat(event["created_at"]))
    return uuid5(UID_NAMESPACE, f"{event['id']} {created}")


def _parent_uid(parent: RecordDict) -> str:
    """That of its first VEVENT."""
    schedule = schedule_of(parent)
    first = schedule and next(vevents_of(schedule, timezone.get_default_timezone()), None)
    return f"{_uid(parent)}{first.name if first else ''}"


def _called_off(event: RecordDict, reason: str | None) -> RecordDict:
    summary = "\n\n".join(filter(None, [reason, plain_text(event["abstract"] or "")]))
    return event | {"status": "cancelled", "abstract": summary}


def _details(event: RecordDict) -> Iterator[str]:
    created, updated = (datetime.fromisoformat(event[key]) for key in ("created_at", "updated_at"))
    paragraphs = dict.fromkeys(plain_text(event[key] or "") for key in TEXTS)
    kinds = dict.fromkeys(filter(None, [*event["categories"], event["event_type_label"]]))
    point = next(iter(points_of(event)), None)
    properties = {
        "DTSTAMP": utc_text(updated),
        "CREATED": utc_text(created),
        "LAST-MODIFIED": utc_text(updated),
        # Calendars take an edit only if this grows.
        "SEQUENCE": str(max(int((updated - created).total_seconds()), 0)),
        "STATUS": STATUSES.get(event["status"]),
        "SUMMARY": _escaped(event["name"]),
        "DESCRIPTION": _escaped("\n\n".join(filter(None, paragraphs))),
        "LOCATION": _escaped(facts.location_line(event)),
        "GEO": point and f"{point.lat:.6f};{point.lon:.6f}",
        "CATEGORIES": ",".join(map(_escaped, kinds)),
        "RELATED-TO": event["parent"] and _parent_uid(event["parent"]),
        "URL": facts.website_of(event),
        # A month-long fair must not mark its subscribers as busy.
        "TRANSP": "TRANSPARENT",
    }
    return (f"{name}:{value}" for name, value in properties.items() if value)


def _escaped(text: str) -> str:
    text = text.replace("\\", "\\\\").replace(";", "\\;").replace(",", "\\,")
    return _LINE_BREAK.sub(r"\\n", text)


def _folded(lines: Iterable[str]) -> bytes:
    return b"".join(_fold(_CONTROL.sub("", line).encode()) for line in lines)


def _fold(line: bytes) -> bytes:
    pieces, start, end = [], 0, LINE_OCTETS
    while end < len(line):
        while line[end] & 0xC0 == 0x80:  # In the middle of a character.
            end -= 1
        pieces.append(line[start:end])
        start, end = end, end + LINE_OCTETS - 1
    return b"\r\n ".join([*pieces, line[start:]]) + b"\r\n"
