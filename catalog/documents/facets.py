"""What a record is found by: its words, tags, places and dates, as rows of the facet tables."""

import math
from collections.abc import Callable, Iterator
from datetime import timedelta
from itertools import islice
from typing import Any, NamedTuple

import orjson

from catalog.documents import records
from catalog.documents.render import RecordDict
from catalog.models.documents import PointFacet, SpanFacet, TermFacet, TextFacet
from catalog.models.fields import lines_of
from catalog.models.terms import term_key
from unpli.core.geo import Point, distance_km
from unpli.core.text import clean, fold

SEARCHED = (
    *("name", "description", "abstract", "tags", "categories", "category", "note", "label"),
    *("value", "street", "city", "zip_code", "province", "company_name", "brands", "cuisine"),
)
SHORT_SPAN = timedelta(days=7)
#: A rule with more dates than this is kept as a rule, and worked out when it is searched.
LISTED_DATES = 60
#: A track is found by points this far apart, or further if it would have too many.
TRACK_STEP_KM, TRACK_POINTS = 0.25, 400


def text_rows(record: RecordDict) -> Iterator[tuple[str]]:
    values = list(filter(None, map(record.get, SEARCHED)))
    for place in records.places_of(record):
        values += [place["name"], place["address"] and place["address"]["city"]]
    if words := fold(clean(" ".join(records.texts_in(values)))).split():
        yield (" ".join(dict.fromkeys(words)),)  # No search spans two words, so once is enough.


def term_rows(record: RecordDict) -> Iterator[tuple[str, str]]:
    for kind in ("tags", "categories"):
        for term in {term_key(term) for term in records.texts_in(record.get(kind))}:
            yield kind, term


def point_rows(record: RecordDict) -> Iterator[tuple[float, ...]]:
    points = records.points_of(record)
    if record.get("geometry"):
        points += _sampled([point for line in lines_of(record["geometry"]) for point in line])
    for point in set(points):
        yield (*point, *unit_vector(point))


def unit_vector(point: Point) -> tuple[float, float, float]:
    lat, lon = map(math.radians, point)
    return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)


def _sampled(track: list[Point]) -> list[Point]:
    kept = track[:1]
    for point in track:
        if distance_km(kept[-1], point) >= TRACK_STEP_KM:
            kept.append(point)
    return [*kept[:: math.ceil(len(kept) / TRACK_POINTS)], track[-1]]


def span_rows(record: RecordDict) -> Iterator[tuple[Any, ...]]:
    if not (schedule := records.schedule_of(record)):
        return
    timetable = records.timetable_of(record)
    spans = set(timetable.fixed)
    for series, recurrence in zip(timetable.series, schedule.get("recurrences", ()), strict=False):
        first = list(islice(series.spans(), 1 if series.is_endless else LISTED_DATES + 1))
        if first and (series.is_endless or len(first) > LISTED_DATES):
            bounds = {name: schedule[name] for name in ("start_datetime", "end_datetime")}
            source = orjson.dumps([recurrence, bounds]).decode()
            yield SpanFacet.Kind.SERIES.value, first[0].start, series.last().finish, source
        else:
            spans.update(first)
    for span in spans:
        is_short = span.finish - span.start <= SHORT_SPAN
        kind = SpanFacet.Kind.SHORT if is_short else SpanFacet.Kind.LONG
        yield kind.value, span.start, span.finish, ""


class FacetTable(NamedTuple):
    model: Any
    columns: tuple[str, ...]
    rows_of: Callable[[RecordDict], Iterator[tuple[Any, ...]]]


FACET_TABLES = (
    FacetTable(TextFacet, ("text",), text_rows),
    FacetTable(TermFacet, ("kind", "term"), term_rows),
    FacetTable(PointFacet, ("lat", "lon", "x", "y", "z"), point_rows),
    FacetTable(SpanFacet, ("kind", "start", "finish", "series"), span_rows),
)
