"""What an earlier release left public: the metadata of pictures, and parts that were taken off."""

import logging
from collections import defaultdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db import migrations

from catalog.services.media import digests_of, mime_type_of, publishable_files
from unpli.core.bulk import chunks

logger = logging.getLogger(__name__)

#: The columns that link to a part, and the code of that part's resource.
LINKS = {
    "address_id": 1,
    "geolocation_id": 2,
    "contacts": 3,
    "media_resources": 4,
    "schedule_id": 5,
}
USERS = ("venue", "event", "route", "itinerary", "itinerarystep", "store", "restaurant", "accommodation", "salespromotion")  # fmt: skip


def strip_pictures(apps: Any, schema_editor: Any) -> None:
    files, media = (
        apps.get_model("catalog", name).objects for name in ("MediaFile", "MediaResource")
    )
    for pk in list(files.values_list("pk", flat=True)):
        content, thumbnail = map(bytes, files.values_list("content", "thumbnail").get(pk=pk))
        try:
            stripped = publishable_files(content, thumbnail)
        except ValidationError:
            logger.warning(
                "Media resource %s has a damaged %s, left as it is.", pk, mime_type_of(content)
            )
            continue
        files.filter(pk=pk).update(**stripped)
        media.filter(pk=pk).update(**digests_of(stripped))


def mark_parts_once_used(apps: Any, schema_editor: Any) -> None:
    """The audit trail knows what each record linked to before it was changed or deleted."""
    trail = apps.get_model("tenants", "AuditEntry").objects
    earlier = trail.filter(
        table__in=[f"catalog_{name}" for name in USERS], action__in=["UPDATE", "DELETE"]
    )
    used: dict[int, set[int]] = defaultdict(set)
    for before in earlier.values_list("before", flat=True).iterator():
        for column, code in LINKS.items():
            linked = before.get(column)
            used[code].update(linked if isinstance(linked, list) else filter(None, [linked]))
    documents = apps.get_model("catalog", "Document").objects
    for keys in chunks(pk * 64 + code for code, ids in used.items() for pk in ids):
        documents.filter(pk__in=keys).update(was_used=True)


class Migration(migrations.Migration):
    dependencies = [("catalog", "0004_programmes_and_pictures"), ("tenants", "0001_initial")]

    operations = [
        migrations.RunPython(strip_pictures, migrations.RunPython.noop),
        migrations.RunPython(mark_parts_once_used, migrations.RunPython.noop),
    ]
