"""Rows as the records that every API returns."""

from collections.abc import Callable, Collection
from datetime import UTC, datetime, time, tzinfo
from functools import cache, lru_cache
from typing import Any

from django.db import models
from django.utils import timezone

from catalog.documents.graph import Graph
from catalog.documents.programmes import complete_event
from catalog.models import MediaResource, Status, StoreExtension
from catalog.models.fields import LANGUAGES, TermsField, TranslatedField, UntilField
from catalog.shapes import Link, RecordDict, Shape
from tenants.writes.rows import Row
from unpli.core.api.fields import clock_text

#: Stands for the server's own origin in a stored document. No stored text can hold it.
ORIGIN = "\x01"


def with_origin(body: bytes, origin: str) -> bytes:
    return body.replace(b'"\\u0001', b'"' + origin.encode())


class Renderer:
    """What a record shows depends on its own domain, not on its reader: so it can be stored."""

    def __init__(
        self, *, with_drafts: bool = False, origin: str = ORIGIN, graph: Graph | None = None
    ) -> None:
        self.graph = Graph() if graph is None else graph
        self.with_drafts = with_drafts
        self.origin = origin
        self._embedded: dict[tuple[Shape, int, int | None], RecordDict] = {}

    def render(self, shape: Shape, ids: Collection[int]) -> dict[int, RecordDict]:
        """The records of those `ids` that exist, in a number of queries that `shape` decides."""
        rows = self.graph.rows[shape.model]
        return {
            pk: self._record(shape, rows[pk], rows[pk]["domain_id"])
            for pk in self.graph.load(shape, ids)
        }

    def _record(self, shape: Shape, row: Row, domain_id: int | None) -> RecordDict:
        names, encoders, links = _plan(shape)
        record = {name: row[name] for name in names}
        for name, encode in encoders:
            if record[name] is not None:
                record[name] = encode(record[name])
        for link, id_key, is_many, embed_key, is_listed in links:
            ids = self._shown(link, row["id"], domain_id)
            if id_key:
                record[id_key] = ids if is_many else next(iter(ids), None)
            if link.shape:
                embedded = [self._embed(link.shape, pk, domain_id) for pk in ids]
                record[embed_key] = embedded if is_listed else next(iter(embedded), None)
        if shape.model is MediaResource:
            self._add_file_urls(record, row)
        elif "programme" in record:
            complete_event(record)
        if record.get("store") and issubclass(shape.model, StoreExtension):
            return record["store"] | record
        return record

    def _embed(self, shape: Shape, pk: int, domain_id: int | None) -> RecordDict:
        if (key := (shape, pk, domain_id)) not in self._embedded:
            self._embedded[key] = self._record(shape, self.graph.rows[shape.model][pk], domain_id)
        return self._embedded[key]

    def _shown(self, link: Link, pk: int, domain_id: int | None) -> list[int]:
        if not (ids := self.graph.targets_of(link, pk)):
            return []
        # A target is missing when another request deleted it between two of our queries.
        known = (self.graph.rows if link.shape else self.graph.visibility_rows)[link.target]
        rows = [known[pk] for pk in ids if pk in known]
        if not link.is_to_parent:
            rows = [row for row in rows if self._may_show(row, domain_id)]
        if len(rows) > 1 and (ordering := link.target._meta.ordering):
            rows.sort(key=lambda row: [row[name] for name in ordering])
        return [row["id"] for row in rows]

    def _may_show(self, row: Row, domain_id: int | None) -> bool:
        if not self.with_drafts and row.get("status") == Status.DRAFT:
            return False
        if row["domain_id"] in (None, domain_id):
            return True
        return domain_id is None and (
            self.with_drafts or row["domain_id"] not in self.graph.inactive_domains
        )

    def _add_file_urls(self, record: RecordDict, row: Row) -> None:
        own = f"{self.origin}/media/{row['file_key']}"
        record["file_url"] = own if row["file_digest"] else None
        record["rendition_url"] = f"{own}/rendition" if row["rendition_digest"] else None
        record["url"] = record["url"] or record["file_url"] or ""
        if row["thumbnail_digest"] and not record["thumbnail_url"]:
            record["thumbnail_url"] = f"{own}/thumbnail"


@cache
def _plan(shape: Shape) -> tuple[list[str], list[Any], list[Any]]:
    """What `_record` asks of a shape for every row, worked out once."""
    return (
        [field.attname for field in shape.columns],
        [(field.attname, encode) for field in shape.columns if (encode := encoder_of(field))],
        [(k, k.id_key, k.is_many, k.embed_key, k.is_listed) for k in shape.links],
    )


def encoder_of(field: models.Field) -> Callable[[Any], Any] | None:
    match field:
        case UntilField():
            return until_text
        case models.DateTimeField():
            return moment_text
        case models.TimeField():
            return clock_text
        case TranslatedField() | TermsField():
            return _italian_first
    return None


def moment_text(moment: datetime) -> str:
    return _local_text(moment.astimezone(UTC), timezone.get_default_timezone())


@lru_cache(256)  # The records of one batch share a few moments.
def _local_text(moment: datetime, zone: tzinfo) -> str:
    return moment.astimezone(zone).isoformat()


def until_text(moment: datetime) -> str:
    local = moment.astimezone(timezone.get_default_timezone())
    return local.date().isoformat() if local.time() == time(23, 59, 59) else local.isoformat()


def _italian_first(value: dict[str, Any]) -> dict[str, Any]:
    """PostgreSQL keeps an object's keys in an order of its own. A script may give one language."""
    return {language: value.get(language, value.get("it")) for language in LANGUAGES}
