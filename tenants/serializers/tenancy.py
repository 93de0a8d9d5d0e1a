"""Tenants and domains."""

from typing import Any

from rest_framework import serializers

from tenants import profiles, services
from tenants.models import Domain, Tenant
from unpli.core.api.fields import ModelSerializer
from unpli.core.api.form_input import FormInputMixin

FIELDS = ["id", "name", "slug", "is_active", "created_at", "updated_at"]


class SluggedSerializer(FormInputMixin, ModelSerializer):
    """The slug is made from the name unless one is sent."""

    slug = serializers.SlugField(max_length=100, required=False, allow_null=True, allow_blank=True)

    Meta: Any

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        row = self.instance or self.Meta.model()
        return attrs | {"slug": services.slug_for(row, attrs.get("name", ""), attrs.get("slug"))}


class TenantSerializer(SluggedSerializer):
    class Meta:
        model = Tenant
        fields = FIELDS

    def validate_is_active(self, is_active: bool) -> bool:
        if not is_active and not self.context["request"].user.is_superuser:
            raise serializers.ValidationError("Only a superadmin may deactivate a tenant.")
        return is_active


class CountedTenantSerializer(TenantSerializer):
    domains_count = serializers.IntegerField(read_only=True, default=0)

    class Meta:
        model = Tenant
        fields = [*FIELDS, "domains_count"]


class DomainSerializer(SluggedSerializer):
    tenant_id = serializers.IntegerField(read_only=True)
    logo_url = serializers.SerializerMethodField()

    class Meta:
        model = Domain
        fields = [
            *(*FIELDS, "tenant_id", "city", "province", "region", "description"),
            *("email", "phone", "website", "logo_url"),
        ]

    def get_logo_url(self, domain: Domain) -> str | None:
        path, request = domain.logo_path, self.context.get("request")
        return (request.build_absolute_uri(path) if request else path) if path else None

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """A new town brings its own province, unless one is sent."""
        stored = self.instance or Domain()
        city = attrs.get("city", stored.city)
        province = attrs.get("province", stored.province if city == stored.city else "")
        if (city, province) != (stored.city, stored.province):
            attrs |= profiles.place_of(city, province)
        return super().validate(attrs)
