"""Finding documents: every filter is a lookup in a facet's index."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

import orjson
from django.db import connection
from django.db.models import F, QuerySet
from django.db.models.expressions import RawSQL
from django.utils import timezone

from catalog.documents.facets import SHORT_SPAN, unit_vector
from catalog.models.documents import Document, PointFacet, SpanFacet, TermFacet, TextFacet
from catalog.models.terms import term_key
from catalog.resources import CODES, Resource
from catalog.timetable import Series, Window
from unpli.core.api.fields import MAX_ID
from unpli.core.geo import EARTH_RADIUS_KM, Box, Point, box_around
from unpli.core.text import fold


@dataclass(frozen=True)
class Criteria:
    """A record must meet all that are given, and any one entry of a list."""

    ids: Sequence[int] = ()
    statuses: Sequence[str] = ()
    categories: Sequence[str] = ()
    tags: Sequence[str] = ()
    #: Each of its words must be somewhere in the record's text.
    text: str = ""
    centre: Point | None = None
    radius_km: float | None = None
    box: Box | None = None
    occurs: Window | None = None
    changed: Window | None = None
    issued: Window | None = None


def matching(resource: Resource, criteria: Criteria) -> QuerySet[Document]:
    """The documents in scope that meet `criteria`, drafts included."""
    documents = Document.objects.filter(resource=resource.code)
    if criteria.ids:
        keys = [resource.key(pk) for pk in criteria.ids if pk < MAX_ID // CODES]
        documents = documents.filter(pk__among=keys)
    if criteria.statuses:
        documents = documents.filter(status__in=criteria.statuses)
    if criteria.changed:
        documents = documents.filter(changed_at__range=criteria.changed)
    if criteria.issued and resource.is_content:
        documents = documents.filter(issued_at__range=criteria.issued)
    for keys_query in _facet_queries(resource, criteria):
        documents = documents.filter(pk__in=keys_query)
    return documents


def _facet_queries(resource: Resource, criteria: Criteria) -> Iterator[QuerySet]:
    for kind, terms in (("categories", criteria.categories), ("tags", criteria.tags)):
        if terms:
            yield with_terms([resource], kind, terms)
    if words := fold(criteria.text).split():
        yield _with_words(resource, words)
    if criteria.box:
        yield _points_in(resource, criteria.box).values("document_id")
    if criteria.centre and criteria.radius_km is not None:
        near = _points_in(resource, box_around(criteria.centre, criteria.radius_km))
        chord = 2 * math.sin(criteria.radius_km / EARTH_RADIUS_KM / 2)
        near = near.alias(gap=squared_chord(criteria.centre)).filter(gap__lte=chord**2)
        yield near.values("document_id")
    if criteria.occurs:
        short, long = (
            each.values("document_id") for each in listed_spans(resource, criteria.occurs)
        )
        repeating = Document._base_manager.filter(pk__among=next_starts(resource, criteria.occurs))
        # One union, because an OR of subqueries makes PostgreSQL read every document.
        yield short.union(long, repeating.values("pk"), all=True)


def with_terms(resources: Sequence[Resource], kind: str, terms: Sequence[str]) -> QuerySet:
    return TermFacet.objects.filter(
        resource__in=[resource.code for resource in resources],
        kind=kind,
        term__in=[term_key(term) for term in terms],
    ).values("document_id")


def _with_words(resource: Resource, words: list[str]) -> QuerySet:
    texts = TextFacet.objects.filter(resource=resource.code)
    for word in words:
        texts = texts.filter(text__contains=word)
    trigrams = {word[at : at + 3] for word in words for at in range(len(word) - 2)}
    if trigrams and connection.vendor == "sqlite":  # PostgreSQL finds its index by itself.
        wanted = " ".join('"{}"'.format(trigram.replace('"', '""')) for trigram in sorted(trigrams))
        search = "SELECT rowid FROM catalog_trigram WHERE catalog_trigram MATCH %s"
        texts = texts.filter(pk__in=RawSQL(search, [wanted]))
    return texts.values("document_id")


def _points_in(resource: Resource, box: Box) -> QuerySet[PointFacet]:
    return PointFacet.objects.filter(
        resource=resource.code,
        lat__range=(box.min_lat, box.max_lat),
        lon__range=(box.min_lon, box.max_lon),
    )


def squared_chord(centre: Point) -> Any:
    """From a `PointFacet` to `centre` through the unit sphere: it grows with the distance."""
    x, y, z = (F(axis) - at for axis, at in zip("xyz", unit_vector(centre), strict=True))
    return x * x + y * y + z * z


def _spans(resource: Resource, window: Window, kind: SpanFacet.Kind) -> QuerySet[SpanFacet]:
    spans = SpanFacet.objects.filter(resource=resource.code, kind=kind, start__lte=window.end)
    return spans.exclude(finish__lte=window.start, start__lt=window.start)


def listed_spans(resource: Resource, window: Window) -> list[QuerySet[SpanFacet]]:
    """The short and the long dates that overlap `window`."""
    short = _spans(resource, window, SpanFacet.Kind.SHORT)
    long = _spans(resource, window, SpanFacet.Kind.LONG)
    return [short.filter(start__gte=window.start - SHORT_SPAN), long]


def next_starts(resource: Resource, window: Window) -> dict[int, datetime]:
    """For each document with a long rule that has a date in `window`: when the first starts."""
    starts: dict[int, datetime] = {}
    zone = timezone.get_default_timezone()
    rules = _spans(resource, window, SpanFacet.Kind.SERIES).values_list("document_id", "series")
    for key, source in rules:
        if span := next(_series(source, zone).spans(window), None):
            starts[key] = min(span.start, starts.get(key, span.start))
    return starts


@lru_cache(maxsize=10_000)
def _series(source: str, zone: Any) -> Series:
    recurrence, schedule = orjson.loads(source)
    return Series.of(recurrence, schedule, zone)
