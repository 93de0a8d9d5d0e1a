"""Quotes, and the structures that a camp chooses among."""

from typing import Any

from rest_framework import serializers

from structures.models import Quote
from structures.serializers.base import (
    AmountField,
    HeadCountField,
    ModelSerializer,
    RowIdField,
)
from structures.serializers.camps import ParticipantsSerializer
from structures.serializers.structures import CostOptionSerializer

MAX_DAYS = 100_000


class SparseSerializer(serializers.Serializer):
    """A `null` is as good as no key at all."""

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in attrs.items() if value is not None}

    def to_representation(self, instance: dict[str, Any]) -> dict[str, Any]:
        return {name: instance[name] for name in self.get_fields() if name in instance}


class ParticipantOverridesSerializer(SparseSerializer):
    lc = HeadCountField(required=False, allow_null=True)
    eg = HeadCountField(required=False, allow_null=True)
    rs = HeadCountField(required=False, allow_null=True)
    leaders = HeadCountField(required=False, allow_null=True)


class QuoteOverridesSerializer(SparseSerializer):
    participants = ParticipantOverridesSerializer(required=False, allow_null=True)
    days = serializers.IntegerField(
        min_value=1, max_value=MAX_DAYS, required=False, allow_null=True
    )
    nights = serializers.IntegerField(
        min_value=1, max_value=MAX_DAYS, required=False, allow_null=True
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        attrs = super().validate(attrs)
        if {"days", "nights"} <= attrs.keys() and attrs["days"] != attrs["nights"] + 1:
            raise serializers.ValidationError("days must be nights + 1.")
        return attrs


class QuoteOrderSerializer(SparseSerializer):
    structure_id = RowIdField()
    overrides = QuoteOverridesSerializer(required=False, allow_null=True)


class CalculationOrderSerializer(QuoteOrderSerializer):
    event_id = RowIdField()


class NewQuoteSerializer(QuoteOrderSerializer):
    scenario = serializers.ChoiceField([*Quote.Scenario.values, "base"], default="realistic")

    def validate_scenario(self, scenario: str) -> str:
        return Quote.Scenario.REALISTIC if scenario == "base" else scenario


class QuoteTotalsSerializer(serializers.Serializer):
    subtotal = AmountField()
    utilities = AmountField()
    city_tax = AmountField()
    deposit = AmountField(help_text="No part of the total.")
    total = AmountField()


class QuoteLineSerializer(serializers.Serializer):
    option_id = serializers.IntegerField()
    type = serializers.CharField()
    description = serializers.CharField()
    currency = serializers.CharField()
    unit_amount = AmountField()
    quantity = serializers.IntegerField()
    metadata = serializers.DictField(child=serializers.IntegerField())
    total = AmountField()


class ScenariosSerializer(serializers.Serializer):
    best = AmountField()
    realistic = AmountField()
    worst = AmountField()


class QuoteRulesSerializer(serializers.Serializer):
    city_tax_exempt_units = serializers.ListField(child=serializers.CharField())
    scenario_margins = serializers.DictField(child=serializers.FloatField())


class QuoteInputsSerializer(serializers.Serializer):
    event_id = serializers.IntegerField()
    structure_id = serializers.IntegerField()
    participants = ParticipantsSerializer()
    people_total = serializers.IntegerField()
    taxable_people = serializers.IntegerField()
    days = serializers.IntegerField()
    nights = serializers.IntegerField()
    cost_band = serializers.CharField(allow_null=True)
    cost_options = CostOptionSerializer(many=True)
    rules = QuoteRulesSerializer()
    overrides = QuoteOverridesSerializer()


class CalculationSerializer(ModelSerializer):
    totals = QuoteTotalsSerializer()
    breakdown = QuoteLineSerializer(many=True)
    scenarios = ScenariosSerializer()
    inputs = QuoteInputsSerializer()

    class Meta:
        model = Quote
        fields = ["currency", "totals", "breakdown", "scenarios", "inputs"]


class QuoteSerializer(CalculationSerializer):
    event_id = serializers.IntegerField(source="camp_id")
    structure_id = serializers.IntegerField()

    class Meta:
        model = Quote
        fields = [
            *("id", "event_id", "structure_id", "scenario"),
            *CalculationSerializer.Meta.fields,
            "created_at",
        ]


class ListedQuoteSerializer(QuoteSerializer):
    structure_name = serializers.CharField(source="structure.name")
    total = AmountField()

    class Meta:
        model = Quote
        fields = [
            *("id", "event_id", "structure_id", "structure_name", "scenario", "currency"),
            *("total", "created_at"),
        ]


class SuggestionSerializer(serializers.Serializer):
    structure_id = serializers.IntegerField(source="structure.pk")
    structure_name = serializers.CharField(source="structure.name")
    structure_slug = serializers.CharField(source="structure.slug")
    distance_km = serializers.FloatField(source="structure.distance_km", allow_null=True)
    estimated_cost = AmountField(source="structure.estimated_cost", allow_null=True)
    cost_band = serializers.CharField(source="structure.cost_band", allow_null=True)


class PricedSuggestionSerializer(SuggestionSerializer):
    currency = serializers.CharField(source="quote.currency", allow_null=True, required=False)
    total = AmountField(source="quote.total", allow_null=True, required=False)
    cost_per_person = AmountField(source="quote.cost_per_person", allow_null=True, required=False)


class ComparedCandidateSerializer(PricedSuggestionSerializer):
    candidate_id = serializers.IntegerField(source="candidate.pk")
    status = serializers.CharField(source="candidate.status")
    totals = QuoteTotalsSerializer(source="quote.totals", allow_null=True)
    scenarios = ScenariosSerializer(source="quote.scenarios", allow_null=True)
    within_budget = serializers.BooleanField(allow_null=True)
    is_free = serializers.BooleanField(help_text="No other event has it on these dates.")
    fits = serializers.BooleanField(help_text="It takes this branch, in this season and number.")
