"""The bodies of `/api/auth/*` and `/api/me`."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from tenants.models import User
from tenants.serializers.access import UserSerializer
from tenants.serializers.base import NewPasswordField, PasswordField
from tenants.serializers.tenancy import DomainSerializer, TenantSerializer
from unpli.core.api.fields import TextField


class MessageSerializer(serializers.Serializer):
    message = serializers.CharField()


class LoginSerializer(serializers.Serializer):
    email = serializers.EmailField(max_length=254)
    password = PasswordField()
    device_name = TextField(max_length=255, required=False, allow_blank=True)


class SignedInSerializer(serializers.Serializer):
    token = serializers.CharField()
    token_type = serializers.CharField(default="Bearer")
    user = UserSerializer()
    tenant_id = serializers.IntegerField(source="user.tenant_id", allow_null=True)
    domain_id = serializers.IntegerField(source="user.domain_id", allow_null=True)
    tenant = TenantSerializer(source="user.tenant", allow_null=True)
    domain = DomainSerializer(source="user.domain", allow_null=True)


class ConfirmedPasswordSerializer(serializers.Serializer):
    password = NewPasswordField()
    password_confirmation = PasswordField()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["password"] != attrs["password_confirmation"]:
            raise serializers.ValidationError({"password": ["The confirmation does not match."]})
        return attrs


class ChangePasswordSerializer(ConfirmedPasswordSerializer):
    current_password = PasswordField()


class ForgotPasswordSerializer(serializers.Serializer):
    email = serializers.EmailField(max_length=254)


class ResetPasswordSerializer(ConfirmedPasswordSerializer, ForgotPasswordSerializer):
    token = serializers.CharField(max_length=255)


class MeSerializer(UserSerializer):
    """The context holds the `tenant` and `domain` in use, which headers may have picked."""

    tenant = serializers.SerializerMethodField()
    domain = serializers.SerializerMethodField()

    class Meta:
        model = User
        fields = [*UserSerializer.Meta.fields, "tenant", "domain"]

    @extend_schema_field(TenantSerializer(allow_null=True))
    def get_tenant(self, user: User) -> Any:
        return self.context["tenant"] and TenantSerializer(self.context["tenant"]).data

    @extend_schema_field(DomainSerializer(allow_null=True))
    def get_domain(self, user: User) -> Any:
        return (
            self.context["domain"]
            and DomainSerializer(self.context["domain"], context=self.context).data
        )
