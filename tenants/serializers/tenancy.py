"""Tenants and domains."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from tenants.models import Domain, Tenant
from unpli.core.api.fields import ModelSerializer
from unpli.core.slugs import free_slug

FIELDS = ["id", "name", "slug", "is_active", "created_at", "updated_at"]


class SluggedSerializer(ModelSerializer):
    """The slug is made from the name unless one is sent."""

    slug = serializers.SlugField(max_length=100, required=False, allow_null=True, allow_blank=True)

    def rivals(self) -> QuerySet:
        """The rows that must have another slug."""
        raise NotImplementedError

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        rivals = self.rivals().exclude(pk=getattr(self.instance, "pk", None))
        if slug := attrs.pop("slug", None):
            if rivals.filter(slug=slug.lower()).exists():
                raise serializers.ValidationError({"slug": ["This slug is already taken."]})
            attrs["slug"] = slug.lower()
        elif self.instance is None:
            attrs["slug"] = free_slug(attrs["name"], rivals, str(rivals.model._meta.model_name))
        return attrs


class TenantSerializer(SluggedSerializer):
    class Meta:
        model = Tenant
        fields = FIELDS

    def rivals(self) -> QuerySet:
        return Tenant._base_manager.all()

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

    class Meta:
        model = Domain
        fields = [*FIELDS, "tenant_id"]

    def rivals(self) -> QuerySet:
        return Domain.objects.all()
