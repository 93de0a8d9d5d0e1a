"""The HACCP API's sign-in: `/auth/*`."""

from contextlib import suppress
from typing import Any

from django.middleware.csrf import get_token
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response

from haccp import quotas
from haccp.access import Access, find_access, memberships
from haccp.serializers import auth
from haccp.serializers.base import MessageSerializer
from haccp.services import accounts, invites
from haccp.views.base import HaccpView
from tenants.credentials import passwords, sessions
from tenants.models import Session


class AccountView(HaccpView):
    schema_tag = "HACCP: accounts"

    def signed_in(self, session: Session, refresh_token: str, access: Access | None) -> Response:
        token = sessions.access_token(session)
        tokens = {
            "access_token": token.token,
            "expires_at": token.expires_at,
            "refresh_token": refresh_token,
            "refresh_expires_at": session.expires_at,
            "remember_me": session.remember,
        }
        return self.answer(
            **auth.identity(session.user, access),
            session=tokens,
            companies=memberships(session.user),
        )


class AnonymousView(AccountView):
    authentication_classes = []
    min_role = None


class CsrfView(AnonymousView):
    answer_class = auth.Csrf

    def get(self, request: Request) -> Response:
        """A CSRF token, and the cookie that must come back with it."""
        return self.answer(csrf_token=get_token(request._request))


class LoginView(AnonymousView):
    is_sign_in = True
    serializer_class = auth.LoginSerializer
    answer_class = auth.SignedIn
    quota = quotas.LOGIN
    throttled_message = _("Too many sign-in attempts. Try again in %(minutes)d min")

    def post(self, request: Request) -> Response:
        """Open a session in the company named, or else in the person's first."""
        data = self.validated()
        get_token(request._request)  # Sent again, for a client that keeps only the latest cookie.
        user = accounts.authenticate(request, data["email"], data["password"])
        access = accounts.enter(request, user, data["company_id"])
        company_id = access.company.id if access else None
        return self.signed_in(*sessions.open_session(user, company_id, data["remember_me"]), access)


class SwitchCompanyView(AccountView):
    serializer_class = auth.SwitchCompanySerializer
    answer_class = auth.SignedIn

    def post(self, request: Request) -> Response:
        """Open a session in another company. It ends when the current one would."""
        current, company_id = self.request.auth, self.validated()["company_id"]
        if sessions.is_signed_out(current):
            raise exceptions.AuthenticationFailed
        access = accounts.enter(request, current.user, company_id)
        session, refresh_token = sessions.open_session(current.user, company_id, current.remember)
        session.expires_at = min(session.expires_at, current.expires_at)
        session.save(update_fields=["expires_at"])
        return self.signed_in(session, refresh_token, access)


class RegisterView(AnonymousView):
    serializer_class = auth.RegisterSerializer
    answer_class = auth.Registered
    status = 201
    quota = quotas.REGISTER

    def get_serializer_context(self) -> dict[str, Any]:
        return {"request": self.request, "tenant": accounts.registration_tenant()}

    def post(self, request: Request) -> Response:
        """Create a company and its admin. It opens no session."""
        data = self.validated()
        access = accounts.register(request, data["company"], data["email"], data["person"])
        return self.answer(**auth.identity(access.user, access), next_step=1)


class AcceptInviteView(AnonymousView):
    serializer_class = auth.AcceptInviteSerializer
    answer_class = auth.IdentitySerializer
    quota = quotas.ACCEPT_INVITE

    def post(self, request: Request) -> Response:
        """Join a company. An address that already has an account needs that account's password."""
        data = self.validated()
        access = invites.accept(request, data["token"], data["person"])
        return self.answer(**auth.identity(access.user, access))


class LogoutView(AccountView):
    serializer_class = auth.LogoutSerializer
    answer_class = auth.LoggedOut

    def post(self, request: Request) -> Response:
        """End this session or, with `logoutAll`, every session of the person."""
        session, everywhere = self.request.auth, self.validated()["logout_all"]
        ended = sessions.revoke_all(session.user) if everywhere else sessions.revoke(session)
        return self.answer(message=_("You are signed out."), logged_out_sessions=ended)


class RefreshView(AnonymousView):
    serializer_class = auth.RefreshSerializer
    answer_class = auth.Refreshed

    def post(self, request: Request) -> Response:
        """A new access token. The refresh token keeps working until its session ends."""
        session = sessions.from_refresh_token(self.validated()["refresh_token"])
        if session is None:
            raise exceptions.AuthenticationFailed
        token = sessions.access_token(session)
        return self.answer(access_token=token.token, expires_at=token.expires_at)


class ForgotPasswordView(AnonymousView):
    serializer_class = auth.ForgotPasswordSerializer
    answer_class = auth.ResetSent
    quota = quotas.ACCOUNT_MAIL

    def post(self, request: Request) -> Response:
        """Mail a reset link. The answer is the same whether or not the account exists."""
        return self.answer(
            reset_token_expiry=passwords.request_reset(request, self.validated()["email"]),
            message=_("If the account exists, a reset link has been sent to it."),
        )


class ResetPasswordView(AnonymousView):
    serializer_class = auth.ResetPasswordSerializer
    answer_class = auth.ResetDone
    quota = quotas.ACCOUNT_MAIL

    def post(self, request: Request) -> Response:
        """Set a new password with the mailed token, and end every session."""
        data = self.validated()
        if not passwords.reset_password(data["token"], data["password"]):
            raise exceptions.ValidationError({"token": _("The link is wrong, expired or used.")})
        return self.answer(message=_("The password has been changed."), login_required=True)


class VerifyEmailView(AnonymousView):
    serializer_class = auth.VerifyEmailSerializer
    answer_class = MessageSerializer

    def post(self, request: Request) -> Response:
        """Confirm an address with the token of the mailed link."""
        if not accounts.verify_email(self.validated()["token"]):
            raise exceptions.ValidationError({"token": _("The link is wrong, expired or used.")})
        return self.answer(message=_("Your e-mail address is confirmed."))


class SendVerificationView(AccountView):
    answer_class = MessageSerializer
    quota = quotas.ACCOUNT_MAIL

    def post(self, request: Request) -> Response:
        """Mail the caller a new link to confirm their address."""
        accounts.send_verification(request, self.request.user)
        return self.answer(message=_("A link has been sent to your address."))


class SessionView(AccountView):
    min_role = None
    answer_class = auth.SessionState

    def perform_authentication(self, request: Request) -> None:
        with suppress(exceptions.AuthenticationFailed):
            super().perform_authentication(request)

    def get(self, request: Request) -> Response:
        """Who the token belongs to. A missing or bad one gives `{"valid": false}`."""
        if (session := self.request.auth) is None:
            return self.answer(valid=False)
        user = session.user
        known: dict[str, Any] = auth.identity(user, find_access(user, session.company_id))
        return self.answer(
            **{key: value for key, value in known.items() if value is not None},
            valid=True,
            companies=memberships(user),
            expires_at=session.expires_at,
        )
