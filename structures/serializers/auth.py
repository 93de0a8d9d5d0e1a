"""The bodies of `/api/v1/auth/*`."""

from rest_framework import serializers

from structures.serializers.base import ModelSerializer
from tenants.models import Role, User
from tenants.serializers.base import NewPasswordField, PasswordField


class PersonSerializer(ModelSerializer):
    id = serializers.UUIDField(source="uuid")

    class Meta:
        model = User
        fields = ["id", "email", "name"]


class LeaderSerializer(PersonSerializer):
    is_admin = serializers.SerializerMethodField()

    class Meta:
        model = User
        fields = [*PersonSerializer.Meta.fields, "is_admin", "created_at"]

    def get_is_admin(self, user: User) -> bool:
        return user.is_at_least(Role.ADMIN)


class LeaderLoginSerializer(serializers.Serializer):
    email = serializers.EmailField(max_length=254)
    password = PasswordField()


class LeaderRegistrationSerializer(LeaderLoginSerializer):
    name = serializers.CharField(max_length=255)
    password = NewPasswordField()


class LeaderPasswordResetSerializer(serializers.Serializer):
    token = serializers.CharField(max_length=255)
    password = NewPasswordField()


class LeaderTokenSerializer(serializers.Serializer):
    access_token = serializers.CharField()
    token_type = serializers.CharField(default="bearer")


class LeaderSignedInSerializer(LeaderTokenSerializer):
    user = LeaderSerializer()
