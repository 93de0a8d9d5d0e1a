"""Contacts."""

from catalog.models import Contact
from catalog.serializers.base import RecordSerializer


class ContactSerializer(RecordSerializer):
    class Meta:
        model = Contact
