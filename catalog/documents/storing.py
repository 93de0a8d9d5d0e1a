"""A document as rows: its state, its body and its facets."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from hashlib import blake2b
from typing import Any, NamedTuple

import orjson

from catalog.documents.facets import FACET_TABLES, WHEREABOUTS, end_of
from catalog.documents.render import RecordDict, moment_text
from catalog.models import Document, Status
from catalog.models.documents import Body, Withdrawal
from catalog.models.fields import LANGUAGES
from catalog.resources import Resource
from unpli.core.bulk import delete_rows, insert_rows, select_rows
from unpli.core.text import fold


class DocumentState(NamedTuple):
    """The columns of a document that say whether it has changed, and when."""

    record_id: int
    tenant_id: int
    domain_id: int | None
    is_public: bool
    is_withheld: bool
    was_used: bool
    digest: int
    changed_at: datetime
    revision: int
    facets_digest: int | None = None


_DESCRIPTION = ("status", "created_at", "issued_at", "sort_name", "sort_name_en", "ends_at")
_OWNER = ("document_id", "resource", "tenant_id")
#: The columns that are written, in the order in which `Rewrite` gives them.
_COLUMNS: dict[Any, tuple[str, ...]] = {
    Document: ("id", "resource", *DocumentState._fields, *_DESCRIPTION),
    Body: (*_OWNER, "domain_id", "json"),
    Withdrawal: ("resource", "record_id", "tenant_id", "domain_id", "revision", "is_move"),
    **{table.model: (*_OWNER, *table.columns) for table in FACET_TABLES},
}


def stored_states(keys: Collection[int]) -> dict[int, DocumentState]:
    rows = select_rows(Document, ("id", *DocumentState._fields), "id", keys)
    return {key: DocumentState(*state) for key, *state in rows}


def digest_of(value: Any) -> int:
    text = orjson.dumps(value, bytes.hex, orjson.OPT_SORT_KEYS)
    return int.from_bytes(blake2b(text, digest_size=8).digest(), signed=True)


class Rewrite:
    """Documents to write and to remove, gathered so that a table takes two statements at most."""

    def __init__(self) -> None:
        self._removed: dict[Any, list[int]] = defaultdict(list)
        self._added: dict[Any, list[tuple[Any, ...]]] = defaultdict(list)

    def put(
        self, resource: Resource, record: RecordDict, old: DocumentState | None, new: DocumentState
    ) -> bool:
        """Write what differs from `old`, and say if anything does."""
        facets = [sorted(table.rows_of(record)) for table in FACET_TABLES]
        key, description = resource.key(new.record_id), (*_describe(record), end_of(facets[-1]))
        new = new._replace(facets_digest=digest_of([description, facets]))
        if new == old:
            return False
        has_facets = bool(old and old.facets_digest == new.facets_digest)
        if old:
            self.remove(key, with_facets=not has_facets)
        owner = (key, resource.code, new.tenant_id)
        self._added[Document].append((key, resource.code, *new, *description))
        if new.is_public:
            self._added[Body].append((*owner, new.domain_id, body_of(record, new.changed_at)))
        for table, rows in () if has_facets else zip(FACET_TABLES, facets, strict=True):
            self._added[table.model] += [(*owner, *row) for row in rows]
        return True

    def remove(self, key: int, with_facets: bool = True) -> None:
        for model in (Document, Body, *(table.model for table in FACET_TABLES if with_facets)):
            self._removed[model].append(key)

    def withdraw(
        self, resource: Resource, old: DocumentState, revision: int, is_move: bool
    ) -> None:
        where = (resource.code, old.record_id, old.tenant_id, old.domain_id)
        self._added[Withdrawal].append((*where, revision, is_move))

    def make(self) -> None:
        for model, columns in _COLUMNS.items():
            removed = self._removed[model]
            if model not in (Document, Body):
                delete_rows(model, columns[0], removed)
                removed = []
            insert_rows(model, columns, self._added[model], replacing=removed)


def body_of(record: RecordDict, changed_at: datetime) -> bytes:
    shown = record | {"updated_at": moment_text(changed_at)}
    shown.pop(WHEREABOUTS, None)
    return orjson.dumps(shown)


def _describe(record: RecordDict) -> tuple[Any, ...]:
    issued, name = record.get("issue_datetime"), record.get("name") or record.get("label") or ""
    return (
        record.get("status", Status.PUBLISHED.value),
        datetime.fromisoformat(record["created_at"]),
        issued and datetime.fromisoformat(issued),
        *(
            fold(name[each] if isinstance(name, dict) else name)[:100].encode()
            for each in LANGUAGES
        ),
    )
