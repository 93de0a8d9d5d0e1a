"""The back office's sign-in."""

from typing import Any

from django.contrib.auth.backends import BaseBackend
from django.contrib.auth.signals import user_logged_in, user_logged_out
from django.dispatch import receiver
from django.http import HttpRequest

from tenants.credentials import sessions
from tenants.credentials.passwords import check_credentials
from tenants.models import Session, User
from tenants.scoping import all_tenants

SESSION_KEY = "session_id"


class SignInBackend(BaseBackend):
    def authenticate(
        self, request: HttpRequest | None, username: str = "", password: str = "", **kwargs: Any
    ) -> User | None:
        return check_credentials(request or HttpRequest(), username, password)

    def get_user(self, user_id: Any) -> User | None:
        with all_tenants():
            user = User.objects.select_related("tenant", "domain").filter(pk=user_id).first()
        return user if user and user.can_sign_in else None


def session_of(request: HttpRequest) -> Session | None:
    """The live session behind the browser's cookie, so that what revokes the others ends it too."""
    session_id = request.session.get(SESSION_KEY)
    return sessions.live_session(pk=session_id) if session_id else None


@receiver(user_logged_in)
def _open_session(request: HttpRequest, user: User, **kwargs: Any) -> None:
    request.session[SESSION_KEY] = str(sessions.open_cookie_session(user).pk)


@receiver(user_logged_out)
def _end_session(request: HttpRequest, **kwargs: Any) -> None:
    if session := session_of(request):
        sessions.revoke(session)
