"""A company's own details and its calendar."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import serializers

from haccp import vocabularies
from haccp.models import Company, WorkingYear
from haccp.rules.calendar import DAY, LOOK_AHEAD, Calendar, Span
from haccp.rules.plan import calendar_of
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
        if missing := {"open", "close"} - attrs.keys():  # A partial update sends whole services.
            raise serializers.ValidationError(
                dict.fromkeys(missing, self.error_messages["required"])
            )
        return {key: f"{clock:%H:%M}" for key, clock in attrs.items()}

    def to_representation(self, instance: dict[str, str]) -> dict[str, str]:
        return instance


class WorkingYearSerializer(CompanyOwnedSerializer):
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
        if self.resulting(attrs, "fiscal_year_end") < self.resulting(attrs, "fiscal_year_start"):
            raise serializers.ValidationError(
                {"fiscal_year_end": _("It cannot be before the first day.")}
            )
        if "business_hours" in attrs:
            attrs = attrs | {"business_hours": _by_weekday(attrs["business_hours"])}
        if "closure_dates" in attrs:
            attrs = attrs | {"closure_dates": sorted(set(map(str, attrs["closure_dates"])))}
        return attrs


def _by_weekday(sent: dict[str, Any]) -> dict[str, Any]:
    hours = {}
    for name, services in sent.items():
        if (weekday := vocabularies.find(Weekday, name)) is None:
            refusal = {name: vocabularies.refusal(Weekday)}
            raise serializers.ValidationError({"business_hours": refusal})
        hours[str(weekday)] = services
    return hours


class CalendarSerializer(WorkingYearSerializer):
    """Onboarding's last step, which has no id and so knows a year by its dates."""

    def create(self, validated_data: dict[str, Any]) -> Any:
        replaced = organisation.year_to_replace(
            validated_data["fiscal_year_start"], validated_data["fiscal_year_end"]
        )
        return self.update(replaced or WorkingYear(), validated_data)


def calendar_warnings(year: WorkingYear) -> list[str]:
    """Says so if the past is not as `year` has it, since saving a year does not change the past."""
    if not (timelines := WorkingYear.timelines()):
        return []
    kept, saved = calendar_of(timelines), Calendar([e.as_year() for e in WorkingYear.objects.all()])
    spans = [each.value.span for timeline in timelines for each in timeline.versions]
    first = min(year.fiscal_year_start, *(each.first for each in spans))
    yesterday = kept.working_day(timezone.localtime()) - DAY
    past = Span(max(first, yesterday - LOOK_AHEAD), yesterday)
    if all(kept.is_open(day) == saved.is_open(day) for day in past):
        return []
    return [_("Past days keep the calendar that they had. If it was wrong, make an amendment.")]


Settings = shape(
    "Settings",
    id=serializers.UUIDField(),
    business_info=BusinessInfoSerializer(),
    calendars=CalendarSerializer(many=True),
)
