"""Invites: single-use, good for seven days, and never a way into someone else's account.

A token is the member's id and a signature over their address and the expiry. Nothing secret is
stored, and clearing the expiry or changing the address voids it.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from haccp.access import Access, company_write
from haccp.errors import WrongState
from haccp.models import StaffMember
from haccp.services import accounts, organisation
from haccp.validators import validate_password
from tenants.credentials.passwords import find_user
from tenants.models import User
from tenants.scoping import all_tenants
from unpli.core import mail

INVITE_LASTS = timedelta(days=7)


@dataclass(frozen=True)
class Invite:
    email: str
    token: str
    expires_at: datetime


def pending(member: StaffMember) -> Invite | None:
    expires_at = member.invite_expires_at
    if not (member.is_active and expires_at and expires_at > timezone.now()):
        return None
    signed = f"{member.id} {member.email} {expires_at.timestamp()}"
    signature = salted_hmac("haccp.invite", signed, algorithm="sha256").hexdigest()
    return Invite(member.email, member.id.hex + signature, expires_at)


def send(request: HttpRequest, member: StaffMember) -> Invite:
    """Mail a new invite, which voids the previous one."""
    if member.user_id or not member.is_active:
        raise WrongState(_("%s has already joined, or is deactivated.") % member)
    member.invite_expires_at = timezone.now() + INVITE_LASTS
    member.save()
    invite = pending(member)
    assert invite
    words = {
        "company": " ".join(member.company.name.split()),
        "link": link(request, invite),
    }
    body = _(
        "%(company)s invites you to keep its food-safety records.\n\n"
        "To accept, open this link within 7 days:\n\n%(link)s\n"
    )
    mail.send(member.email, _("An invite from %(company)s") % words, body % words)
    return invite


def link(request: HttpRequest, invite: Invite) -> str:
    return accounts.page_link(request, "kitchen-invite", invite.token)


def invited(token: str) -> StaffMember:
    """The member that a good token is for."""
    try:
        member_id = UUID(token[:32])
    except ValueError:
        member_id = UUID(int=0)
    with all_tenants():
        members = StaffMember.objects.filter(company__is_active=True, tenant__is_active=True)
        member = members.select_related("company", "tenant").filter(pk=member_id).first()
    invite = pending(member) if member else None
    if not (member and invite and constant_time_compare(invite.token, token)):
        raise ValidationError({"token": _("The invite is wrong, expired or already used.")})
    return member


def accept(request: HttpRequest, token: str, person: accounts.Person) -> Access:
    member = invited(token)
    # The inviter has seen the token, so it proves nothing about who owns the address.
    user = _existing_account(request, member, person.password)
    with member.company.in_scope(), company_write():
        member = invited(token)  # Another request may have spent it meanwhile.
        # Their account may have had another address when they were last on this staff.
        for earlier in StaffMember.objects.filter(user=user) if user else ():
            earlier.user, earlier.is_active = None, False
            organisation.save(earlier)
        member.user = user = user or person.open_account(request, member.tenant, member.email)
        member.first_name, member.last_name = person.first_name, person.last_name
        member.invite_expires_at, member.joined_at = None, timezone.now()
        member.save()
    return Access(user, member.company, member)


def _existing_account(request: HttpRequest, member: StaffMember, password: str) -> User | None:
    if find_user(member.email) is None:
        try:
            validate_password(password)
        except ValidationError as error:
            raise ValidationError({"password": error.messages}) from None
        return None
    user = accounts.authenticate(request, member.email, password)
    if user.tenant_id not in (None, member.tenant_id):
        raise WrongState(_("This account belongs to another federation: use another address."))
    return user
