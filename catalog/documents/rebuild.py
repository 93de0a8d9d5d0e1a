"""Rendering everything again, when an upgrade may have changed what a document looks like."""

from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path

from django.conf import settings
from django.db import transaction

from catalog.documents.publish import Publisher
from catalog.models.documents import Document, Edition
from catalog.resources import RESOURCES
from tenants.models import Tenant
from tenants.writes import lock_tenant
from unpli.core import text
from unpli.core.bulk import chunks

_CATALOG = Path(__file__).parent.parent
_SOURCES = ("documents/*.py", "migrations/*.py", "re*.py", "shapes.py", "timetable.py")


def digest_of_sources(paths: Iterable[Path]) -> str:
    return sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()


@cache
def _code_digest() -> str:
    sources = [path for pattern in _SOURCES for path in _CATALOG.glob(pattern)]
    return digest_of_sources([*sources, Path(text.__file__)])


def fingerprint() -> str:
    """Of the code itself, so that nobody has to remember to raise a version number."""
    return sha256(f"{_code_digest()} {settings.TIME_ZONE}".encode()).hexdigest()


def rebuild_if_outdated() -> None:
    if not Edition.objects.filter(fingerprint=fingerprint()).exists():
        rebuild()


def rebuild() -> None:
    """A document that comes out the same keeps its revision, so partners fetch nothing again."""
    for tenant_id in Tenant._base_manager.values_list("pk", flat=True):
        for resource in RESOURCES:
            rows = resource.model._base_manager.filter(tenant=tenant_id)
            stored = Document._base_manager.filter(tenant_id=tenant_id, resource=resource.code)
            ids = {*rows.values_list("pk", flat=True), *stored.values_list("record_id", flat=True)}
            for chunk in chunks(sorted(ids)):
                with transaction.atomic():
                    lock_tenant(tenant_id)
                    Publisher(rewrite_all=True).publish({resource: set(chunk)})
    Edition.objects.update_or_create(pk=1, defaults={"fingerprint": fingerprint()})
