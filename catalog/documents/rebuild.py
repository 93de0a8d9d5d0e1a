"""Rendering everything again, when an upgrade may have changed what a document looks like."""

from hashlib import sha256
from pkgutil import iter_modules

from django.conf import settings
from django.db import transaction

from catalog import migrations
from catalog.documents.publish import Publisher
from catalog.documents.sources import code_digest
from catalog.models.base import Record
from catalog.models.documents import Document, DocumentFingerprint
from catalog.resources import RESOURCES
from tenants.models import Tenant
from tenants.writes import lock_tenant
from unpli.core.bulk import chunks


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


def rebuild_if_outdated() -> None:
    if not DocumentFingerprint.objects.filter(fingerprint=fingerprint()).exists():
        rebuild(is_upgrade=True)


def rebuild(is_upgrade: bool = False) -> None:
    """A document that comes out the same keeps its revision, so partners fetch nothing again."""
    for tenant_id in Tenant._base_manager.values_list("pk", flat=True):
        for resource in RESOURCES:
            rows = resource.model._base_manager.filter(tenant=tenant_id)
            stored = Document._base_manager.filter(tenant_id=tenant_id, resource=resource.code)
            ids = {*rows.values_list("pk", flat=True), *stored.values_list("record_id", flat=True)}
            for chunk in chunks(sorted(ids)):
                with transaction.atomic():
                    lock_tenant(tenant_id)
                    Publisher(rewrite_all=True, is_upgrade=is_upgrade).publish(
                        {resource: set(chunk)}
                    )
    DocumentFingerprint.objects.update_or_create(pk=1, defaults={"fingerprint": fingerprint()})
