"""Questions that search and the output formats ask of any rendered record."""

from collections.abc import Iterator
from typing import Any

from django.utils import timezone

from catalog.dates.timetable import Timetable
from catalog.documents.render import RecordDict
from catalog.models.fields import LANGUAGES
from unpli.core.geo import Point


def places_of(record: RecordDict) -> list[RecordDict]:
    """The venues or stores where it is, each once: itself, if it is one."""
    if "geolocation" in record:
        return [record]
    steps = record.get("steps", [record])
    places = [step.get("venue") for step in steps]
    places += [*record.get("venues", ()), record.get("store"), *record.get("stores", ())]
    return list({place["id"]: place for place in places if place}.values())


def point_of(geolocation: RecordDict) -> Point:
    return Point(geolocation["y_coord"], geolocation["x_coord"])


def points_of(record: RecordDict) -> list[Point]:
    if "x_coord" in record:
        return [point_of(record)]
    return [point_of(each["geolocation"]) for each in places_of(record) if each["geolocation"]]


def schedule_of(record: RecordDict) -> RecordDict | None:
    """The record's schedule, or itself in that form if it is a date, a rule or a promotion."""
    if "schedules" in record:
        return next(iter(record["schedules"]), None)
    if "frequency" in record:
        return record["schedule"] | {"recurrences": [record]}
    return record if "start_datetime" in record else None


def timetable_of(record: RecordDict) -> Timetable:
    schedule = schedule_of(record)
    return Timetable.of(schedule, timezone.get_default_timezone()) if schedule else Timetable()


def is_translated(value: Any) -> bool:
    return isinstance(value, dict) and len(value) == 2 and all(each in value for each in LANGUAGES)


def in_language(value: Any, language: str | None) -> Any:
    """`value` with every `{"it": …, "en": …}` in it replaced by its part in `language`, if any."""
    if language is None or not isinstance(value, dict | list):
        return value
    if isinstance(value, list):
        return [in_language(item, language) for item in value]
    if is_translated(value):
        return value[language]
    return {key: in_language(item, language) for key, item in value.items()}


def texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            if isinstance(item, str):  # Most are, and a generator for each is slow.
                yield item
            elif item:
                yield from texts_in(item)
