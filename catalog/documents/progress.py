"""How far the rendering after an upgrade has come, and what is served until it has ended."""

from collections.abc import Collection
from typing import NamedTuple

from catalog.documents.render import Renderer
from catalog.documents.storing import body_of
from catalog.documents.visibility import unhidden_ids
from catalog.models.documents import DocumentFingerprint
from catalog.resources import CODES, Resource
from unpli.core.sql import Sql


class Progress(NamedTuple):
    fingerprint: str
    #: Documents are rendered in the order of these two. This is the last that was.
    resource: int
    record_id: int

    def is_outdated(self, key: int) -> bool:
        return (key % CODES, key // CODES) > (self.resource, self.record_id)


def current_progress() -> Progress | None:
    """`None` when all documents are up to date."""
    table = DocumentFingerprint._meta.db_table
    select = f"SELECT fingerprint, resource, record_id FROM {table} WHERE resource IS NOT NULL"
    return next(map(Progress._make, Sql(select).rows()), None)


def fresh_bodies(resource: Resource, keys: Collection[int]) -> dict[int, bytes]:
    """Those of the documents that are not withheld, as today's code renders them."""
    renderer = Renderer()
    records = renderer.render(resource.shape, [key // CODES for key in keys])
    rows = renderer.graph.rows[resource.model]
    return {
        resource.key(pk): body_of(records[pk], rows[pk]["updated_at"])
        for pk in unhidden_ids(renderer.graph, resource.model, records)
    }
