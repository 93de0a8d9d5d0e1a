"""Which records are withheld from partners, as drafts or as what belongs to drafts alone.

A child, such as a step, goes with its parent. A part, such as a contact, is shown if anything
that uses it is. Once its last user has dropped it or has been deleted, it is withheld; one that was
never linked is shown.
"""

from collections.abc import Collection
from functools import cache
from typing import Any

from catalog.documents.graph import Graph
from catalog.models import Content, Document, Status
from catalog.resources import BY_MODEL
from tenants.writes.rows import incoming
from unpli.core.bulk import select_rows


def unhidden_ids(graph: Graph, model: Any, ids: Collection[int]) -> set[int]:
    rows = graph.load_visibility_rows(model, ids)
    if issubclass(model, Content):
        return {pk for pk in ids if rows[pk]["status"] != Status.DRAFT}
    if model.parent_link:
        field = model._meta.get_field(model.parent_link)
        parents = unhidden_ids(graph, field.related_model, {rows[pk][field.attname] for pk in ids})
        return {pk for pk in ids if rows[pk][field.attname] in parents}
    return _unhidden_parts(graph, model, ids)


@cache
def uses_of(model: Any) -> list[Any]:
    """The fields through which other records use the part `model`."""
    return [field for field in incoming(model) if field.name != field.model.parent_link]


def _unhidden_parts(graph: Graph, model: Any, ids: Collection[int]) -> set[int]:
    shown: set[int] = set()
    unused = set(ids)
    graph.read_links([(field, True) for field in uses_of(model)], ids)
    for field in uses_of(model):
        pairs = graph.pairs(field, ids, backwards=True)
        users = unhidden_ids(graph, field.model, {user for _, user in pairs})
        shown |= {pk for pk, user in pairs if user in users}
        unused -= {pk for pk, _ in pairs}
    graph.used[model] |= set(ids) - unused
    keys = [BY_MODEL[model].key(pk) for pk in unused]
    stored = select_rows(Document, ["record_id", "is_withheld", "was_used"], "id", keys)
    return shown | unused - {pk for pk, is_withheld, was_used in stored if is_withheld or was_used}
