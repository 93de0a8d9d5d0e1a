"""Query strings."""

from typing import Any

from django.conf import settings
from rest_framework import serializers

from structures.filters import SORT_KEYS
from structures.models import Camp, Season, Structure, Unit
from structures.models.structures import validate_province
from structures.services.errors import Refused
from unpli.core.api.fields import FiniteFloatField
from unpli.core.geo import Point


class PageQuery(serializers.Serializer):
    page = serializers.IntegerField(min_value=1, max_value=10**15, default=1)
    page_size = serializers.IntegerField(min_value=1, max_value=100, default=20)


class BaseQuery(serializers.Serializer):
    """Where distances are measured from. It becomes the validated data's `base`."""

    lat = FiniteFloatField(
        min_value=-90, max_value=90, required=False, help_text="With `lon`: the group's own base."
    )
    lon = FiniteFloatField(min_value=-180, max_value=180, required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for given, other in (("lat", "lon"), ("lon", "lat")):
            if given in attrs and other not in attrs:
                raise serializers.ValidationError({other: f"Required with {given}."}, "required")
        lat, lon = settings.DEFAULT_BASE_LAT, settings.DEFAULT_BASE_LON
        return attrs | {"base": Point(attrs.get("lat", lat), attrs.get("lon", lon))}


class FilterQuery(BaseQuery):
    q = serializers.CharField(required=False, help_text="Part of the name or of the address.")
    province = serializers.CharField(required=False, validators=[validate_province])
    type = serializers.ChoiceField(Structure.Type.values, required=False)
    max_km = FiniteFloatField(required=False, help_text="Leaves out those with no coordinates.")
    season = serializers.ChoiceField(Season.values, required=False)
    unit = serializers.ChoiceField(Unit.values, required=False)
    cost_band = serializers.ChoiceField(Structure.Band.values, required=False)
    sort = serializers.CharField(
        default="created_at", allow_blank=True, help_text=", ".join(SORT_KEYS)
    )
    order = serializers.CharField(default="desc", allow_blank=True, help_text="asc, desc")

    def validate_max_km(self, max_km: float) -> float:
        if max_km <= 0:
            raise serializers.ValidationError("Must be greater than 0.", "greater_than")
        return max_km

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for name, choices in (("sort", SORT_KEYS), ("order", ("asc", "desc"))):
            attrs[name] = attrs[name].lower() or self.fields[name].default
            if attrs[name] not in choices:
                raise Refused(f"Invalid {name}: use one of {', '.join(choices)}")
        return super().validate(attrs)


class SearchQuery(FilterQuery, PageQuery):
    pass


class StructureExportQuery(FilterQuery):
    format = serializers.ChoiceField(["csv", "xlsx"], default="csv")
    order = serializers.CharField(default="asc", allow_blank=True, help_text="asc, desc")


class CampListQuery(PageQuery):
    q = serializers.CharField(required=False, help_text="Part of the title or of the slug.")
    status = serializers.ChoiceField(Camp.Status.values, required=False)


class CampQuery(serializers.Serializer):
    include = serializers.CharField(
        default="", allow_blank=True, help_text="`candidates` or `tasks`: either adds both."
    )


class SuggestQuery(BaseQuery):
    limit = serializers.IntegerField(min_value=1, max_value=50, default=20)
    fit = serializers.BooleanField(
        default=False, help_text="Only those free on the dates and large enough, with their cost."
    )


class QuoteExportQuery(serializers.Serializer):
    format = serializers.ChoiceField(["xlsx", "html"], default="xlsx")
