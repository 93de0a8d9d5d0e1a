"""Rendering stale documents, and counting each real change as one revision."""

from collections import defaultdict
from datetime import datetime
from typing import Any

import orjson
from django.utils import timezone

from catalog.documents.affected import Affected, Stale
from catalog.documents.facets import WHEREABOUTS
from catalog.documents.graph import Graph
from catalog.documents.render import RecordDict, Renderer
from catalog.documents.revisions import Numbering
from catalog.documents.storing import DocumentState, Rewrite, digest_of, stored_states
from catalog.documents.visibility import unhidden_ids
from catalog.models.documents import Body, Document, Withdrawal
from catalog.resources import Resource
from tenants.writes import Change
from tenants.writes.turns import current_turn, lock
from unpli.core.bulk import chunks, select_rows
from unpli.core.sql import Sql, among

#: Rows are kept from one resource to the next, up to this many.
KEPT_ROWS = 50_000


class Publisher:
    """The caller has its turn, or else the lock of each tenant concerned."""

    def __init__(self, *, rewrite_all: bool = False, is_upgrade: bool = False) -> None:
        self.rewrite_all, self.is_upgrade = rewrite_all, is_upgrade
        self.now = timezone.now()
        self.renderer = Renderer()
        self._turn = current_turn()
        self._numberings: dict[Any, Numbering] = {}

    def publish_changes(self, changes: list[Change]) -> None:
        """In a domain's turn: its own documents, and the tenant's. No other domain's shows it."""
        stale, stored = self._find(changes)
        if self._turn and (domain_id := self._turn.domain_id):
            if any(state.domain_id is None for state in stored.values()):
                lock("shared documents", self._turn.tenant_id)
                stale, stored = self._find(changes)  # With what the last to hold it has done.
            others = {k for k, state in stored.items() if state.domain_id not in (None, domain_id)}
            stale = {
                resource: {pk for pk in ids if resource.key(pk) not in others}
                for resource, ids in stale.items()
            }
        self._publish_all(stale, stored)

    def _find(self, changes: list[Change]) -> tuple[Stale, dict[int, DocumentState]]:
        # Without a turn, the changed rows were read before the lock was taken.
        self.renderer = Renderer(graph=Graph(changes if self._turn else ()))
        stale = Affected(changes, self.renderer.graph).documents()
        return stale, stored_states(_keys(stale))

    def publish(self, stale: Stale) -> None:
        self._publish_all(stale, stored_states(_keys(stale)))

    def _publish_all(self, stale: Stale, stored: dict[int, DocumentState]) -> None:
        for chunk in chunks((resource, pk) for resource in stale for pk in sorted(stale[resource])):
            if len(self.renderer.graph) > KEPT_ROWS:
                self.renderer = Renderer()
            by_resource, rewrite = defaultdict(list), Rewrite()
            for resource, pk in chunk:
                by_resource[resource].append(pk)
            for resource, ids in by_resource.items():
                self._publish(resource, ids, stored, rewrite)
            rewrite.make()
        while self._numberings:
            self._numberings.popitem()[1]()

    def _publish(
        self, resource: Resource, ids: list[int], stored: dict[int, DocumentState], rewrite: Rewrite
    ) -> None:
        records = self.renderer.render(resource.shape, ids)
        unhidden = unhidden_ids(self.renderer.graph, resource.model, records)
        if resource.whereabouts_shape:
            for pk, places in self.renderer.render(resource.whereabouts_shape, ids).items():
                records[pk][WHEREABOUTS] = places
        extended = _only_extended(resource, records) if self.is_upgrade else set()
        states = {}
        for pk in ids:
            old, new = stored.get(key := resource.key(pk)), None
            if pk in records:
                new = self._state(resource, records[pk], old, pk not in unhidden)
                if old and pk in extended and old.is_public == new.is_public:
                    new = new._replace(changed_at=old.changed_at)
                states[pk] = new
                if not self._put(resource, records[pk], old, new, rewrite):
                    continue
            elif old:
                rewrite.remove(key)
            for state in filter(None, (old, new)):
                self._numbering(state.tenant_id).domain_ids.add(state.domain_id)
            if old and _is_withdrawn(old, new):
                revision = self._numbering(old.tenant_id).next(Withdrawal, key)
                rewrite.withdraw(resource, old, revision, is_move=bool(new and new.is_public))
        self._stamp(resource.model, states)

    def _put(
        self,
        resource: Resource,
        record: RecordDict,
        old: DocumentState | None,
        new: DocumentState,
        rewrite: Rewrite,
    ) -> bool:
        if old and self.rewrite_all:
            old = old._replace(facets_digest=None)
        # Only new code finds other facets in the same record.
        return (new != old or self.is_upgrade) and rewrite.put(resource, record, old, new)

    def _state(
        self, resource: Resource, record: RecordDict, old: DocumentState | None, is_withheld: bool
    ) -> DocumentState:
        graph, pk = self.renderer.graph, record["id"]
        digest = digest_of(record | {"updated_at": None})
        is_public = not (is_withheld or record["domain_id"] in graph.inactive_domains)
        was_used = pk in graph.used[resource.model] or bool(old and old.was_used)
        state = (pk, record["tenant_id"], record["domain_id"], is_public, is_withheld, was_used)
        if old and (old.digest, old.is_public) == (digest, is_public):
            return DocumentState(*state, digest, old.changed_at, old.revision, old.facets_digest)
        revision = self._numbering(record["tenant_id"]).next(Document, resource.key(pk))
        return DocumentState(*state, digest, self._moment(graph.rows[resource.model][pk]), revision)

    def _moment(self, row: dict[str, Any]) -> datetime:
        """A row that this turn saved has the time already, and need not be written again."""
        is_saved = self._turn and self._turn.started_at <= row["updated_at"] <= self.now
        return row["updated_at"] if is_saved else self.now

    def _numbering(self, tenant_id: int) -> Numbering:
        turn = self._turn if self._turn and self._turn.tenant_id == tenant_id else None
        kept = turn.last_steps if turn else self._numberings
        if (key := (Numbering, tenant_id)) not in kept:
            kept[key] = Numbering(tenant_id, bool(turn and turn.is_long))
        return kept[key]

    def _stamp(self, model: Any, states: dict[int, DocumentState]) -> None:
        """Make each row's `updated_at` that of its document, in SQL so that it is no new change."""
        rows, behind = self.renderer.graph.rows[model], defaultdict(list)
        for pk, state in states.items():
            if rows[pk]["updated_at"] != state.changed_at:
                rows[pk] = rows[pk] | {"updated_at": state.changed_at}
                behind[state.changed_at].append(pk)
        for moment, ids in behind.items():
            statement = f"UPDATE {model._meta.db_table} SET updated_at = %s WHERE %s"
            Sql(statement, moment, among("id", ids)).run()


def _keys(stale: Stale) -> list[int]:
    return [resource.key(pk) for resource, ids in stale.items() for pk in ids]


def _only_extended(resource: Resource, records: dict[int, RecordDict]) -> set[int]:
    """The records to which an upgrade has at most added keys: their `updated_at` stays."""
    stored = select_rows(Body, ["json"], "document_id", list(map(resource.key, records)))
    bodies = {body["id"]: body for body in (orjson.loads(json) for (json,) in stored)}
    undated = {"updated_at": None}
    return {
        pk for pk, new in records.items() if _extends(new | undated, bodies.get(pk, {}) | undated)
    }


def _extends(new: Any, old: Any) -> bool:
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and _extends(new[key], value) for key, value in old.items())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_extends, new, old))
    return new == old


def _is_withdrawn(old: DocumentState, new: DocumentState | None) -> bool:
    """Whether anyone who could read the document no longer can."""
    is_kept = new and new.is_public and old.domain_id in (None, new.domain_id)
    return old.is_public and not is_kept
