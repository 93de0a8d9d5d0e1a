"""Writing an archive."""

from collections.abc import Iterator
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import orjson

from catalog.documents.visibility import uses_of
from catalog.models import Content, Document, Event, MediaResource
from catalog.resources import BY_MODEL
from catalog.services.media import stored_file
from catalog.transfer.archive.format import DIGESTS, FORMAT, MANIFEST, MODELS, file_name
from tenants.models import Domain, Tenant
from tenants.scoping import current_scope, whole_tenant
from tenants.writes import in_turn
from tenants.writes.rows import Row, link_pairs, linking_to, outgoing, read_rows
from unpli.core.bulk import chunks

Ids = dict[Any, set[int]]


def pack(output: IO[bytes]) -> dict[str, int]:
    """Write the content in scope, and return how many rows each resource has."""
    scope = current_scope()
    # In a turn, so that all tables are read at one moment.
    return in_turn(scope.tenant_id, scope.domain_id, lambda: _pack(output))


def _pack(output: IO[bytes]) -> dict[str, int]:
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        ids = _chosen()
        archive.writestr(MANIFEST, orjson.dumps(_manifest(), option=orjson.OPT_INDENT_2))
        for name, model in MODELS.items():
            with archive.open(f"{name}.jsonl", "w", force_zip64=True) as lines:
                for row in _rows(model, ids):
                    lines.write(orjson.dumps(row, option=orjson.OPT_APPEND_NEWLINE))
        _add_files(archive, ids)
    return {name: len(ids[model]) for name, model in MODELS.items()}


def _manifest() -> dict[str, Any]:
    domain_id = current_scope().domain_id
    domains = Domain.objects.filter(**{"pk": domain_id} if domain_id else {}).order_by("pk")
    return {
        "format": FORMAT,
        "tenant": Tenant.objects.values("slug", "name").get(),
        "domains": list(domains.values("id", "slug", "name", "is_active")),
    }


def _chosen() -> Ids:
    ids = {model: set(model.objects.values_list("pk", flat=True)) for model in MODELS.values()}
    if current_scope().domain_id:
        with whole_tenant():
            _add_tenant_level(ids)
    for model in BY_MODEL:
        if not (model.parent_link or issubclass(model, Content)):
            ids[model] -= _taken_off(model)
    return ids


def _add_tenant_level(ids: Ids) -> None:
    """A domain's records bring along those of the tenant that they link to."""
    shared = {
        model: set(model.objects.filter(domain=None).values_list("pk", flat=True))
        for model in BY_MODEL
    }
    links = [field for model in BY_MODEL for field in outgoing(model)]
    links = [field for field in links if field.related_model in BY_MODEL]
    size = None
    while size != (size := sum(map(len, ids.values()))):
        for field in links:
            user, target = field.model, field.related_model
            ids[target] |= shared[target] & {pk for _, pk in link_pairs(field, ids[user])}
            if field.name == user.parent_link:
                ids[user] |= shared[user] & linking_to(field, ids[target])


def _taken_off(model: Any) -> set[int]:
    """Parts that their last user dropped. Loaded elsewhere with no user, they would be public."""
    documents = Document.objects.filter(resource=BY_MODEL[model].code, is_withheld=True)
    withheld = set(documents.values_list("record_id", flat=True))
    used = {pk for field in uses_of(model) for pk, _ in link_pairs(field, withheld, backwards=True)}
    return withheld - used


def _rows(model: Any, ids: Ids) -> Iterator[Row]:
    links = [field for field in outgoing(model) if field.related_model in ids]
    # An event comes after the one whose programme it is in.
    children = linking_to(Event.parent.field, ids[model]) & ids[model] if model is Event else set()
    for pks in (*chunks(sorted(ids[model] - children)), *chunks(sorted(children))):
        for _pk, row in sorted(read_rows(model, pks).items()):
            del row["tenant_id"]
            for field in links:
                value, packed = row[field.attname], ids[field.related_model]
                if field.many_to_many:
                    row[field.attname] = [pk for pk in value if pk in packed]
                elif value not in packed:
                    row[field.attname] = None
            yield row


def _add_files(archive: ZipFile, ids: Ids) -> None:
    written = {""}
    for row in _rows(MediaResource, ids):
        digests = [row[name] for name in DIGESTS.values()]
        if not written.issuperset(digests):
            for digest, content in zip(digests, stored_file(row["id"]), strict=True):
                if digest not in written:
                    archive.writestr(file_name(digest), content, ZIP_STORED)
                    written.add(digest)
