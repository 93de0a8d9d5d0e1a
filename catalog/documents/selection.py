"""Public documents in order: first their keys, which are cheap, then the bodies that are wanted."""

from collections.abc import Iterator, Sequence
from datetime import UTC
from typing import Any

from django.utils import timezone

from catalog.dates.timetable import ALWAYS
from catalog.documents import query
from catalog.documents.query import Criteria, select
from catalog.documents.render import with_origin
from catalog.models.documents import Body, Document, PointFacet
from catalog.resources import Resource
from unpli.core.bulk import chunks
from unpli.core.sql import Sql, among

#: A document's key and its revision.
DocumentVersion = tuple[int, int]

SORT_COLUMNS = {
    "id": "id",
    "name": "sort_name",
    "status": "status",
    "created_at": "created_at",
    "updated_at": "changed_at",
    "issue_datetime": "issued_at",
}
SORTS = (*SORT_COLUMNS, "distance", "next_date")
ENGLISH_COLUMNS = SORT_COLUMNS | {"name": "sort_name_en"}
BODIES_AT_ONCE = 200
FEW = 2000


class Selection:
    def __init__(
        self,
        resource: Resource,
        criteria: Criteria,
        sort: str = "id",
        descending: bool = False,
        language: str | None = None,
    ) -> None:
        self.resource, self.criteria = resource, criteria
        self.sort, self.descending = sort, descending
        self._columns = ENGLISH_COLUMNS if language == "en" else SORT_COLUMNS
        self._conditions = [Sql("is_public"), *query.conditions_of(resource, criteria)]

    def versions(self) -> list[DocumentVersion]:
        if self.sort in SORT_COLUMNS:
            return self._ordered().rows()
        versions = sorted(self._select("id, revision").rows())
        ranks = self.ranks([key for key, _ in versions])
        known = [version for version in versions if version[0] in ranks]
        known.sort(key=lambda version: ranks[version[0]], reverse=self.descending)
        return known + [version for version in versions if version[0] not in ranks]

    def page(self, rows: slice) -> tuple[list[DocumentVersion], int]:
        """Some of the versions, and how many there are in all."""
        if self.sort not in SORT_COLUMNS:
            versions = self.versions()
            return versions[rows], len(versions)
        # A search costs more than its results do, so run it once where they are few.
        if self.criteria.is_search and len(versions := self._sliced(slice(0, FEW))) < FEW:
            return versions[rows], len(versions)
        return self._sliced(rows), self._select("COUNT(*)").rows()[0][0]

    def bodies(
        self, versions: Sequence[DocumentVersion], origin: str | None = None
    ) -> Iterator[bytes]:
        """Each version's stored JSON, unless it has since been hidden or has left the scope.

        With `origin`, the URLs of our own files start with it.
        """
        for keys in chunks((key for key, _ in versions), BODIES_AT_ONCE):
            wanted = select("document_id, json", Body, self.resource, among("document_id", keys))
            found = dict(wanted.rows())
            for body in (found[key] for key in keys if key in found):
                yield body if origin is None else with_origin(body, origin)

    def _select(self, columns: str) -> Sql:
        return select(columns, Document, self.resource, *self._conditions)

    def _ordered(self) -> Sql:
        direction = "DESC" if self.descending else "ASC"
        first = "" if self.sort == "id" else f"{self._columns[self.sort]} {direction} NULLS LAST, "
        return Sql(f"%s ORDER BY {first}id {direction}", self._select("id, revision"))

    def _sliced(self, rows: slice) -> list[DocumentVersion]:
        return Sql(
            "%s LIMIT %s OFFSET %s", self._ordered(), rows.stop - rows.start, rows.start
        ).rows()

    def ranks(self, keys: list[int]) -> dict[int, Any]:
        """The distance or the next date of each of those documents that has one."""
        wanted = among("document_id", keys)
        if self.sort == "distance":
            assert self.criteria.centre
            columns = Sql("document_id, MIN(%s)", query.squared_chord(self.criteria.centre))
            points = select(columns, PointFacet, self.resource, wanted)
            return dict(Sql("%s GROUP BY document_id", points).rows())
        window = self.criteria.occurs or ALWAYS
        if window.start == ALWAYS.start:
            window = window._replace(start=min(timezone.now(), window.end))
        starts = query.next_starts(self.resource, window)
        spans = query.listed_spans("document_id, start", self.resource, window)
        for key, start in Sql("SELECT * FROM (%s) spans WHERE %s", spans, wanted).rows():
            start = start if start.tzinfo else start.replace(tzinfo=UTC)  # SQLite keeps no zone.
            starts[key] = min(start, starts.get(key, start))
        return starts
