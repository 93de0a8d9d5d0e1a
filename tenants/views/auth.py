"""The tourism API's sign-in: `/api/auth/*` and `/api/me`."""

from drf_spectacular.utils import extend_schema
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response

from tenants.credentials import passwords, sessions
from tenants.models import Domain, Role, Tenant
from tenants.scoping import active
from tenants.serializers import auth
from tenants.views.tourism import TourismView


class AnonymousView(TourismView):
    authentication_classes = []
    min_role = None
    batches_writes = False


class AccountView(TourismView):
    """About the caller's own account, whatever their role."""

    min_role = Role.GUEST
    needs_tenant = False
    batches_writes = False


class LoginView(AnonymousView):
    is_sign_in = True
    serializer_class = auth.LoginSerializer

    @extend_schema(responses=auth.SignedInSerializer)
    def post(self, request: Request) -> Response:
        """Exchange an e-mail and a password for a bearer token."""
        data = self.validated()
        user = passwords.check_credentials(request, data["email"], data["password"])
        if user is None:
            raise exceptions.AuthenticationFailed("The e-mail or the password is wrong.")
        token = sessions.open_bearer_session(user, data.get("device_name", ""))
        return Response(auth.SignedInSerializer({"token": token, "user": user}).data)


class LogoutView(AccountView):
    @extend_schema(request=None, responses=auth.MessageSerializer)
    def post(self, request: Request) -> Response:
        """Revoke the token that this request carries."""
        sessions.revoke(self.request.auth)
        return Response({"message": "Logged out."})


class ChangePasswordView(AccountView):
    serializer_class = auth.ChangePasswordSerializer

    @extend_schema(responses=auth.MessageSerializer)
    def post(self, request: Request) -> Response:
        """Change the caller's password and end their other sessions."""
        data, user = self.validated(), self.request.user
        if not passwords.check_credentials(request, user.email, data["current_password"]):
            raise exceptions.ValidationError({"current_password": ["The password is wrong."]})
        passwords.change_password(user, data["password"], keep=self.request.auth)
        return Response({"message": "Password changed."})


class ForgotPasswordView(AnonymousView):
    serializer_class = auth.ForgotPasswordSerializer

    @extend_schema(responses=auth.MessageSerializer)
    def post(self, request: Request) -> Response:
        """Mail a reset link. The answer is the same whether or not the account exists."""
        passwords.request_reset(request, self.validated()["email"])
        return Response({"message": "If the account exists, a reset link has been sent to it."})


class ResetPasswordView(AnonymousView):
    serializer_class = auth.ResetPasswordSerializer

    @extend_schema(responses=auth.MessageSerializer)
    def post(self, request: Request) -> Response:
        """Set a new password with the mailed token, and end every session."""
        data = self.validated()
        if not passwords.reset_password(data["token"], data["password"], data["email"]):
            raise exceptions.ValidationError({"token": ["The token is wrong, spent or expired."]})
        return Response({"message": "Password reset."})


class MeView(AccountView):
    serializer_class = auth.MeSerializer

    def get(self, request: Request) -> Response:
        """The caller, with their tenant and domain, or the ones that their headers pick."""
        user, scope = self.request.user, active()
        picked = {
            "tenant": Tenant.objects.get() if scope else None,
            "domain": Domain.objects.get(pk=scope.domain_id)
            if scope and scope.domain_id
            else user.domain,
        }
        return Response(auth.MeSerializer(user, context=picked).data)
