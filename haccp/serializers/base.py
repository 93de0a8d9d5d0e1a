"""What this API's bodies share: camelCase keys, and the envelopes around records."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_serializer
from rest_framework import serializers

from haccp.errors import camel
from haccp.serializers.fields import DayField
from haccp.services import organisation
from unpli.core.api import fields
from unpli.core.search import Fold
from unpli.core.text import fold

STAMPS = ("id", "company_id", "created_at", "updated_at")


class Serializer(serializers.Serializer):
    """Fields are declared in snake_case, and travel in camelCase."""

    def get_fields(self) -> dict[str, Any]:
        declared = super().get_fields()
        for name, field in declared.items():
            if camel(name) != name and field.source is None:
                field.source = name
        return {camel(name): field for name, field in declared.items()}


class CompanyOwnedSerializer(Serializer, fields.ModelSerializer):
    """One of a company's rows."""

    serializer_field_mapping = {
        kind: DayField if field is fields.DayField else field
        for kind, field in fields.ModelSerializer.serializer_field_mapping.items()
    }
    #: The keys by which an onboarding step that is sent again recognises the row.
    known_by: tuple[str, ...] = ("name",)

    Meta: Any
    instance: Any
    company_id = serializers.UUIDField(read_only=True)

    def get_validators(self) -> list[Any]:
        return []  # The constraints name the company, which no body carries.

    def resulting(self, attrs: dict[str, Any], name: str) -> Any:
        """The value that a field will have, whether or not the body sets it."""
        return attrs[name] if name in attrs else getattr(self.instance, name, None)

    def require_unique(self, attrs: dict[str, Any], name: str) -> None:
        others = self.Meta.model.objects.exclude(pk=getattr(self.instance, "pk", None))
        if name in attrs and others.alias(key=Fold(name)).filter(key=fold(attrs[name])).exists():
            raise serializers.ValidationError({name: _("“%s” is already in use.") % attrs[name]})

    def create(self, validated_data: dict[str, Any]) -> Any:
        return self.update(self.Meta.model(), validated_data)

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        for name, value in validated_data.items():
            setattr(instance, name, value)
        organisation.save(instance)
        return instance


class Success(Serializer):
    success = serializers.BooleanField(read_only=True, default=True)


class MessageSerializer(Success):
    message = serializers.CharField()


class Saved(Success):
    validation_errors = serializers.DictField(
        child=serializers.CharField(), read_only=True, default=dict
    )


def texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


def shape(name: str, base: type[Serializer] = Serializer, /, **declared: Any) -> Any:
    """A serializer class for an answer, declared in one expression."""
    return extend_schema_serializer(many=False)(type(f"{name}Serializer", (base,), declared))


def one(key: str, record: Any, **extra: Any) -> Any:
    """`{success, <key>: record}`"""
    answer = shape(f"{_name(record)}Answer", Saved, **{key: record()}, **extra)
    answer.key = key
    return answer


def many(key: str, record: Any, *flags: str, **extra: Any) -> Any:
    """`{<key>: [records], totalCount}`. Each flag tells whether the caller may write them."""
    declared = {key: record(many=True), "total_count": serializers.IntegerField()}
    declared |= {flag: serializers.BooleanField() for flag in flags}
    answer = shape(f"{_name(record)}List", **declared, **extra)
    answer.key, answer.flags = key, flags
    return answer


def _name(record: Any) -> str:
    return record.__name__.removesuffix("Serializer")
