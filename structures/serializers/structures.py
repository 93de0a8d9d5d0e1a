"""Structures, their availabilities and their cost options."""

from typing import Any

from rest_framework import serializers

from structures.models import Availability, CostOption, Structure, Unit
from structures.models.structures import validate_province
from structures.serializers.base import AmountField, ModelSerializer, RowIdField, TextField
from structures.services.errors import Refused


class RowSerializer(ModelSerializer):
    Meta: Any
    id = RowIdField(required=False, allow_null=True, help_text="In a PUT, the row to keep.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        self.Meta.model(**attrs).clean()
        return attrs


class AvailabilitySerializer(RowSerializer):
    units = serializers.ListField(child=serializers.ChoiceField(Unit.values), allow_empty=False)

    class Meta:
        model = Availability
        fields = ["id", "season", "units", "capacity_min", "capacity_max"]

    def validate_units(self, units: list[str]) -> list[str]:
        return list(dict.fromkeys(units))


class CostOptionSerializer(RowSerializer):
    class Meta:
        model = CostOption
        fields = [
            *("id", "model", "amount", "currency", "deposit", "city_tax_per_night"),
            *("utilities_flat", "age_rules"),
        ]


class StructureSerializer(ModelSerializer):
    province = TextField(required=False, allow_null=True, validators=[validate_province])
    estimated_cost = AmountField(read_only=True, allow_null=True)
    cost_band = serializers.ChoiceField(Structure.Band.values, read_only=True, allow_null=True)
    availabilities = AvailabilitySerializer(many=True, read_only=True)
    cost_options = CostOptionSerializer(many=True, read_only=True)

    class Meta:
        model = Structure
        fields = [
            *("id", "name", "slug", "province", "address", "latitude", "longitude", "type"),
            *("created_at", "estimated_cost", "cost_band", "availabilities", "cost_options"),
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        others = Structure.objects.exclude(pk=getattr(self.instance, "pk", 0))
        if "slug" in attrs and others.filter(slug=attrs["slug"]).exists():
            raise Refused("Slug already exists")
        return attrs


class FoundStructureSerializer(StructureSerializer):
    distance_km = serializers.FloatField(allow_null=True)
    seasons = serializers.ListField(child=serializers.CharField())
    units = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Structure
        fields = [
            *("id", "slug", "name", "province", "type", "address", "latitude", "longitude"),
            *("distance_km", "estimated_cost", "cost_band", "seasons", "units"),
        ]


class BaseCoordinatesSerializer(serializers.Serializer):
    lat = serializers.FloatField()
    lon = serializers.FloatField()


class StructureSearchSerializer(serializers.Serializer):
    items = FoundStructureSerializer(many=True)
    page = serializers.IntegerField()
    page_size = serializers.IntegerField()
    total = serializers.IntegerField()
    sort = serializers.CharField()
    order = serializers.CharField()
    base_coords = BaseCoordinatesSerializer(source="base")


class BusyDatesSerializer(serializers.Serializer):
    start_date = serializers.DateField(source="camp__start_date")
    end_date = serializers.DateField(source="camp__end_date")
