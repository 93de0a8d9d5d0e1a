"""Who is online in a company. A person with several sockets joins once and leaves once."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.utils import timezone

from haccp.access import Access, company_write
from haccp.live.messages import frame, group
from haccp.models import Company, Presence
from unpli.core import live

#: A socket renews its row this often. One that misses two turns died with its worker.
HEARTBEAT = timedelta(seconds=60)


def stay(access: Access, socket_id: UUID) -> str:
    """Note that a socket is open, and return the `sync` message that lists everyone online."""
    with _announcing(access.company, socket_id):
        Presence.objects.filter(updated_at__lt=timezone.now() - 2.5 * HEARTBEAT).delete()
        person = {"user_uuid": access.user.uuid, "name": access.name, "role": access.role}
        Presence.objects.update_or_create(pk=socket_id, defaults=person)
        return frame("presence", "sync", list(_online().values()))


def leave(company: Company, socket_id: UUID) -> None:
    with _announcing(company, socket_id):
        Presence.objects.filter(pk=socket_id).delete()


@contextmanager
def _announcing(company: Company, socket_id: UUID) -> Iterator[None]:
    """Tell the other sockets who has come or gone during the block."""
    with company.in_scope(), company_write():
        before = _online()
        yield
        after = _online()
        for event, have, lack in (("join", after, before), ("leave", before, after)):
            if people := [state for key, state in have.items() if key not in lack]:
                message = {"sender": socket_id.hex, "text": frame("presence", event, people)}
                live.publish(group("presence", company.id), {"type": "deliver", **message})


def _online() -> dict[UUID, dict[str, Any]]:
    people: dict[UUID, dict[str, Any]] = {}
    for row in Presence.objects.order_by("created_at"):
        state = {"userId": row.user_uuid, "name": row.name, "role": row.role}
        people.setdefault(row.user_uuid, state | {"onlineAt": timezone.localtime(row.created_at)})
    return people
