"""The order of an agenda, worked out by the database so that only a page of it is read.

Each event stands once, on the first day that it is on. There, what starts that day comes before
what began earlier. A run of more than a week that is already under way stands apart.
An evening that goes on past midnight does not count for the next day.
"""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from django.utils import timezone

from agenda.owners import EVENTS
from catalog.dates.ends import DAWN
from catalog.dates.timetable import ALWAYS, DAY, SECOND, Span, Window
from catalog.documents import query
from catalog.documents.query import Criteria, Facets
from catalog.documents.selection import DocumentVersion, Selection
from catalog.models.documents import Document, SpanFacet
from unpli.core.sql import Sql

#: How far a search with no last day looks, in turn, until it has enough for the page.
DAYS_AHEAD = (2, 16, 128)


def morning_of(window: Window) -> datetime:
    """When the night before is over: at dawn or, for who is still up, now."""
    dawn = timezone.make_aware(datetime.combine(timezone.localdate(window.start), DAWN))
    return now if window.start <= (now := timezone.now()) < dawn else dawn


def is_last_nights(span: Span, window: Window) -> bool:
    return span.start < window.start and span.finish <= morning_of(window)


@dataclass(frozen=True)
class Found:
    versions: list[DocumentVersion]
    total: int


class Days:
    def __init__(self, criteria: Criteria) -> None:
        assert criteria.occurs
        self.criteria, self.window = criteria, criteria.occurs
        self.undated = Selection(EVENTS, replace(criteria, occurs=None))
        self._morning = morning_of(self.window)
        self._facets = Facets.in_scope(EVENTS)

    def find(self, dated: slice, running: slice) -> tuple[Found, Found]:
        """Those rows of the events by day, and of the long runs, which end soonest first.

        Words that find nothing are tried again, with one typo forgiven.
        """
        found = self._find(dated, running)
        if self.criteria.text and not any(each.total for each in found):
            self.criteria = replace(self.criteria, has_typo=True)
            self.undated = Selection(EVENTS, replace(self.criteria, occurs=None))
            return self._find(dated, running)
        return found

    def _find(self, dated: slice, running: slice) -> tuple[Found, Found]:
        is_many = self._facets.keys is None and not self.undated.criteria.is_search
        if is_many and self.window.end == ALWAYS.end:
            for days in DAYS_AHEAD:
                nearer = self.window._replace(end=self.window.start + timedelta(days))
                first, apart = self._within(nearer, dated, running)
                if first.total >= dated.stop:
                    return Found(first.versions, self._total() - apart.total), apart
        return self._within(self.window, dated, running)

    def _total(self) -> int:
        """With no last day. Only the night's dates are read: a column tells of the others."""
        (later,) = query.conditions_of(EVENTS, Criteria(occurs=Window(self._morning)))
        tonight = self._dates(self.window._replace(end=self._morning))
        is_on = Sql("(%s OR id IN (SELECT document_id FROM (%s) AS dates))", later, tonight)
        counted = query.select("COUNT(*)", Document, EVENTS, *self.undated.conditions, is_on)
        return counted.rows()[0][0]

    def _within(self, window: Window, *wanted: slice) -> tuple[Found, Found]:
        numbered = Sql(
            "SELECT document_id, apart, COUNT(*) OVER (PARTITION BY apart) AS total,"
            " ROW_NUMBER() OVER (PARTITION BY apart ORDER BY place, until, document_id) AS number"
            " FROM (%s) AS events",
            self._events(window),
        )
        asked = [
            Sql("(apart = %s AND number > %s AND number <= %s)", apart, rows.start, rows.stop)
            for apart, rows in enumerate(wanted)
        ]
        # The first of each comes in any case, to bring its total.
        rows = Sql(
            "SELECT * FROM (%s) AS numbered WHERE number = 1 OR %s ORDER BY number",
            numbered,
            Sql.joined(" OR ", asked),
        ).rows()
        dated, running = ([row for row in rows if row[1] == apart] for apart in (0, 1))
        return _found(dated, wanted[0]), _found(running, wanted[1])

    def _events(self, window: Window) -> Sql:
        is_apart = Sql(
            "MAX(CASE WHEN kind = %s AND start < %s THEN 1 ELSE 0 END)",
            SpanFacet.Kind.LONG.value,
            window.start,
        )
        place = Sql(
            "CASE WHEN %s = 1 THEN MIN(finish)"
            " ELSE MIN(CASE WHEN start < %s THEN %s ELSE start END) END",
            is_apart,
            window.start,
            window.start + DAY - SECOND,
        )
        return Sql(
            "SELECT document_id, %s AS apart, %s AS place, MIN(finish) AS until"
            " FROM (%s) AS dates WHERE document_id IN (%s) GROUP BY document_id",
            is_apart,
            place,
            self._dates(window),
            query.select("id", Document, EVENTS, *self.undated.conditions),
        )

    def _dates(self, window: Window) -> Sql:
        listed = Sql(
            "SELECT * FROM (%s) AS spans WHERE start >= %s OR finish > %s",
            query.spans_in("document_id, kind, start, finish", self._facets, window),
            window.start,
            self._morning,
        )
        repeating = [
            Sql("(%s, %s, %s, %s)", key, SpanFacet.Kind.SERIES.value, start, start)
            for key, start in self._series_starts(window).items()
        ]
        if not repeating:
            return listed
        return Sql("%s UNION ALL VALUES %s", listed, Sql.joined(", ", repeating))

    def _series_starts(self, window: Window) -> dict[int, datetime]:
        starts = query.series_starts(self._facets, window)
        own = {key: start for key, start in starts.items() if start >= window.start}
        if len(own) == len(starts):
            return own
        return query.series_starts(self._facets, window._replace(start=self._morning)) | own


def _found(rows: list[tuple[int, int, int, int]], wanted: slice) -> Found:
    keys = [key for key, _, _, number in rows if wanted.start < number <= wanted.stop]
    return Found([(key, 0) for key in keys], rows[0][2] if rows else 0)
