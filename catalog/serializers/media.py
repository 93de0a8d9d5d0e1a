"""Media resources, with their files in base64."""

from base64 import b64encode
from typing import Any

from rest_framework import serializers

from catalog.documents.render import RecordDict
from catalog.models import MediaResource
from catalog.serializers.base import RecordSerializer, Values, errors_under
from catalog.serializers.fields import Base64Field
from catalog.services.media import save_with_file, stored_file
from unpli.core.uploads import checked_thumbnail


def file_fields(media_id: int) -> dict[str, str | None]:
    """What a media resource's own detail adds to its record."""
    encoded = (b64encode(data).decode() or None for data in stored_file(media_id))
    return dict(zip(("binary_content", "thumbnail_binary_content"), encoded, strict=True))


class MediaResourceSerializer(RecordSerializer):
    binary_content = Base64Field()
    thumbnail_binary_content = Base64Field()

    class Meta:
        model = MediaResource

    def to_internal_value(self, data: Any) -> Values:
        if self.instance and isinstance(data, dict):
            # A read fills empty URLs with the file's own. Sent back, they mean what they did.
            own = f"/media/{self.instance.file_key}"
            data = data | {n: "" for n in ("url", "thumbnail_url") if own in str(data.get(n))}
        return super().to_internal_value(data)

    def to_representation(self, instance: Any) -> RecordDict:
        return super().to_representation(instance) | file_fields(instance.pk)

    def write(self, record: Any, values: Values) -> None:
        if record.pk is None and not any(values.get(name) for name in values.keys() - {"domain"}):
            raise serializers.ValidationError({"url": ["Give a url, a binary_content or a name."]})
        old_content, old_thumbnail = stored_file(record.pk)
        content = values.pop("binary_content", old_content)
        thumbnail = values.pop("thumbnail_binary_content", old_thumbnail)
        if thumbnail and thumbnail != old_thumbnail:
            with errors_under("thumbnail_binary_content"):
                if not checked_thumbnail(thumbnail):
                    raise serializers.ValidationError("Must be a picture.")
        if (content, thumbnail) != (old_content, old_thumbnail):
            with errors_under("binary_content"):
                made = checked_thumbnail(content) if content else b""
            thumbnail = made if thumbnail in (b"", old_thumbnail) else thumbnail
        self.file = (content, thumbnail)
        super().write(record, values)

    def save_row(self, record: Any) -> None:
        save_with_file(record, *self.file)
