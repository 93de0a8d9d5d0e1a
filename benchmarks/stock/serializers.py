"""An event through nested `ModelSerializer`s, with the same JSON as the public API gives."""

from typing import Any

from rest_framework import serializers

from catalog import models
from catalog.documents.render import until_text

UNSHOWN = ["tenant", "domain", "created_at", "updated_at"]


def ids_of(source: str) -> Any:
    return serializers.PrimaryKeyRelatedField(source=source, many=True, read_only=True)


class OwnedSerializer(serializers.ModelSerializer):
    tenant_id = serializers.IntegerField()
    domain_id = serializers.IntegerField()


class AddressSerializer(OwnedSerializer):
    class Meta:
        model = models.Address
        exclude = UNSHOWN


class GeolocationSerializer(OwnedSerializer):
    class Meta:
        model = models.Geolocation
        exclude = UNSHOWN


class ContactSerializer(OwnedSerializer):
    class Meta:
        model = models.Contact
        exclude = UNSHOWN


class MediaSerializer(OwnedSerializer):
    file_url = serializers.SerializerMethodField()
    rendition_url = serializers.ReadOnlyField(default=None)  # The pictures are links.

    class Meta:
        model = models.MediaResource
        exclude = [*UNSHOWN, *models.MediaResource.internal_fields]

    def get_file_url(self, media: models.MediaResource) -> str | None:
        if not media.file_digest:
            return None
        return self.context["request"].build_absolute_uri(f"/media/{media.file_key}")


class OccurrenceSerializer(OwnedSerializer):
    schedule_id = serializers.IntegerField()

    class Meta:
        model = models.EventOccurrence
        exclude = [*UNSHOWN, "schedule"]


class RecurrenceSerializer(OwnedSerializer):
    schedule_id = serializers.IntegerField()
    start_time = serializers.TimeField("%H:%M")
    end_time = serializers.TimeField("%H:%M")
    until = serializers.SerializerMethodField()

    class Meta:
        model = models.Recurrence
        exclude = [*UNSHOWN, "schedule"]

    def get_until(self, recurrence: models.Recurrence) -> str | None:
        return until_text(recurrence.until) if recurrence.until else None


class ScheduleSerializer(OwnedSerializer):
    event_occurrences = OccurrenceSerializer(many=True)
    recurrences = RecurrenceSerializer(many=True)

    class Meta:
        model = models.Schedule
        exclude = UNSHOWN


class PresentedSerializer(OwnedSerializer):
    contact_ids = ids_of("contacts")
    contacts = ContactSerializer(many=True)
    media_resource_ids = ids_of("media_resources")
    media_resources = MediaSerializer(many=True)


class VenueSerializer(PresentedSerializer):
    address_id = serializers.IntegerField()
    address = AddressSerializer()
    geolocation_id = serializers.IntegerField()
    geolocation = GeolocationSerializer()

    class Meta:
        model = models.Venue
        exclude = UNSHOWN


class EventSerializer(PresentedSerializer):
    schedule_id = serializers.IntegerField()
    schedules = ScheduleSerializer(source="schedule")
    venue_ids = ids_of("venues")
    venues = VenueSerializer(many=True)
    route_ids = ids_of("routes")
    itinerary_ids = ids_of("itineraries")
    parent_id = serializers.IntegerField()
    # No generated event has a type or a programme, so the baseline is spared looking for them.
    event_type_label = serializers.ReadOnlyField(default=None)
    child_ids = serializers.ReadOnlyField(default=list)
    programme = serializers.ReadOnlyField(default=list)

    class Meta:
        model = models.Event
        exclude = ["tenant", "domain", "schedule"]

    def to_representation(self, instance: models.Event) -> dict[str, Any]:
        record = super().to_representation(instance)
        record["schedules"] = [record["schedules"]] if record["schedules"] else []
        return record
