"""The dictionaries of tags and categories."""

from typing import Any

from catalog.models import Category, Tag
from catalog.serializers.base import Values
from tenants.serializers.base import DomainOwnedSerializer


class TermSerializer(DomainOwnedSerializer):
    Meta: Any

    def validate(self, attrs: Values) -> Values:
        stored = {"pk": self.instance.pk, "name": self.instance.name} if self.instance else {}
        domain = attrs.get("domain", self.instance and self.instance.domain)
        self.Meta.model(**stored | attrs | {"domain": domain}).clean()
        return attrs


class TagSerializer(TermSerializer):
    class Meta:
        model: Any = Tag
        fields = ["id", "tenant_id", "domain_id", "name", "created_at", "updated_at"]
        validators: list[Any] = []


class CategorySerializer(TermSerializer):
    class Meta(TagSerializer.Meta):
        model = Category
