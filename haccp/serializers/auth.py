"""The bodies of `/auth/*`."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import CsrfViewMiddleware
from django.utils.translation import gettext as _
from rest_framework import serializers

from haccp.access import Access
from haccp.models import Company
from haccp.serializers.base import MessageSerializer, Serializer, Success, shape, texts
from haccp.serializers.company import require_free_name
from haccp.serializers.fields import EmailField, WordField
from haccp.services import security
from haccp.services.accounts import Person
from haccp.validators import validate_password
from haccp.vocabularies import BusinessType, SecurityEventType, StaffRole
from tenants.credentials.passwords import find_user
from tenants.models import User
from tenants.serializers.base import PasswordField


def _matches_cookie(token: str, cookies: dict[str, str]) -> bool:
    """Django's check, on a request that has no origin: that check would shut out front ends."""
    bare = HttpRequest()
    bare.method, bare.COOKIES, bare.META = "PUT", cookies, {settings.CSRF_HEADER_NAME: token}
    view: Any = HttpResponse
    return CsrfViewMiddleware(view).process_view(bare, view, (), {}) is None


class CsrfTokenField(serializers.CharField):
    """The token of `GET /auth/csrf`. The `X-CSRF-Token` header may carry it instead."""

    parent: Any

    def run_validation(self, data: Any = None) -> Any:
        request = self.context["request"]
        token = data if data and isinstance(data, str) else request.headers.get("X-CSRF-Token", "")
        if not _matches_cookie(token, request.COOKIES):
            named = find_user(str(self.parent.initial_data.get("email", "")))
            user = request.user if request.user.is_authenticated else named
            security.report_everywhere(SecurityEventType.CSRF, user, request)
            raise serializers.ValidationError(
                _("Missing or wrong: get one, with its cookie, from GET /auth/csrf.")
            )
        raise serializers.SkipField


class CsrfProtected(Serializer):
    csrf_token = CsrfTokenField(required=False, help_text="Required, here or in `X-CSRF-Token`.")


class LoginSerializer(CsrfProtected):
    email = EmailField()
    password = PasswordField()
    remember_me = serializers.BooleanField(default=False)
    company_id = serializers.UUIDField(default=None, allow_null=True)


class PersonSerializer(CsrfProtected):
    first_name = serializers.CharField(max_length=100)
    last_name = serializers.CharField(max_length=100)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        person = Person(attrs["first_name"], attrs["last_name"], attrs["password"])
        return attrs | {"person": person}


class RegisterSerializer(PersonSerializer):
    """The context holds the `tenant` that the company joins."""

    email = EmailField()
    password = PasswordField(validators=[validate_password])
    company_name = serializers.CharField(min_length=2, max_length=100)
    business_type = WordField(BusinessType)

    def validate_email(self, email: str) -> str:
        if find_user(email):
            raise serializers.ValidationError(_("This e-mail address already has an account."))
        return email

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        tenant = self.context["tenant"]
        company = Company(
            tenant=tenant, name=attrs["company_name"], business_type=attrs["business_type"]
        )
        require_free_name(company, company.name, "company_name")
        return super().validate(attrs) | {"company": company}


class AcceptInviteSerializer(PersonSerializer):
    token = serializers.CharField(max_length=255)
    password = PasswordField(help_text="A new one, or that of the address's existing account.")


class LogoutSerializer(CsrfProtected):
    logout_all = serializers.BooleanField(default=False)


class RefreshSerializer(Serializer):
    refresh_token = serializers.CharField(max_length=255)


class ForgotPasswordSerializer(CsrfProtected):
    email = EmailField()


class ResetPasswordSerializer(CsrfProtected):
    token = serializers.CharField(max_length=255)
    password = PasswordField(validators=[validate_password])


class SwitchCompanySerializer(Serializer):
    company_id = serializers.UUIDField()


class VerifyEmailSerializer(Serializer):
    token = serializers.CharField(max_length=1000)


# Answers


class AccountSerializer(Serializer):
    id = serializers.UUIDField()
    email = serializers.EmailField()
    first_name = serializers.CharField()
    last_name = serializers.CharField()
    email_verified = serializers.BooleanField()


class CompanyBriefSerializer(Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField()
    business_type = WordField(BusinessType)
    onboarding_completed = serializers.BooleanField()


class MembershipSerializer(Serializer):
    id = serializers.UUIDField(source="company.id")
    name = serializers.CharField(source="company.name")
    role = WordField(StaffRole)


class TokensSerializer(Serializer):
    access_token = serializers.CharField()
    expires_at = serializers.DateTimeField(help_text="When the access token expires.")
    refresh_token = serializers.CharField()
    refresh_expires_at = serializers.DateTimeField(help_text="When the session ends.")
    remember_me = serializers.BooleanField()


class IdentitySerializer(Success):
    user = AccountSerializer()
    company = CompanyBriefSerializer(allow_null=True, help_text="Null for a person with none.")
    role = WordField(StaffRole, allow_null=True)
    permissions = texts()
    onboarding_required = serializers.BooleanField()


def identity(user: User, access: Access | None) -> dict[str, Any]:
    """The values of `IdentitySerializer`."""
    member = access.member if access else None
    first, last = (member.first_name, member.last_name) if member else user.name.partition(" ")[::2]
    account = {"id": user.uuid, "email": user.email, "email_verified": user.email_verified}
    return {
        "user": account | {"first_name": first, "last_name": last},
        "company": access and access.company,
        "role": access and access.role,
        "permissions": access.permissions if access else [],
        "onboarding_required": bool(access and not access.company.onboarding_completed),
    }


Csrf = shape("Csrf", csrf_token=serializers.CharField())
SignedIn = shape(
    "SignedIn",
    IdentitySerializer,
    session=TokensSerializer(),
    companies=MembershipSerializer(many=True),
)
Registered = shape("Registered", IdentitySerializer, next_step=serializers.IntegerField())
LoggedOut = shape("LoggedOut", MessageSerializer, logged_out_sessions=serializers.IntegerField())
Refreshed = shape(
    "Refreshed",
    Success,
    access_token=serializers.CharField(),
    expires_at=serializers.DateTimeField(),
)
ResetSent = shape("ResetSent", MessageSerializer, reset_token_expiry=serializers.DateTimeField())
ResetDone = shape("ResetDone", MessageSerializer, login_required=serializers.BooleanField())
SessionState = shape(
    "SessionState",
    valid=serializers.BooleanField(),
    user=AccountSerializer(required=False),
    company=CompanyBriefSerializer(required=False),
    companies=MembershipSerializer(many=True, required=False),
    role=WordField(StaffRole, required=False),
    permissions=texts(required=False),
    expires_at=serializers.DateTimeField(required=False),
)
