"""Users and API tokens."""

from typing import Any

from rest_framework import serializers

from tenants import services
from tenants.credentials.secrets import digest_of
from tenants.models import ApiScope, ApiToken, User
from tenants.scoping import all_tenants
from tenants.serializers.base import DomainOwnedSerializer, NewPasswordField


class UserSerializer(DomainOwnedSerializer):
    tenant_id = serializers.IntegerField(read_only=True, allow_null=True)
    email = serializers.EmailField(max_length=254)
    password = NewPasswordField()

    class Meta:
        model = User
        fields = [
            *("id", "tenant_id", "domain_id", "name", "email", "password", "role", "is_active"),
            *("phone", "created_at", "updated_at"),
        ]

    def validate_email(self, email: str) -> str:
        services.check_email(email, self.instance)
        return email

    def validate_role(self, role: str) -> str:
        if not self.context["request"].user.is_at_least(role):
            raise serializers.ValidationError("You cannot grant a role above your own.")
        return role

    def create(self, validated_data: dict[str, Any]) -> User:
        return self.update(User(), validated_data)

    def update(self, instance: User, validated_data: dict[str, Any]) -> User:
        password = validated_data.pop("password", None)
        for name, value in validated_data.items():
            setattr(instance, name, value)
        services.save_user(instance, password, keep=self.context["request"].auth)
        return instance


class ApiTokenSerializer(DomainOwnedSerializer):
    scope = serializers.ListField(
        child=serializers.ChoiceField(ApiScope.choices), allow_empty=False, max_length=100
    )
    token = serializers.RegexField(
        r"^[!-~]+$",
        min_length=32,
        max_length=255,
        required=False,
        allow_null=True,
        help_text="Generated unless you supply one. Returned only by the request that sets it.",
        error_messages={"invalid": "Use ASCII letters, digits and punctuation, with no spaces."},
    )

    class Meta:
        model = ApiToken
        fields = [
            *("id", "tenant_id", "domain_id", "name", "token", "token_prefix", "scope", "enabled"),
            *("created_at", "updated_at"),
        ]

    def validate_scope(self, scope: list[str]) -> list[str]:
        return list(dict.fromkeys(scope))

    def validate_token(self, token: str | None) -> str | None:
        others = ApiToken.objects.exclude(pk=getattr(self.instance, "pk", 0))
        with all_tenants():
            if token and others.filter(digest=digest_of(token)).exists():
                raise serializers.ValidationError("This token cannot be used. Choose another.")
        return token

    def create(self, validated_data: dict[str, Any]) -> ApiToken:
        return self.update(ApiToken(), validated_data)

    def update(self, instance: ApiToken, validated_data: dict[str, Any]) -> ApiToken:
        secret = validated_data.pop("token", None)
        if secret or instance.pk is None:
            self.new_secret = instance.set_secret(secret)
        return super().update(instance, validated_data)

    def to_representation(self, instance: ApiToken) -> dict[str, Any]:
        data = super().to_representation(instance)
        data.pop("token", None)
        return data | {"token": self.new_secret} if hasattr(self, "new_secret") else data
