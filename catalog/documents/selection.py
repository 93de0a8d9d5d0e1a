"""Public documents in order: first their keys, which are cheap, then the bodies that are wanted."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from django.db.models import F, Min, QuerySet
from django.utils import timezone

from catalog.documents.query import Criteria, listed_spans, matching, next_starts, squared_chord
from catalog.models.documents import Document, PointFacet
from catalog.resources import Resource
from catalog.timetable import Window
from unpli.core.bulk import chunks, select_rows

#: A document's key and its revision.
Entry = tuple[int, int]

SORT_COLUMNS = {
    "id": "id",
    "name": "sort_name",
    "status": "status",
    "created_at": "created_at",
    "updated_at": "changed_at",
    "issue_datetime": "issued_at",
}
SORTS = (*SORT_COLUMNS, "distance", "next_date")
BODIES_AT_ONCE = 200


class Selection:
    def __init__(
        self, resource: Resource, criteria: Criteria, sort: str = "id", descending: bool = False
    ) -> None:
        self.resource, self.criteria = resource, criteria
        self.sort, self.descending = sort, descending
        self.documents = matching(resource, criteria).filter(is_public=True)

    def count(self) -> int:
        return self.documents.count() if self.sort in SORT_COLUMNS else len(self._ranked)

    def entries(self, rows: slice = slice(None)) -> list[Entry]:
        if self.sort not in SORT_COLUMNS:
            return self._ranked[rows]
        column = F(SORT_COLUMNS[self.sort])
        first = column.desc(nulls_last=True) if self.descending else column.asc(nulls_last=True)
        tie = "-id" if self.descending else "id"
        order = [tie] if self.sort == "id" else [first, tie]
        return list(self.documents.order_by(*order).values_list("id", "revision")[rows])

    @cached_property
    def _ranked(self) -> list[Entry]:
        ranks = ranks_of(self.resource, self.criteria, self.sort, self.documents)
        entries = sorted(self.documents.values_list("id", "revision"))
        known = [entry for entry in entries if entry[0] in ranks]
        known.sort(key=lambda entry: ranks[entry[0]], reverse=self.descending)
        return known + [entry for entry in entries if entry[0] not in ranks]


def ranks_of(
    resource: Resource, criteria: Criteria, sort: str, documents: QuerySet[Document]
) -> dict[int, Any]:
    """Each document's distance or next date, by key, for those that have one."""
    if sort == "distance":
        assert criteria.centre
        points = PointFacet.objects.filter(document_id__in=documents.values("id"))
        nearest = points.values_list("document_id").annotate(
            gap=Min(squared_chord(criteria.centre))
        )
        return dict(nearest)
    window = criteria.occurs or Window()
    if window.start == Window().start:
        window = window._replace(start=min(timezone.now(), window.end))
    starts = next_starts(resource, window)
    for spans in listed_spans(resource, window):
        for key, start in spans.values_list("document_id").annotate(Min("start")):
            starts[key] = min(start, starts.get(key, start))
    return starts


def bodies(entries: Sequence[Entry], domain_id: int | None) -> Iterator[tuple[int, bytes]]:
    """Each entry's key and stored JSON, unless it has since been hidden or left `domain_id`."""
    for keys in chunks((key for key, _ in entries), BODIES_AT_ONCE):
        rows = select_rows(Document, ["id", "is_public", "domain_id", "body"], "id", keys)
        found = {
            key: body
            for key, is_public, owner, body in rows
            if is_public and domain_id in (None, owner)
        }
        yield from ((key, found[key]) for key in keys if key in found)
