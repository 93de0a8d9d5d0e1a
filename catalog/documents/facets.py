"""What a record is found by: its words, tags, places and dates, as rows of the facet tables."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import islice
from typing import Any, NamedTuple

import orjson

from catalog.documents import records
from catalog.documents.areas import area_terms, town_centres
from catalog.documents.render import RecordDict
from catalog.documents.words import signs_in, words_in
from catalog.models.documents import PointFacet, SpanFacet, TermFacet, TextFacet
from catalog.models.fields import lines_of
from catalog.models.terms import term_key
from unpli.core.geo import Point, length_km, points_along
from unpli.core.text import clean, fold

SEARCHED = (
    *("name", "description", "abstract", "tags", "categories", "category", "note", "label"),
    *("value", "street", "city", "zip_code", "province", "company_name", "brands", "cuisine"),
)
SHORT_SPAN = timedelta(days=7)
#: A rule with more dates than this is kept as a rule, and worked out when it is searched.
LISTED_DATES = 60
#: A track is found by points this far apart, or further if it would have too many.
TRACK_STEP_KM, TRACK_POINTS = 0.1, 2000
#: The key under which a record brings its `Resource.whereabouts`. It is not published.
WHEREABOUTS = "whereabouts"


def text_facets(record: RecordDict) -> Iterator[tuple[str, int]]:
    values = list(filter(None, map(record.get, SEARCHED)))
    for place in records.places_of(record):
        address = place["address"] or {}
        values += [place["name"], address.get("street"), address.get("city")]
    if (text := _folded(values)).strip():
        name = words_in(_folded(record.get("name")))
        words = [*name, *words_in(text), *_initials(text), *signs_in(text)]
        yield _spaced(words), len(_spaced(name)) if name else 0


def _folded(value: Any) -> str:
    return fold(clean(" ".join(records.texts_in(value))))


def _initials(text: str) -> list[str]:
    """`a.v.i.s.`, which people type as `avis`."""
    return [each.replace(".", "") for each in re.findall(r"\b(?:[a-z]\.){2,}(?:[a-z]\b)?", text)]


def _spaced(words: list[str]) -> str:
    return f" {' '.join(dict.fromkeys(words))} "  # No search spans two words, so once is enough.


def term_facets(record: RecordDict) -> Iterator[tuple[str, str, str, str]]:
    for kind in ("tags", "categories"):
        languages: dict[str, set[str]] = defaultdict(set)
        for language, terms in (record.get(kind) or {}).items():
            for term in records.texts_in(terms):
                languages[term].add(language)
        for term, (language, *others) in languages.items():
            key = term_key(term)
            yield kind, key, "" if others else language, "" if term == key else term[:255]
    for kind, name in (("event_type", "event_type"), ("parent", "parent_id")):
        if record.get(name):
            yield kind, str(record[name]), "", ""
    for venue in record.get("venues", ()):
        yield "venue", str(venue["id"]), "", ""
    for term in area_terms(record):
        yield "area", term_key(term), "", ""


def point_facets(record: RecordDict) -> Iterator[tuple[float, ...]]:
    points = records.points_of(record)
    lines = lines_of(record["geometry"]) if record.get("geometry") else []
    for part in _within(record.get(WHEREABOUTS)):
        points += [records.point_of(part)] if "x_coord" in part else []
        lines += lines_of(part["geometry"]) if part.get("geometry") else []
    step = max(TRACK_STEP_KM, sum(map(length_km, lines)) / TRACK_POINTS)
    for point in {*points, *(point for line in lines for point in points_along(line, step))}:
        yield (*point, *unit_vector(point), False)
    for point in town_centres(record):
        yield (*point, *unit_vector(point), True)


def _within(value: Any) -> Iterator[RecordDict]:
    """A record, and all that it embeds."""
    if isinstance(value, list):
        yield from (part for item in value for part in _within(item))
    elif isinstance(value, dict) and "id" in value:
        yield value
        yield from _within(list(value.values()))


def unit_vector(point: Point) -> tuple[float, float, float]:
    lat, lon = map(math.radians, point)
    return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)


def span_rows(record: RecordDict) -> Iterator[tuple[Any, ...]]:
    if not (schedule := records.schedule_of(record)):
        return
    timetable = records.timetable_of(record)
    spans = set(timetable.fixed)
    for series, recurrence in zip(timetable.series, schedule.get("recurrences", ()), strict=False):
        first = list(islice(series.spans(), 1 if series.is_endless else LISTED_DATES + 1))
        if first and (series.is_endless or len(first) > LISTED_DATES):
            bounds = {
                name: schedule[name]
                for name in ("start_datetime", "end_datetime", "cancelled_dates")
            }
            source = orjson.dumps(bounds | {"recurrences": [recurrence]}).decode()
            yield SpanFacet.Kind.SERIES.value, first[0].start, series.last().finish, source
        else:
            spans.update(first)
    for span in spans:
        is_short = span.finish - span.start <= SHORT_SPAN
        kind = SpanFacet.Kind.SHORT if is_short else SpanFacet.Kind.LONG
        yield kind.value, span.start, span.finish, ""


def end_of(spans: list[tuple[Any, ...]]) -> datetime | None:
    """From `span_rows`: when the last listed date is over. An instant is, just after it."""
    listed = (row for row in spans if row[0] != SpanFacet.Kind.SERIES)
    return max(
        (max(finish, start + timedelta.resolution) for _, start, finish, _ in listed), default=None
    )


class FacetTable(NamedTuple):
    model: Any
    columns: tuple[str, ...]
    rows_of: Callable[[RecordDict], Iterator[tuple[Any, ...]]]


FACET_TABLES = (
    FacetTable(TextFacet, ("text", "name_length"), text_facets),
    FacetTable(TermFacet, ("kind", "term", "language", "spelling"), term_facets),
    FacetTable(PointFacet, ("lat", "lon", "x", "y", "z", "is_town"), point_facets),
    FacetTable(SpanFacet, ("kind", "start", "finish", "series"), span_rows),
)
