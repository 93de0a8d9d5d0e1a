"""Users and API tokens."""

from typing import Any

from django.core.exceptions import ValidationError
from rest_framework import serializers

from tenants import people, services
from tenants.credentials import invitations
from tenants.credentials.secrets import digest_of
from tenants.models import ApiScope, ApiToken, Role, User
from tenants.scoping import all_tenants, current_scope
from tenants.serializers.base import DomainOwnedSerializer, NewPasswordField


class UserSerializer(DomainOwnedSerializer):
    tenant_id = serializers.IntegerField(read_only=True, allow_null=True)
    email = serializers.EmailField(max_length=254)
    password = NewPasswordField(required=False, help_text="A new user needs it, unless invited.")
    invite = serializers.BooleanField(
        write_only=True,
        required=False,
        help_text="Mail a link to choose a password. A manager's new users always get one.",
    )

    class Meta:
        model = User
        fields = [
            *("id", "tenant_id", "domain_id", "name", "email", "password", "role", "is_active"),
            *("phone", "manages_domain", "invite", "created_at", "updated_at"),
        ]

    def validate_email(self, email: str) -> str:
        services.check_email(email, self.instance)
        return email.lower()

    def validate_role(self, role: str) -> str:
        if not self._caller.is_at_least(role):
            raise serializers.ValidationError("You cannot grant a role above your own.")
        return role

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        is_new = hasattr(self, "initial_data") and self.instance is None
        if is_new and "password" in fields:
            fields["password"].required = not self._invites(fields)
        return fields

    def _invites(self, fields: dict[str, Any]) -> bool:
        sent = self.initial_data.get("invite") if isinstance(self.initial_data, dict) else None
        is_asked = "invite" in fields and str(sent).lower() in fields["invite"].TRUE_VALUES
        return is_asked or ("request" in self.context and self._caller.manages_domain)

    @property
    def _caller(self) -> User:
        return self.context["request"].user

    def run_validators(self, value: dict[str, Any]) -> None:
        """A manager's limits stand here, where a subclass's own `validate` cannot drop them."""
        if "request" in self.context:
            changes = {name: each for name, each in value.items() if name != "invite"}
            people.check_change(self.instance or User(), changes, self._caller)
        super().run_validators(value)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        user = self.instance or User()
        if attrs.get("invite") and "password" in attrs:
            raise serializers.ValidationError({"invite": "Send a password or this, not both."})
        domain = attrs.get("domain", user.domain_id or current_scope().domain_id)
        if attrs.get("manages_domain") and not (
            domain and attrs.get("role", user.role) == Role.USER
        ):
            message = "Only a user of one domain can manage it."
            raise serializers.ValidationError({"manages_domain": message})
        return attrs

    def create(self, validated_data: dict[str, Any]) -> User:
        return self.update(User(), validated_data)

    def update(self, instance: User, validated_data: dict[str, Any]) -> User:
        password = validated_data.pop("password", None)
        is_invited = validated_data.pop("invite", False) or not (instance.pk or password)
        request = self.context["request"]
        for name, value in validated_data.items():
            setattr(instance, name, value)
        services.save_user(instance, password, keep=request.auth)
        if is_invited:
            try:
                invitations.invite(request, instance)
            except ValidationError as error:
                raise serializers.ValidationError({"invite": error.messages}) from None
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
