"""Finding documents: every filter is a lookup in a facet's index.

It is plain SQL because the ORM took up to ten times as long to build these queries as the database
takes to answer them. Every table is read through `select`, which applies the scope.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import Any

import orjson
from django.db import connection
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL
from django.utils import timezone
from django_filters.utils import get_model_field

from catalog.dates.timetable import Series, Timetable, Window
from catalog.documents.facets import SHORT_SPAN, unit_vector
from catalog.models import StoreExtension
from catalog.models.documents import Document, PointFacet, SpanFacet, TermFacet, TextFacet
from catalog.models.terms import term_key
from catalog.resources import BY_MODEL, CODES, Resource
from tenants.models.manager import scope_condition
from unpli.core.api.fields import MAX_ID
from unpli.core.api.filters import mentioning
from unpli.core.geo import EARTH_RADIUS_KM, Box, Point, box_around
from unpli.core.sql import Sql, among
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
    event_types: Sequence[str] = ()
    parent_ids: Sequence[int] = ()
    venue_ids: Sequence[int] = ()
    #: Whether it is part of no programme.
    is_top_level: bool | None = None
    #: A text for a field to contain, by the field's name or, as `name[it]`, by one language of it.
    mentions: Mapping[str, str] = field(default_factory=dict)

    @property
    def terms(self) -> dict[str, Sequence[object]]:
        """What is asked of each kind of `TermFacet`."""
        kinds: dict[str, Sequence[object]] = {
            "categories": self.categories,
            "tags": self.tags,
            "event_type": self.event_types,
            "parent": self.parent_ids,
            "venue": self.venue_ids,
        }
        return {kind: terms for kind, terms in kinds.items() if terms}

    @property
    def is_search(self) -> bool:
        """Whether it looks in the facets."""
        is_near = self.centre and self.radius_km is not None
        return any((self.terms, self.text, is_near, self.box, self.occurs))


def select(columns: str | Sql, model: Any, resource: Resource, *conditions: Sql) -> Sql:
    """From the rows in scope that `model` has for `resource`."""
    where = [scope_condition(model), Sql("resource = %s", resource.code), *conditions]
    return Sql(
        f"SELECT %s FROM {model._meta.db_table} WHERE %s",
        Sql(columns) if isinstance(columns, str) else columns,
        Sql.joined(" AND ", where),
    )


def conditions_of(resource: Resource, criteria: Criteria) -> Iterator[Sql]:
    """What a `Document` must satisfy to meet `criteria`."""
    if criteria.ids:
        yield among("id", [resource.key(pk) for pk in criteria.ids if pk < MAX_ID // CODES])
    if criteria.statuses:
        yield Sql("status IN (%s)", Sql.joined(", ", criteria.statuses))
    if criteria.changed:
        yield Sql("changed_at BETWEEN %s AND %s", *criteria.changed)
    if criteria.issued and resource.is_content:
        yield Sql("issued_at BETWEEN %s AND %s", *criteria.issued)
    if criteria.is_top_level is not None:
        children = select("document_id", TermFacet, resource, Sql("kind = 'parent'"))
        yield Sql("id NOT IN (%s)" if criteria.is_top_level else "id IN (%s)", children)
    for key, text in criteria.mentions.items():
        yield among("record_id", _ids_mentioning(resource, key, text))
    for keys in _searches(resource, criteria):
        yield Sql("id IN (%s)", keys)


def _ids_mentioning(resource: Resource, key: str, text: str) -> list[int]:
    name, _, language = key.removesuffix("]").partition("[")
    path = f"store__{name}" if issubclass(resource.model, StoreExtension) else name
    if (column := get_model_field(resource.model, path)) is None:
        return []
    language = language if hasattr(column, "languages") else ""
    rows = mentioning(resource.model.objects.all(), path, text, language)
    return list(rows.values_list("pk", flat=True))


def record_ids(resource: Resource, criteria: Criteria) -> Sql:
    """The ids of the records that meet `criteria`, drafts included."""
    return select("record_id", Document, resource, *conditions_of(resource, criteria))


def filter_by_criteria(records: QuerySet, criteria: Criteria) -> QuerySet:
    found = record_ids(BY_MODEL[records.model], criteria)
    return records.filter(pk__in=RawSQL(found.text, found.params))


def _searches(resource: Resource, criteria: Criteria) -> Iterator[Sql]:
    for kind, terms in criteria.terms.items():
        listed = Sql.joined(", ", (term_key(str(term)) for term in terms))
        wanted = Sql("kind = %s AND term IN (%s)", kind, listed)
        yield select("document_id", TermFacet, resource, wanted)
    if words := fold(criteria.text).split():
        yield select("document_id", TextFacet, resource, *_with_words(words))
    if criteria.box:
        yield select("document_id", PointFacet, resource, _inside(criteria.box))
    if criteria.centre and criteria.radius_km is not None:
        chord = 2 * math.sin(criteria.radius_km / EARTH_RADIUS_KM / 2)
        near = Sql("%s <= %s", squared_chord(criteria.centre), chord**2)
        box = _inside(box_around(criteria.centre, criteria.radius_km))
        yield select("document_id", PointFacet, resource, box, near)
    if criteria.occurs:
        # One union, because an OR of subqueries makes PostgreSQL read every document.
        keys = listed_spans("document_id", resource, criteria.occurs)
        repeating = among("id", next_starts(resource, criteria.occurs))
        yield Sql("%s UNION ALL %s", keys, select("id", Document, resource, repeating))


def _with_words(words: list[str]) -> Iterator[Sql]:
    for word in words:
        yield Sql("text LIKE %s ESCAPE '!'", "%{}%".format(re.sub("[%_!]", r"!\g<0>", word)))
    trigrams = {word[at : at + 3] for word in words for at in range(len(word) - 2)}
    if trigrams and connection.vendor == "sqlite":  # PostgreSQL finds its index by itself.
        quoted = " ".join('"{}"'.format(each.replace('"', '""')) for each in sorted(trigrams))
        yield Sql("document_id IN (SELECT rowid FROM catalog_trigram(%s))", quoted)


def _inside(box: Box) -> Sql:
    sides = (box.min_lat, box.max_lat, box.min_lon, box.max_lon)
    return Sql("lat BETWEEN %s AND %s AND lon BETWEEN %s AND %s", *sides)


def squared_chord(centre: Point) -> Sql:
    """From a `PointFacet` to `centre` through the unit sphere: it grows with the distance."""
    axes = zip("xyz", unit_vector(centre), strict=True)
    return Sql.joined(" + ", (Sql(f"({axis} - %s) * ({axis} - %s)", at, at) for axis, at in axes))


def _overlapping(window: Window, kind: SpanFacet.Kind) -> Sql:
    overlap = "kind = %s AND start <= %s AND (finish > %s OR start >= %s)"
    return Sql(overlap, kind.value, window.end, window.start, window.start)


def listed_spans(columns: str, resource: Resource, window: Window) -> Sql:
    """The short and the long dates that overlap `window`."""
    short, long = (
        _overlapping(window, kind) for kind in (SpanFacet.Kind.SHORT, SpanFacet.Kind.LONG)
    )
    recent = Sql("start >= %s", window.start - SHORT_SPAN)
    return Sql(
        "%s UNION ALL %s",
        select(columns, SpanFacet, resource, short, recent),
        select(columns, SpanFacet, resource, long),
    )


def next_starts(resource: Resource, window: Window) -> dict[int, datetime]:
    """For each document with a long rule that has a date in `window`: when the first starts."""
    starts: dict[int, datetime] = {}
    zone, running = timezone.get_default_timezone(), _overlapping(window, SpanFacet.Kind.SERIES)
    for key, source in select("document_id, series", SpanFacet, resource, running).rows():
        if span := next(_series(source, zone).spans(window), None):
            starts[key] = min(span.start, starts.get(key, span.start))
    return starts


@lru_cache(maxsize=10_000)
def _series(source: str, zone: Any) -> Series:
    return Timetable.of(orjson.loads(source), zone).series[0]
