"""What the writer and the reader of an archive agree on."""

from typing import Any

from catalog.models import Category, Tag
from catalog.resources import RESOURCES

FORMAT = "unpli-content/1"
MANIFEST = "manifest.json"
#: By the name of its file. A model links only to those before it.
MODELS: dict[str, Any] = {
    "tags": Tag,
    "categories": Category,
    **{resource.name: resource.model for resource in RESOURCES},
}
#: Columns that an archive of the first release lacks. They take their defaults.
LATER_COLUMNS = {
    *("event_type", "parent_id", "cancelled_dates", "duration", "cin"),
    *("credit", "alt", "rendition_digest", "menu"),
}
#: The files that it holds of a media resource, by their digests. The rendition is made again.
DIGESTS = {"content": "file_digest", "thumbnail": "thumbnail_digest"}


def file_name(digest: str) -> str:
    return f"files/{digest}"
