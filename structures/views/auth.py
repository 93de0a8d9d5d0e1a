"""The structures API's sign-in: a short access token, and a refresh token in a cookie."""

from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import CharField

from structures.serializers import auth
from structures.services.errors import Refused
from structures.views.base import StructuresView
from tenants.credentials import passwords, sessions
from tenants.models import Session, Tenant, User
from tenants.serializers.auth import ForgotPasswordSerializer
from tenants.services import register_guest
from unpli.core.limits import Limit

COOKIE = "refresh_token"
COOKIE_PARAMETER = OpenApiParameter(COOKIE, str, "cookie")


class SignedOutView(StructuresView):
    authentication_classes = []
    min_role = None
    batches_writes = False
    schema_tag = "structures: auth"
    #: Its own quota for each address, if it has one.
    quota: Limit | None = None

    def get_limits(self) -> Sequence[Limit]:
        return [self.quota] if self.quota else super().get_limits()

    def check_access(self) -> None:
        _require_known_origin(self.request)
        super().check_access()

    def get_scope(self) -> None:
        return None

    def sign_in(self, user: User, status: int = 200) -> Response:
        session, refresh_token = sessions.open_session(user)
        body = {"access_token": sessions.access_token(session).token, "user": user}
        response = Response(auth.LeaderSignedInSerializer(body).data, status)
        return _with_cookie(response, session, refresh_token)


def _same_site() -> Any:
    return "None" if settings.CROSS_SITE_COOKIES else "Lax"


def _require_known_origin(request: Request) -> None:
    """With `SameSite=None`, any site can make a browser send the cookie."""
    origin, own = request.headers.get("Origin"), f"{request.scheme}://{request.get_host()}"
    if settings.CROSS_SITE_COOKIES and origin not in (None, own, *settings.CORS_ALLOWED_ORIGINS):
        raise exceptions.PermissionDenied("This origin is not allowed")


def _with_cookie(response: Response, session: Session, refresh_token: str) -> Response:
    response.set_cookie(
        COOKIE,
        refresh_token,
        max_age=round((session.expires_at - timezone.now()).total_seconds()),
        secure=settings.PRODUCTION or settings.CROSS_SITE_COOKIES,
        httponly=True,
        samesite=_same_site(),
    )
    return response


class LoginView(SignedOutView):
    is_sign_in = True
    serializer_class = auth.LeaderLoginSerializer
    quota = Limit("structures-login", "5/m")

    @extend_schema(responses=auth.LeaderSignedInSerializer)
    def post(self, request: Request) -> Response:
        """Exchange an e-mail and a password for an access token and a refresh cookie."""
        if (user := passwords.check_credentials(request, **self.validated())) is None:
            raise exceptions.AuthenticationFailed("Invalid credentials")
        return self.sign_in(user)


class RegisterView(SignedOutView):
    serializer_class = auth.LeaderRegistrationSerializer

    @extend_schema(responses={201: auth.LeaderSignedInSerializer})
    def post(self, request: Request) -> Response:
        """Become a guest of the default tenant, and sign in."""
        data = self.validated()
        if not (settings.ALLOW_REGISTRATION and (tenant := Tenant.default())):
            raise exceptions.PermissionDenied("Registration is disabled")
        if passwords.find_user(data["email"]):
            raise Refused("Email already registered")
        return self.sign_in(register_guest(tenant, **data), 201)


class RefreshView(SignedOutView):
    quota = Limit("structures-refresh", "30/m")

    @extend_schema(
        request=None, parameters=[COOKIE_PARAMETER], responses=auth.LeaderTokenSerializer
    )
    def post(self, request: Request) -> Response:
        """Spend the refresh cookie for a new one and a new access token."""
        if COOKIE not in request.COOKIES:
            raise exceptions.AuthenticationFailed("Missing refresh token")
        if (rotated := sessions.rotate(request.COOKIES[COOKIE])) is None:
            raise exceptions.AuthenticationFailed("Invalid refresh token")
        session, refresh_token = rotated
        body = {"access_token": sessions.access_token(session).token}
        return _with_cookie(Response(auth.LeaderTokenSerializer(body).data), session, refresh_token)


class LogoutView(SignedOutView):
    @extend_schema(request=None, parameters=[COOKIE_PARAMETER], responses={204: None})
    def post(self, request: Request) -> Response:
        """Void the refresh cookie. Access tokens last until they expire."""
        sessions.spend(request.COOKIES.get(COOKIE, ""))
        response = Response(status=204)
        response.delete_cookie(COOKIE, samesite=_same_site())
        return response


class ForgotPasswordView(SignedOutView):
    serializer_class = ForgotPasswordSerializer
    quota = Limit("structures-forgot-password", "5/h")

    @extend_schema(responses={202: inline_serializer("Accepted", {"detail": CharField()})})
    def post(self, request: Request) -> Response:
        """Mail a reset link. The answer is the same whether or not the account exists."""
        passwords.request_reset(request, **self.validated())
        return Response({"detail": "If the account exists, a reset link is on its way"}, 202)


class ResetPasswordView(SignedOutView):
    serializer_class = auth.LeaderPasswordResetSerializer

    @extend_schema(responses={204: None})
    def post(self, request: Request) -> Response:
        """Set a new password with the mailed token, and end every session."""
        if not passwords.reset_password(**self.validated()):
            raise Refused("Invalid or expired token")
        return Response(status=204)


class MeView(StructuresView):
    serializer_class = auth.LeaderSerializer
    schema_tag = SignedOutView.schema_tag

    def get(self, request: Request) -> Response:
        """The caller's profile."""
        return self.answer(request.user)
