"""Rendering everything again, when an upgrade may have changed what a document looks like."""

import logging
import time
from collections.abc import Iterator
from hashlib import sha256
from pkgutil import iter_modules

from django.conf import settings
from django.db import (
    InterfaceError,
    OperationalError,
    close_old_connections,
    connection,
    transaction,
)
from django.db.models import Q

from catalog import migrations
from catalog.documents.progress import Progress, current_progress
from catalog.documents.publish import Publisher
from catalog.documents.revisions import change_all_stamps
from catalog.documents.sources import code_digest
from catalog.models.base import Record
from catalog.models.documents import Document, DocumentFingerprint
from catalog.resources import BY_CODE, RESOURCES, Resource
from tenants.writes import lock_tenant

logger = logging.getLogger("unpli.upgrade")

#: Few enough that a writer who waits for one step does not notice.
RECORDS_A_STEP = 200
FEW = 2000
LOG_SECONDS = 15


def fingerprint() -> str:
    """Of all that decides what documents hold, so that nobody has a version number to raise."""
    parts = (
        code_digest(Publisher.__module__),  # It imports the resources, and they the models.
        [_fields_of(resource.model) for resource in RESOURCES],
        # A migration changes rows without publishing them.
        sorted(module.name for module in iter_modules(migrations.__path__)),
        settings.TIME_ZONE,
    )
    return sha256(repr(parts).encode()).hexdigest()


def _fields_of(model: type[Record]) -> list[tuple[str, str, bool]]:
    """As they are at run time: another app may have added or hidden one."""
    return sorted(
        (field.name, type(field).__name__, field.name in model.internal_fields)
        for field in model._meta.get_fields()
    )


def note_upgrade() -> None:
    """If the code has changed, count every document as outdated until `catch_up` has seen it."""
    if not DocumentFingerprint.objects.filter(fingerprint=fingerprint()).exists():
        start = {"fingerprint": fingerprint(), "resource": 0, "record_id": 0}
        with transaction.atomic():
            DocumentFingerprint.objects.update_or_create(pk=1, defaults=start)
            change_all_stamps()


def catch_up(**options: bool) -> Iterator[Progress]:
    """Render outdated documents a few at a time, writing what differs. It may be left at any point.

    A document that comes out the same keeps its revision, so partners fetch nothing again.
    """
    ours = fingerprint()
    while (done := current_progress()) and done.fingerprint == ours:
        resource, ids = _next_records(done)
        if resource:
            _render(resource, ids, **{"is_upgrade": True} | options)
        reached = {"resource": resource and resource.code, "record_id": max(ids, default=0)}
        DocumentFingerprint.objects.filter(**done._asdict()).update(**reached)
        yield done


def _next_records(done: Progress) -> tuple[Resource | None, dict[int, int]]:
    """With each one's tenant. A document whose row has gone is among them."""
    for code, resource in sorted(BY_CODE.items()):
        if code >= done.resource:
            after = done.record_id if code == done.resource else 0
            rows = resource.model._base_manager.filter(pk__gt=after).order_by("pk")
            ids = dict(rows.values_list("pk", "tenant_id")[:RECORDS_A_STEP])
            stored = Document._base_manager.filter(id__gt=resource.key(after), resource=code)
            if len(ids) == RECORDS_A_STEP:
                stored = stored.filter(id__lte=resource.key(max(ids)))
            if ids := ids | dict(stored.values_list("record_id", "tenant_id")):
                return resource, ids
    return None, {}


def _render(resource: Resource, tenant_ids: dict[int, int], **options: bool) -> None:
    for tenant_id in set(tenant_ids.values()):
        stale = {resource: {pk for pk in tenant_ids if tenant_ids[pk] == tenant_id}}
        with transaction.atomic():
            lock_tenant(tenant_id)
            Publisher(**options).publish(stale)


def rebuild_if_outdated() -> None:
    note_upgrade()
    for _ in catch_up():
        pass


def rebuild_if_few() -> None:
    """A small installation is up to date at once. For any other, the server sees to it."""
    note_upgrade()
    if current_progress() and Document._base_manager.all()[: FEW + 1].count() <= FEW:
        rebuild_if_outdated()


def rebuild(is_upgrade: bool = False) -> None:
    """Write every document again, whatever is stored."""
    note_upgrade()
    is_upgrade = is_upgrade or bool(current_progress())
    DocumentFingerprint.objects.update(resource=0, record_id=0)
    change_all_stamps()
    for _ in catch_up(rewrite_all=True, is_upgrade=is_upgrade):
        pass


def catch_up_beside_requests() -> None:
    """For a thread of the server. It rests as long as it works, so that writers get their turns."""
    logged_at = 0.0
    while True:
        try:
            began = time.monotonic()
            for done in catch_up():
                close_old_connections()
                if began - logged_at > LOG_SECONDS:
                    logger.info("Rendering documents: %s.", _how_far(done))
                    logged_at = began
                time.sleep(min(time.monotonic() - began, 1))
                began = time.monotonic()
            logger.info("All documents are up to date.")
            return
        except (OperationalError, InterfaceError) as error:
            logger.warning("Rendering documents is put off for a moment: %s", error)
        finally:
            connection.close()
        time.sleep(LOG_SECONDS)


def _how_far(done: Progress) -> str:
    documents = Document._base_manager
    left = Q(resource__gt=done.resource) | Q(resource=done.resource, record_id__gt=done.record_id)
    return f"{documents.filter(left).count():,} of {documents.count():,} left"
