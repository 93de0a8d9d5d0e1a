"""Finding documents: every filter is a lookup in a facet's index.

It is plain SQL because the ORM took up to ten times as long to build these queries as the database
takes to answer them. Every table is read through `select`, which applies the scope.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

import orjson
from django.db.models import IntegerField, QuerySet
from django.db.models.expressions import RawSQL
from django.utils import timezone
from django_filters.utils import get_model_field

from catalog.dates.timetable import ALWAYS, Series, Span, Timetable, Window
from catalog.documents.facets import SHORT_SPAN, unit_vector
from catalog.documents.progress import current_progress
from catalog.documents.words import Phrase
from catalog.models import StoreExtension
from catalog.models.documents import Document, PointFacet, SpanFacet, TermFacet, TextFacet
from catalog.models.terms import term_key
from catalog.resources import BY_MODEL, CODES, Resource
from tenants.models.manager import scope_condition
from tenants.scoping import current_scope
from unpli.core.api.fields import MAX_ID
from unpli.core.api.filters import mentioning
from unpli.core.comuni import Comune, provinces_of
from unpli.core.geo import EARTH_RADIUS_KM, Box, Point, box_around
from unpli.core.sql import Sql, among

#: Up to this many documents, reading each one's facets is quicker than searching everyone's.
FEW_KEYS = 1000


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
    #: Whether a word of `text` may be mistyped.
    has_typo: bool = False
    #: Instead of `centre`. It also finds the places that have a town and no position.
    near: Comune | None = None
    #: Two-letter codes.
    provinces: Sequence[str] = ()
    #: Named as in the table of comuni.
    regions: Sequence[str] = ()
    event_types: Sequence[str] = ()
    parent_ids: Sequence[int] = ()
    venue_ids: Sequence[int] = ()
    #: Whether it is part of no programme.
    is_top_level: bool | None = None
    #: A text for a field to contain, by the field's name or, as `name[it]`, by one language of it.
    mentions: Mapping[str, str] = field(default_factory=dict)

    @property
    def terms(self) -> list[tuple[str, Sequence[object]]]:
        """What is asked of `TermFacet`: a kind, and any one of some terms."""
        regions = [term for name in self.regions for term in (name, *provinces_of(name))]
        unplaced = [self.near.cadastral_code] if self.near and not self.origin else []
        kinds: list[tuple[str, Sequence[object]]] = [
            ("categories", self.categories),
            ("tags", self.tags),
            ("event_type", self.event_types),
            ("parent", self.parent_ids),
            ("venue", self.venue_ids),
            ("area", self.provinces),
            ("area", regions),
            ("area", unplaced),
        ]
        return [(kind, terms) for kind, terms in kinds if terms]

    @property
    def origin(self) -> Point | None:
        """Where distances are measured from. The table lacks it for a few comuni."""
        if self.near:
            return self.near.position if self.near.has_own_position else None
        return self.centre

    @property
    def points(self) -> Sql:
        """The `PointFacet`s whose distance from `origin` counts."""
        return Sql("1 = 1" if self.near else "NOT is_town")

    @property
    def phrase(self) -> Phrase | None:
        phrase = Phrase(self.text, self.has_typo)
        return phrase if phrase.words else None

    @property
    def is_search(self) -> bool:
        """Whether it looks in the facets."""
        is_near = self.origin and self.radius_km is not None
        return any((self.terms, self.text, is_near, self.box, self.occurs))


def select(columns: str | Sql, model: Any, resource: Resource, *conditions: Sql) -> Sql:
    """From the rows in scope that `model` has for `resource`."""
    owners = (scope_condition(model), Sql("resource = %s", resource.code))
    return _select(columns, model, *owners, *conditions)


def _select(columns: str | Sql, model: Any, *where: Sql) -> Sql:
    return Sql(
        f"SELECT %s FROM {model._meta.db_table} WHERE %s",
        Sql(columns) if isinstance(columns, str) else columns,
        Sql.joined(" AND ", where),
    )


@dataclass(frozen=True)
class Facets:
    """Where facets are looked up: among a few documents by their keys, or else by their values."""

    resource: Resource
    keys: Sequence[int] | None = None

    @classmethod
    def in_scope(cls, resource: Resource) -> "Facets":
        """A facet has no domain, and a domain's documents are few beside the federation's."""
        if current_scope().domain_id:
            rows = Sql("%s LIMIT %s", select("id", Document, resource), FEW_KEYS + 1).rows()
            if len(rows) <= FEW_KEYS:
                return cls(resource, [key for (key,) in rows])
        return cls(resource)

    def select(self, columns: str | Sql, model: Any, *conditions: Sql) -> Sql:
        if self.keys is None:
            return select(columns, model, self.resource, *conditions)
        # The keys are in scope. Given the tenant too, the database might take the other index.
        return _select(columns, model, among("document_id", self.keys), *conditions)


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
    for key, text in criteria.mentions.items():
        yield among("record_id", _ids_mentioning(resource, key, text))
    if criteria.is_search or criteria.is_top_level is not None:
        facets = Facets.in_scope(resource)
        if criteria.is_top_level is not None:
            children = facets.select("document_id", TermFacet, Sql("kind = 'parent'"))
            yield Sql("id NOT IN (%s)" if criteria.is_top_level else "id IN (%s)", children)
        if (window := criteria.occurs) and window.end == ALWAYS.end and not current_progress():
            # Most of the dates would match, so each document's own column is quicker.
            repeating = among("id", series_starts(facets, window))
            yield Sql("(ends_at > %s OR %s)", window.start, repeating)
            criteria = replace(criteria, occurs=None)
        for keys in _searches(facets, criteria):
            yield Sql("id IN (%s)", keys)


def _ids_mentioning(resource: Resource, key: str, text: str) -> list[int]:
    name, _, language = key.removesuffix("]").partition("[")
    path = f"store__{name}" if issubclass(resource.model, StoreExtension) else name
    if (column := get_model_field(resource.model, path)) is None:
        return []
    language = language if hasattr(column, "languages") else ""
    rows = mentioning(may_mention(resource.model.objects.all(), name, text), path, text, language)
    return list(rows.values_list("pk", flat=True))


def may_mention(records: QuerySet, name: str, text: str) -> QuerySet:
    """Narrowed, where the index of words covers the field `name`, to those that have the words."""
    is_indexed = name in ("name", "description", "abstract") and len(text.strip()) >= 3
    return filter_by_criteria(records, Criteria(text=text)) if is_indexed else records


def record_ids(resource: Resource, criteria: Criteria) -> Sql:
    """The ids of the records that meet `criteria`, drafts included."""
    return select("record_id", Document, resource, *conditions_of(resource, criteria))


def filter_by_criteria(records: QuerySet, criteria: Criteria) -> QuerySet:
    found = record_ids(BY_MODEL[records.model], criteria)
    return records.filter(pk__in=RawSQL(found.text, found.params))


def relevance_of(model: Any, phrase: Phrase) -> RawSQL:
    """To order a queryset of records by."""
    key = Sql(f"document_id = {model._meta.db_table}.id * %s + %s", CODES, BY_MODEL[model].code)
    rank = _select(phrase.relevance(), TextFacet, key)
    return RawSQL(rank.text, rank.params, output_field=IntegerField())


def _searches(facets: Facets, criteria: Criteria) -> Iterator[Sql]:
    for kind, terms in criteria.terms:
        listed = Sql.joined(", ", (term_key(str(term)) for term in terms))
        wanted = Sql("kind = %s AND term IN (%s)", kind, listed)
        yield facets.select("document_id", TermFacet, wanted)
    if phrase := criteria.phrase:
        yield facets.select("document_id", TextFacet, *phrase.conditions(facets.keys is None))
    if criteria.box:
        yield facets.select("document_id", PointFacet, _inside(criteria.box), Sql("NOT is_town"))
    if criteria.origin and criteria.radius_km is not None:
        near = within(criteria.origin, criteria.radius_km)
        yield facets.select("document_id", PointFacet, near, criteria.points)
    if criteria.occurs:
        # One union, because an OR of subqueries makes PostgreSQL read every document.
        keys = spans_in("document_id", facets, criteria.occurs)
        repeating = among("id", series_starts(facets, criteria.occurs))
        yield Sql("%s UNION ALL %s", keys, _select("id", Document, repeating))


def within(centre: Point, radius_km: float) -> Sql:
    chord = 2 * math.sin(radius_km / EARTH_RADIUS_KM / 2)
    box = _inside(box_around(centre, radius_km))
    return Sql("%s AND %s <= %s", box, squared_chord(centre), chord**2)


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


def spans_in(columns: str, facets: Facets, window: Window) -> Sql:
    """The short and the long dates that overlap `window`."""
    short, long = (
        _overlapping(window, kind) for kind in (SpanFacet.Kind.SHORT, SpanFacet.Kind.LONG)
    )
    recent = Sql("start >= %s", window.start - SHORT_SPAN)
    return Sql(
        "%s UNION ALL %s",
        facets.select(columns, SpanFacet, short, recent),
        facets.select(columns, SpanFacet, long),
    )


def series_starts(facets: Facets, window: Window) -> dict[int, datetime]:
    """For each document with a long rule that has a date in `window`: when the first starts."""
    starts: dict[int, datetime] = {}
    zone, running = timezone.get_default_timezone(), _overlapping(window, SpanFacet.Kind.SERIES)
    hour = window.start.astimezone(UTC).replace(minute=0, second=0, microsecond=0)
    for key, source in facets.select("document_id, series", SpanFacet, running).rows():
        span = _first_from(source, zone, hour)
        if span and span.finish <= window.start:
            span = next(_series(source, zone).spans(window), None)
        if span and span.start <= window.end:
            starts[key] = min(span.start, starts.get(key, span.start))
    return starts


@lru_cache(maxsize=20_000)  # Searches from now differ by the second, and their answers seldom do.
def _first_from(source: str, zone: Any, hour: datetime) -> Span | None:
    return next(_series(source, zone).spans(Window(hour)), None)


@lru_cache(maxsize=10_000)
def _series(source: str, zone: Any) -> Series:
    return Timetable.of(orjson.loads(source), zone).series[0]
