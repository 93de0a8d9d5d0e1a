"""Registering a company, signing in to one, and verifying an e-mail address."""

from dataclasses import dataclass
from datetime import timedelta
from urllib.parse import urlencode
from uuid import UUID

from django.conf import settings
from django.core import signing
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from haccp.access import Access, find_access
from haccp.errors import Forbidden, InvalidCredentials, NoCompany
from haccp.models import Company, StaffMember
from haccp.services import security
from haccp.vocabularies import SecurityEventType, StaffCategory, StaffRole
from tenants.credentials import passwords
from tenants.models import Tenant, User
from tenants.scoping import all_tenants
from tenants.services import register_guest
from tenants.writes import write_batch
from tenants.writes.actor import act_as
from unpli.core import mail

VERIFICATION_LASTS = timedelta(days=7)
_SALT = "haccp.verify-email"


@dataclass(frozen=True)
class Person:
    first_name: str
    last_name: str
    password: str

    def open_account(self, request: HttpRequest, tenant: Tenant, email: str) -> User:
        user = register_guest(tenant, f"{self.first_name} {self.last_name}", email, self.password)
        send_verification(request, user)
        return user


def is_registration_open() -> bool:
    return settings.ALLOW_REGISTRATION and Tenant.default() is not None


def registration_tenant() -> Tenant:
    tenant = Tenant.default() if settings.ALLOW_REGISTRATION else None
    if tenant is None:
        raise Forbidden(_("Registration is closed: ask your federation for an invite."))
    return tenant


def register(request: HttpRequest, company: Company, email: str, person: Person) -> Access:
    """Save a new company, with the registrant as its admin and first staff member."""
    with company.in_scope(), write_batch():
        user = person.open_account(request, company.tenant, email)
        company.save()
        member = StaffMember.objects.create(
            user=user,
            email=user.email,
            first_name=person.first_name,
            last_name=person.last_name,
            role=StaffRole.ADMIN,
            categories=[StaffCategory.ADMINISTRATOR],
            joined_at=timezone.now(),
        )
    return Access(user, company, member)


def authenticate(request: HttpRequest, email: str, password: str) -> User:
    if (user := passwords.check_credentials(request, email, password)) is None:
        raise InvalidCredentials
    act_as(user)
    return user


def enter(request: HttpRequest, user: User, company_id: UUID | None) -> Access | None:
    """The company that a new session opens in. `None` if the person has none and named none."""
    access = find_access(user, company_id)
    if company_id and access is None:
        security.report_everywhere(SecurityEventType.PERMISSION_VIOLATION, user, request)
        raise NoCompany
    return access


def page_link(request: HttpRequest, page: str, token: str) -> str:
    return request.build_absolute_uri(f"{reverse(page)}?{urlencode({'token': token})}")


def send_verification(request: HttpRequest, user: User) -> None:
    token = signing.dumps([str(user.uuid), user.email], salt=_SALT)
    body = _("To confirm that this address is yours, open this link within 7 days:\n\n%s\n")
    link = page_link(request, "kitchen-verify", token)
    mail.send(user.email, _("Confirm your e-mail address"), body % link)


def verify_email(token: str) -> bool:
    """False if the token is wrong or expired, or the account now has another address."""
    try:
        uuid, email = signing.loads(token, salt=_SALT, max_age=VERIFICATION_LASTS)
    except signing.BadSignature:
        return False
    with all_tenants():
        return bool(User.objects.filter(uuid=uuid, email=email).update(email_verified=True))
