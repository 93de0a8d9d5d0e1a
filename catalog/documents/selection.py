"""Public documents in order: first their keys, which are cheap, then the bodies that are wanted."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from catalog.dates.timetable import ALWAYS
from catalog.documents import query, ranking
from catalog.documents.progress import Progress, current_progress, fresh_bodies
from catalog.documents.query import Criteria, Facets, select
from catalog.documents.render import with_origin
from catalog.models.compressed import decompressed
from catalog.models.documents import SELDOM_LISTED, Body, Document, TextFacet
from catalog.resources import Resource
from unpli.core.bulk import chunks
from unpli.core.sql import Sql, among
from unpli.old_names import overrides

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
#: The orders that `ranking` works out. The database does the others.
RANKED = ("distance", "next_date")
SORTS = (*SORT_COLUMNS, *RANKED, "relevance")
ENGLISH_COLUMNS = SORT_COLUMNS | {"name": "sort_name_en"}
BODIES_AT_ONCE = 200
#: Up to this many matches are all ranked.
FEW = 500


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
        self.sort = "id" if sort == "relevance" and not criteria.phrase else sort
        self.descending = descending
        self._columns = ENGLISH_COLUMNS if language == "en" else SORT_COLUMNS
        # A search by relevance is joined to the words, which it needs for its order too.
        rest = replace(criteria, text="") if self.sort == "relevance" else criteria
        self.conditions = [self.visibility(), *query.conditions_of(resource, rest)]

    def visibility(self) -> Sql:
        # SQLite takes a partial index only if the query repeats its condition.
        is_listed = self.resource.code not in SELDOM_LISTED
        return Sql("is_public" + f" AND NOT resource IN {SELDOM_LISTED}" * is_listed)

    @cached_property
    def progress(self) -> Progress | None:
        return current_progress()

    def versions(self) -> list[DocumentVersion]:
        if self.sort in RANKED:
            return self._ranked(self._select("id, revision").rows())
        found = self._ordered("id, revision").rows()
        return self.versions() if not found and self._allow_typo() else found

    def page(self, rows: slice) -> tuple[list[DocumentVersion], int]:
        """Some of the versions, and how many there are in all."""
        if self.sort not in RANKED:
            found, total = self._counted(self._ordered, rows)
            return self.page(rows) if not total and self._allow_typo() else (found, total)
        if overrides(self, Selection, "versions", "ranks"):
            return (found := self.versions())[rows], len(found)
        some, total = self._counted(self._select, slice(0, FEW))
        if total <= FEW:
            return self._ranked(some)[rows], total
        return self.first(rows.stop)[rows], total

    def first(self, count: int) -> list[DocumentVersion]:
        return (self._nearest(count) or self.versions())[:count]

    def bodies(self, versions: Sequence[DocumentVersion]) -> Iterator[bytes]:
        """Each version's JSON, unless it has since been hidden or has left the scope."""
        progress = self.progress
        for keys in chunks((key for key, _ in versions), BODIES_AT_ONCE):
            wanted = select("document_id, json", Body, self.resource, among("document_id", keys))
            found = {key: decompressed(body) for key, body in wanted.rows()}
            if outdated := set(filter(progress.is_outdated, found)) if progress else None:
                found = {key: found[key] for key in found.keys() - outdated}
                found |= fresh_bodies(self.resource, outdated)
            yield from (found[key] for key in keys if key in found)

    def bodies_at(self, origin: str, versions: Sequence[DocumentVersion]) -> Iterator[bytes]:
        """As `bodies`, with `origin` at the start of the URLs of our own files."""
        return (with_origin(body, origin) for body in self.bodies(versions))

    def _allow_typo(self) -> bool:
        """For a search by relevance that has found nothing. False if there is no more to try."""
        if self.sort != "relevance" or self.criteria.has_typo:
            return False
        self.criteria = replace(self.criteria, has_typo=True)
        return True

    def _select(self, columns: str) -> Sql:
        if self.sort != "relevance" or not (phrase := self.criteria.phrase):
            return select(columns, Document, self.resource, *self.conditions)
        documents = select("id, revision", Document, self.resource, *self.conditions)
        facets = Facets.in_scope(self.resource)
        texts = facets.select(
            Sql("document_id, %s AS relevance", phrase.relevance()),
            TextFacet,
            *phrase.conditions(facets.keys is None),
        )
        # SQLite takes a CROSS JOIN in the order given, and PostgreSQL as it sees fit.
        joined = "FROM (%s) texts CROSS JOIN (%s) documents WHERE id = document_id"
        return Sql(f"SELECT {columns} {joined}", texts, documents)

    def _ordered(self, columns: str) -> Sql:
        direction = "DESC" if self.descending else "ASC"
        orders = self._columns | {"relevance": "relevance + 0 * id"}
        first = "" if self.sort == "id" else f"{orders[self.sort]} {direction} NULLS LAST, "
        # The zeros have PostgreSQL search first and sort last. To be spared the sort, it would read
        # every text in order.
        key = "id + 0" if self.criteria.text else "id"
        return Sql(f"%s ORDER BY {first}{key} {direction}", self._select(columns))

    def _counted(self, read: Callable[[str], Sql], rows: slice) -> tuple[list[Any], int]:
        """A search costs more than its results do, so it is counted as it runs."""
        size, occurs = rows.stop - rows.start, self.criteria.occurs
        is_open_ended = occurs and occurs.end == ALWAYS.end
        is_search = replace(self.criteria, occurs=None if is_open_ended else occurs).is_search
        columns = "id, revision, COUNT(*) OVER ()" if is_search else "id, revision"
        found = Sql("%s LIMIT %s OFFSET %s", read(columns), size, rows.start).rows() if size else []
        if found and is_search:
            return [row[:2] for row in found], found[0][2]
        if len(found) < size and (found or not rows.start):
            return found, rows.start + len(found)
        return found, self._select("COUNT(*)").rows()[0][0]

    def ranks(self, keys: list[int]) -> dict[int, Any]:
        """The distance or the next date of each of those documents that has one."""
        facets = Facets(self.resource, keys if len(keys) <= FEW else None)
        return ranking.ranks(self.sort, self.criteria, facets)

    def _ranked(self, versions: list[Any], ranks: dict[int, Any] | None = None) -> list[Any]:
        ranks = ranks or self.ranks([key for key, _ in versions])
        versions = sorted(versions)
        known = [version for version in versions if version[0] in ranks]
        known.sort(key=lambda version: ranks[version[0]], reverse=self.descending)
        return known + [version for version in versions if version[0] not in ranks]

    def _nearest(self, count: int) -> list[DocumentVersion] | None:
        """At least the first `count`, found by looking ever further from the centre or from now."""
        if self.descending or self.sort not in RANKED:
            return None
        # What has a rank by date has a date in the window.
        rest = replace(self.criteria, occurs=None) if self.sort == "next_date" else self.criteria
        conditions = [self.visibility(), *query.conditions_of(self.resource, rest)]
        for ranks in ranking.widening(self.sort, self.criteria, Facets.in_scope(self.resource)):
            if len(ranks) >= count:
                near = (among("id", ranks), *conditions)
                versions = select("id, revision", Document, self.resource, *near).rows()
                if len(versions) >= count:
                    return self._ranked(versions, ranks)
        return None
