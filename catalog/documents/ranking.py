"""The two orders that are no column: by distance, and by next date."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

from django.utils import timezone

from catalog.dates.timetable import ALWAYS, Window
from catalog.documents import query
from catalog.documents.query import Criteria, Facets
from catalog.models.documents import PointFacet
from unpli.core.sql import Sql

RADII_KM = (3, 10, 30, 100, 300)
DAYS_AHEAD = (0, 1, 4, 16, 64)


def ranks(sort: str, criteria: Criteria, facets: Facets) -> dict[int, Any]:
    """For each document that has a position, or a date to come: what it is sorted by."""
    return (
        _distances(criteria, facets) if sort == "distance" else _starts(_window(criteria), facets)
    )


def widening(sort: str, criteria: Criteria, facets: Facets) -> Iterator[dict[int, Any]]:
    """More and more of `ranks`. Whatever one of these leaves out comes after all that it has."""
    if sort == "distance":
        if origin := criteria.origin:
            for km in RADII_KM:
                yield _distances(criteria, facets, query.within(origin, km))
    else:
        start, end = _window(criteria)
        for days in DAYS_AHEAD:
            yield _starts(Window(start, min(start + timedelta(days), end)), facets)


def _distances(criteria: Criteria, facets: Facets, *conditions: Sql) -> dict[int, float]:
    if not criteria.origin:
        return {}
    columns = Sql("document_id, MIN(%s)", query.squared_chord(criteria.origin))
    points = facets.select(columns, PointFacet, criteria.points, *conditions)
    return dict(Sql("%s GROUP BY document_id", points).rows())


def _window(criteria: Criteria) -> Window:
    window = criteria.occurs or ALWAYS
    if window.start == ALWAYS.start:
        return window._replace(start=min(timezone.now(), window.end))
    return window


def _starts(window: Window, facets: Facets) -> dict[int, datetime]:
    starts = query.series_starts(facets, window)
    for key, start in query.spans_in("document_id, start", facets, window).rows():
        start = start if start.tzinfo else start.replace(tzinfo=UTC)  # SQLite keeps no zone.
        starts[key] = min(start, starts.get(key, start))
    return starts
