"""The back office's door."""

from typing import Any

from django.contrib.auth.backends import BaseBackend
from django.http import HttpRequest

from tenants.credentials.passwords import check_credentials
from tenants.models import User
from tenants.scoping import all_tenants


class SignInBackend(BaseBackend):
    def authenticate(
        self, request: HttpRequest | None, username: str = "", password: str = "", **kwargs: Any
    ) -> User | None:
        return check_credentials(request or HttpRequest(), username, password)

    def get_user(self, user_id: Any) -> User | None:
        with all_tenants():
            user = User.objects.select_related("tenant", "domain").filter(pk=user_id).first()
        return user if user and user.can_sign_in else None
