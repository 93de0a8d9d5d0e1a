"""What has changed since a revision, for partners who keep a mirror."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Value

from catalog.models.documents import Document, Withdrawal
from catalog.resources import BY_CODE, Resource
from tenants.scoping import current_scope


class Revision(NamedTuple):
    number: int
    resource: Resource
    record_id: int
    #: `upsert` or `delete`.
    action: str


def revisions_after(number: int, resources: Sequence[Resource], limit: int) -> list[Revision]:
    """The next changes in scope, oldest first. One query reads both tables at one moment."""
    wanted = {"revision__gt": number, "resource__in": [resource.code for resource in resources]}
    upserts = Document.objects.filter(is_public=True, **wanted)
    deletes = Withdrawal.objects.filter(**wanted)
    if not current_scope().domain_id:
        deletes = deletes.filter(is_move=False)
    columns = ("revision", "resource", "record_id")
    both = upserts.values_list(*columns, Value("upsert")).union(
        deletes.values_list(*columns, Value("delete")), all=True
    )
    rows = both.order_by("revision")[:limit]
    return [Revision(revision, BY_CODE[code], pk, action) for revision, code, pk, action in rows]
