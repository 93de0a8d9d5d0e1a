"""A company's own details and its calendar."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from haccp import vocabularies
from haccp.models import Company, WorkingYear
from haccp.serializers import fields
from haccp.serializers.base import STAMPS, CompanyOwnedSerializer, Serializer, shape
from haccp.services import organisation
from haccp.validators import validate_vat_number
from haccp.vocabularies import BusinessType, Weekday
from tenants.scoping import scope
from unpli.core.api.fields import ClockField
from unpli.core.search import Fold
from unpli.core.text import fold


def require_free_name(company: Company, name: str, key: str = "name") -> None:
    with scope(company.tenant_id):
        others = Company.objects.exclude(pk=company.pk).alias(key=Fold("name"))
        if others.filter(key=fold(name)).exists():
            raise serializers.ValidationError({key: _("“%s” is already in use.") % name})


class BusinessInfoSerializer(CompanyOwnedSerializer):
    company_id = None  # type: ignore[assignment]
    name = serializers.CharField(min_length=2, max_length=100)
    address = serializers.CharField(min_length=5, max_length=200)
    phone = fields.phone()
    email = fields.optional_text(254, validators=fields.EmailField().validators)
    vat_number = fields.optional_text(20, validators=[validate_vat_number])
    business_type = fields.WordField(BusinessType)

    class Meta:
        model = Company
        fields = [
            *("name", "address", "phone", "email", "vat_number", "business_type"),
            *("established_date", "license_number"),
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        require_free_name(self.instance, attrs["name"])
        return attrs

    def to_representation(self, instance: Company) -> dict[str, Any]:
        shown = super().to_representation(instance)
        return {key: value for key, value in shown.items() if value is not None}


class OpeningSerializer(Serializer):
    open = ClockField()
    close = ClockField(help_text="Earlier than `open` for a service that passes midnight.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {key: f"{clock:%H:%M}" for key, clock in attrs.items()}

    def to_representation(self, instance: dict[str, str]) -> dict[str, str]:
        return instance


class CalendarSerializer(CompanyOwnedSerializer):
    open_weekdays = fields.WordsField(Weekday, help_text="0 is Sunday.")
    closure_dates = serializers.ListField(child=fields.DayField(), default=list, max_length=2000)
    business_hours = serializers.DictField(
        child=serializers.ListField(child=OpeningSerializer(), max_length=10), default=dict
    )

    class Meta:
        model = WorkingYear
        fields = [
            *STAMPS,
            *("fiscal_year_start", "fiscal_year_end", "open_weekdays", "closure_dates"),
            "business_hours",
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["fiscal_year_end"] < attrs["fiscal_year_start"]:
            raise serializers.ValidationError(
                {"fiscal_year_end": _("It cannot be before the first day.")}
            )
        hours = {}
        for name, services in attrs["business_hours"].items():
            if (weekday := vocabularies.find(Weekday, name)) is None:
                raise serializers.ValidationError(
                    {"business_hours": {name: vocabularies.refusal(Weekday)}}
                )
            hours[str(weekday)] = services
        closures = sorted({day.isoformat() for day in attrs["closure_dates"]})
        return attrs | {"business_hours": hours, "closure_dates": closures}

    def create(self, validated_data: dict[str, Any]) -> Any:
        replaced = organisation.year_to_replace(
            validated_data["fiscal_year_start"], validated_data["fiscal_year_end"]
        )
        return self.update(replaced or WorkingYear(), validated_data)


Settings = shape(
    "Settings",
    id=serializers.UUIDField(),
    business_info=BusinessInfoSerializer(),
    calendars=CalendarSerializer(many=True),
)
