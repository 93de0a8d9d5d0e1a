"""The files of media resources: made fit to publish, shrunk and stored."""

from hashlib import sha256

from catalog.models import MediaFile, MediaResource
from unpli.core import pictures
from unpli.core.uploads import MAX_FILE_BYTES, PDF, mime_type_of, refusing_damage

RENDITION_SIZE = (1600, 1600)
#: The digest that a media resource has of each column of its `MediaFile`.
DIGESTS = {
    "content": "file_digest",
    "thumbnail": "thumbnail_digest",
    "rendition": "rendition_digest",
}


def publishable_files(content: bytes, thumbnail: bytes) -> dict[str, bytes]:
    """The columns of a `MediaFile`: both with no metadata, and the picture at a page's size."""
    files = {"content": content, "thumbnail": thumbnail, "rendition": b""}
    with refusing_damage():
        for column in ("content", "thumbnail"):
            if (kind := mime_type_of(files[column])) and kind != PDF:
                files[column] = pictures.publishable(files[column], kind, MAX_FILE_BYTES)
                if column == "content":
                    files["rendition"] = pictures.shrunk(content, kind, RENDITION_SIZE)
    return files


def digests_of(files: dict[str, bytes]) -> dict[str, str]:
    return {DIGESTS[name]: sha256(data).hexdigest() if data else "" for name, data in files.items()}


def stored_file(media_id: int | None) -> tuple[bytes, bytes]:
    """Its content and its thumbnail, each empty if it has none."""
    rows = MediaFile.objects.filter(media=media_id).values_list("content", "thumbnail")
    content, thumbnail = rows.first() or (b"", b"")
    return bytes(content), bytes(thumbnail)


def save_with_file(media: MediaResource, content: bytes, thumbnail: bytes) -> None:
    """Save `media` with a file that `checked_thumbnail` has passed, or with none."""
    files = {"content": content, "thumbnail": thumbnail}
    is_changed = any(getattr(media, name) != digest for name, digest in digests_of(files).items())
    if is_changed or media.pk is None:
        files = publishable_files(content, thumbnail)
    vars(media).update(digests_of(files))
    if kind := mime_type_of(files["content"]):
        media.mime_type = kind
        media.type = media.type or ("document" if kind == PDF else "image")
    media.save()
    if "rendition" in files:
        MediaFile(media=media, tenant_id=media.tenant_id, **files).save()
