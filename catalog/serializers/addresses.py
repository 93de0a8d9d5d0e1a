"""Addresses and positions."""

from catalog.models import Address, Geolocation
from catalog.serializers.base import RecordSerializer


class AddressSerializer(RecordSerializer):
    class Meta:
        model = Address


class GeolocationSerializer(RecordSerializer):
    class Meta:
        model = Geolocation
