"""Storing documents, and counting each real change as one revision."""

from collections import defaultdict
from datetime import datetime
from hashlib import blake2b
from itertools import count
from typing import Any, NamedTuple

import orjson
from django.db.models import Max
from django.utils import timezone

from catalog.documents.affected import Stale
from catalog.documents.facets import FACET_TABLES, WHEREABOUTS
from catalog.documents.render import RecordDict, Renderer, moment_text
from catalog.documents.visibility import unhidden_ids
from catalog.models import Document, Status
from catalog.models.documents import Body, Withdrawal
from catalog.models.fields import LANGUAGES
from catalog.resources import Resource
from unpli.core.bulk import chunks, delete_rows, insert_rows, select_rows
from unpli.core.sql import Sql, among
from unpli.core.text import fold

#: Rows are kept from one resource to the next, up to this many.
KEPT_ROWS = 50_000


class State(NamedTuple):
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


_DESCRIPTION = ("id", "resource", "status", "created_at", "issued_at", "sort_name", "sort_name_en")
_OWNER = ("document_id", "resource", "tenant_id")
_WITHDRAWAL = ("resource", "record_id", "tenant_id", "domain_id", "revision", "is_move")


class Publisher:
    """The caller holds the lock of each tenant concerned, so revisions follow commit order."""

    def __init__(self, *, rewrite_all: bool = False, is_upgrade: bool = False) -> None:
        self.rewrite_all, self.is_upgrade = rewrite_all, is_upgrade
        self.now = timezone.now()
        self.renderer = Renderer()
        self._revisions: dict[int, count] = {}

    def publish(self, stale: Stale) -> None:
        for resource, ids in stale.items():
            for chunk in chunks(sorted(ids)):
                if len(self.renderer.graph) > KEPT_ROWS:
                    self.renderer = Renderer()
                self._publish(resource, chunk)

    def _publish(self, resource: Resource, ids: list[int]) -> None:
        keys = [resource.key(pk) for pk in ids]
        stored = {row[0]: State(*row) for row in select_rows(Document, State._fields, "id", keys)}
        records = self.renderer.render(resource.shape, ids)
        unhidden = unhidden_ids(self.renderer.graph, resource.model, records)
        used = self.renderer.graph.used[resource.model]
        if resource.whereabouts_shape:
            for pk, places in self.renderer.render(resource.whereabouts_shape, ids).items():
                records[pk][WHEREABOUTS] = places
        withdrawals: list[tuple[Any, ...]] = []
        states = {}
        for pk in ids:
            old, new = stored.get(pk), None
            if pk in records:
                new = states[pk] = self._state(records[pk], old, pk not in unhidden, pk in used)
            if old and _is_withdrawn(old, new):
                where = (resource.code, pk, old.tenant_id, old.domain_id)
                is_move = bool(new and new.is_public)
                withdrawals.append((*where, self._next_revision(old.tenant_id), is_move))
        if self.is_upgrade:
            states |= _only_extended(keys, stored, states, records)
        changed = {pk for pk in ids if self.rewrite_all or states.get(pk) != stored.get(pk)}
        insert_rows(Withdrawal, _WITHDRAWAL, withdrawals)
        _remove([resource.key(pk) for pk in changed & stored.keys()])
        self._stamp(resource.model, states)
        _store(resource, [(state, records[pk]) for pk, state in states.items() if pk in changed])

    def _state(
        self, record: RecordDict, old: State | None, is_withheld: bool, is_used: bool
    ) -> State:
        body = orjson.dumps(record | {"updated_at": None}, option=orjson.OPT_SORT_KEYS)
        digest = int.from_bytes(blake2b(body, digest_size=8).digest(), signed=True)
        is_public = not (is_withheld or record["domain_id"] in self.renderer.graph.inactive_domains)
        owners = (record["tenant_id"], record["domain_id"])
        flags = (is_public, is_withheld, is_used or bool(old and old.was_used))
        if old and (old.digest, old.is_public) == (digest, is_public):
            return State(record["id"], *owners, *flags, digest, old.changed_at, old.revision)
        revision = self._next_revision(record["tenant_id"])
        return State(record["id"], *owners, *flags, digest, self.now, revision)

    def _next_revision(self, tenant_id: int) -> int:
        if tenant_id not in self._revisions:
            latest = (
                model._base_manager.filter(tenant_id=tenant_id).aggregate(n=Max("revision"))["n"]
                for model in (Document, Withdrawal)
            )
            self._revisions[tenant_id] = count(max(n or 0 for n in latest) + 1)
        return next(self._revisions[tenant_id])

    def _stamp(self, model: Any, states: dict[int, State]) -> None:
        """Make each row's `updated_at` that of its document, in SQL so that it is no new change."""
        rows, behind = self.renderer.graph.rows[model], defaultdict(list)
        for pk, state in states.items():
            if rows[pk]["updated_at"] != state.changed_at:
                behind[state.changed_at].append(pk)
        for moment, ids in behind.items():
            statement = f"UPDATE {model._meta.db_table} SET updated_at = %s WHERE %s"
            Sql(statement, moment, among("id", ids)).run()


def _only_extended(
    keys: list[int], old: dict[int, State], new: dict[int, State], records: dict[int, RecordDict]
) -> dict[int, State]:
    """The states of records to which an upgrade has only added keys: their `updated_at` stays."""
    stored = (orjson.loads(body) for (body,) in select_rows(Body, ["json"], "document_id", keys))
    bodies = {body["id"]: body | {"updated_at": None} for body in stored}
    return {
        pk: state._replace(changed_at=old[pk].changed_at)
        for pk, state in new.items()
        if pk in old
        and old[pk].is_public == state.is_public
        and _extends(records[pk] | {"updated_at": None}, bodies.get(pk, {}))
    }


def _extends(new: Any, old: Any) -> bool:
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and _extends(new[key], value) for key, value in old.items())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_extends, new, old))
    return new == old


def _is_withdrawn(old: State, new: State | None) -> bool:
    """Whether anyone who could read the document no longer can."""
    is_kept = new and new.is_public and old.domain_id in (None, new.domain_id)
    return old.is_public and not is_kept


def _remove(keys: list[int]) -> None:
    delete_rows(Document, "id", keys)
    for model in (Body, *(table.model for table in FACET_TABLES)):
        delete_rows(model, "document_id", keys)


def _store(resource: Resource, documents: list[tuple[State, RecordDict]]) -> None:
    rows = [(*state, *_describe(resource, state, record)) for state, record in documents]
    insert_rows(Document, (*State._fields, *_DESCRIPTION), rows)
    owned = [
        ((resource.key(state.record_id), resource.code, state.tenant_id), state, record)
        for state, record in documents
    ]
    rows = [
        (*owner, state.domain_id, _json(state, record))
        for owner, state, record in owned
        if state.is_public
    ]
    insert_rows(Body, (*_OWNER, "domain_id", "json"), rows)
    for table in FACET_TABLES:
        rows = [(*owner, *row) for owner, _, record in owned for row in table.rows_of(record)]
        insert_rows(table.model, (*_OWNER, *table.columns), rows)


def _json(state: State, record: RecordDict) -> bytes:
    shown = record | {"updated_at": moment_text(state.changed_at)}
    shown.pop(WHEREABOUTS, None)
    return orjson.dumps(shown)


def _describe(resource: Resource, state: State, record: RecordDict) -> tuple[Any, ...]:
    issued, name = record.get("issue_datetime"), record.get("name") or record.get("label") or ""
    return (
        resource.key(state.record_id),
        resource.code,
        record.get("status", Status.PUBLISHED.value),
        datetime.fromisoformat(record["created_at"]),
        issued and datetime.fromisoformat(issued),
        *(
            fold(name[each] if isinstance(name, dict) else name)[:100].encode()
            for each in LANGUAGES
        ),
    )
