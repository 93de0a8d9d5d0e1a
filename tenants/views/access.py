"""Who gets in: users and API tokens."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from tenants import people
from tenants.models import Role, User
from tenants.serializers.access import ApiTokenSerializer, UserSerializer
from tenants.views.tourism import CrudViewSet
from unpli.core.api.errors import Conflict


class UserViewSet(CrudViewSet):
    """The tenant's users, for admins. A manager invites and deactivates its domain's."""

    serializer_class = UserSerializer
    min_role = Role.ADMIN

    def check_access(self) -> None:
        is_manager = getattr(self.request.user, "manages_domain", False)
        if not is_manager or self.request.method == "DELETE" or self.min_role != Role.ADMIN:
            super().check_access()

    def get_queryset(self) -> QuerySet:
        users = super().get_queryset()
        if getattr(self, "swagger_fake_view", False) or self.min_role != Role.ADMIN:
            return users
        return people.within_reach(users, self.request.user)

    def perform_destroy(self, instance: User) -> None:
        if instance == self.request.user:
            raise Conflict("You cannot delete your own account.")
        instance.delete()


class ApiTokenViewSet(CrudViewSet):
    """Tokens for the public API. The secret is returned once, as `token`."""

    serializer_class = ApiTokenSerializer

    def etag_of(self, record: dict[str, Any]) -> str:
        return super().etag_of(record | {"token": None})  # Later reads lack the secret.

    @extend_schema(responses=ApiTokenSerializer)
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Disable the token. PUT with `enabled: true` brings it back."""
        token = self.get_object()
        token.enabled = False
        token.save()
        return Response(self.get_serializer(token).data)

    @action(["delete"], detail=True)
    def force(self, request: Request, pk: str) -> Response:
        """Delete the token for good."""
        return super().destroy(request)
