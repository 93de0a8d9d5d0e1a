"""Every live message, derived from the changes of each batch so that no write can forget one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.dispatch import receiver
from django.utils import translation

from haccp import models
from haccp.serializers.daily import ReadingSerializer
from haccp.serializers.inventory import ProductSerializer, ShoppingListSerializer
from haccp.serializers.plan import TaskSerializer
from tenants.credentials.sessions import sessions_revoked
from tenants.models import Domain, Session, Tenant, User
from tenants.scoping import scope
from tenants.writes import Change, batch_closing
from unpli.core import live
from unpli.core.api.renderers import JSONRenderer

#: A logger's file announces its latest readings: the rest is history, and would flood a phone.
MAX_IMPORTED = 500
#: Every socket is in this group, to hear when it must prove its access again.
ACCESS_GROUP = "haccp.access"


@dataclass(frozen=True)
class Channel:
    #: The `type` of its messages.
    event_name: str
    serializer: Any
    #: The query parameter that narrows it, and the column that this is compared with.
    parameter: str
    column: str


CHANNELS = {
    "temperature": Channel(
        "temperature", ReadingSerializer, "conservationPointId", "conservation_point_id"
    ),
    "tasks": Channel("tasks", TaskSerializer, "departmentId", "department_id"),
    "products": Channel("products", ProductSerializer, "categoryId", "category_id"),
    "shopping": Channel("shopping_lists", ShoppingListSerializer, "listId", "id"),
}
_BY_MODEL = {channel.serializer.Meta.model: name for name, channel in CHANNELS.items()}
#: The rows that a socket's access rests on, and the columns that can end it.
_GRANTS: dict[Any, Sequence[str]] = {
    Tenant: ["is_active"],
    Domain: ["is_active"],
    User: ["is_active", "role", "domain_id"],
    models.Company: ["is_active"],
    models.StaffMember: ["is_active", "user_id"],
}


def group(channel: str, company_id: UUID) -> str:
    return f"haccp.{channel}.{company_id.hex}"


def grant(model: Any, pk: Any) -> str:
    return f"{model.__name__} {pk}"


def frame(event_name: str, event: str, payload: Any) -> str:
    return JSONRenderer().render({"type": event_name, "event": event, "payload": payload}).decode()


@receiver(batch_closing)
def announce(changes: list[Change], **kwargs: Any) -> None:
    if not live.is_on():
        return
    _ask_again([grant(each.model, each.pk) for each in changes if _may_end_access(each)])
    by_group: dict[tuple[str, int, UUID], list[Change]] = defaultdict(list)
    for change in _with_imported_readings(changes):
        if name := _BY_MODEL.get(change.model):
            by_group[name, change.row["tenant_id"], change.row["company_id"]].append(change)
    for (name, tenant_id, company_id), own in by_group.items():
        with scope(tenant_id, company=company_id), translation.override("it"):
            frames = list(_frames(CHANNELS[name], own))
        live.publish(group(name, company_id), {"type": "deliver", "frames": frames})


@receiver(sessions_revoked)
def _on_revoked(session_ids: list[UUID], **kwargs: Any) -> None:
    _ask_again([grant(Session, pk) for pk in session_ids])


def _ask_again(grants: list[str]) -> None:
    if grants:
        live.publish(ACCESS_GROUP, {"type": "grants.changed", "grants": grants})


def _may_end_access(change: Change) -> bool:
    before, after = change.before, change.after
    columns = _GRANTS.get(change.model, ()) if before else ()
    return any(not (before and after) or before[name] != after[name] for name in columns)


def _with_imported_readings(changes: list[Change]) -> Iterator[Change]:
    for change in changes:
        yield change
        if change.model is models.ReadingImport and change.before is None:
            readings = models.Reading.objects.filter(reading_import=change.pk)
            for row in reversed(readings.order_by("-recorded_at").values()[:MAX_IMPORTED]):
                yield Change(models.Reading, row["id"], None, dict(row), "INSERT")


def _frames(channel: Channel, changes: list[Change]) -> Iterator[tuple[list[str], str]]:
    """Each message, with the filter values that receive it: a moved row is told to both sides."""
    serializer = channel.serializer()
    for change in changes:
        keys = [str(row[channel.column]) for row in (change.before, change.after) if row]
        payload = serializer.to_representation(change.model(**change.row))
        yield keys, frame(channel.event_name, _event(change), payload)


def _event(change: Change) -> str:
    if change.before is None:
        return "INSERT"
    # A task with a history is deactivated instead of erased, and leaves the lists all the same.
    is_retired = change.before.get("is_active") and not change.row["is_active"]
    return "DELETE" if change.after is None or is_retired else "UPDATE"
