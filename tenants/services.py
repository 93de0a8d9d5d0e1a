"""Account writes that the APIs and the back office share."""

from contextlib import nullcontext

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from tenants.credentials import passwords, sessions
from tenants.models import Domain, Role, Session, Tenant, User
from tenants.scoping import all_tenants, scope
from tenants.writes import write_batch
from tenants.writes.actor import act_as
from unpli.core.slugs import free_slug


def slug_for(row: Tenant | Domain, name: str, wanted: str | None) -> str:
    """The slug that is asked for, if it is free; else the row's own, or one made from `name`."""
    peers = Tenant._base_manager if isinstance(row, Tenant) else Domain.objects
    rivals = peers.exclude(pk=row.pk)
    if not wanted:
        return row.slug or free_slug(name, rivals, str(row._meta.model_name))
    if rivals.filter(slug=wanted.lower()).exists():
        raise ValidationError({"slug": _("This slug is already taken.")})
    return wanted.lower()


def check_email(email: str, user: User | None) -> None:
    """Refuse an address that another account has, in whichever tenant."""
    if passwords.find_user(email) not in (None, user):
        raise ValidationError(_("This e-mail address already has an account."))


def save_user(user: User, password: str | None = None, keep: Session | None = None) -> None:
    """Save a new or changed user. A new password, or deactivation, ends their sessions."""
    is_new, is_superadmin = user.pk is None, user.role == Role.SUPERADMIN
    if is_superadmin:
        user.tenant = user.domain = None
    if not is_new and not user.could_manage_domain:
        user.manages_domain = False
    with all_tenants() if is_superadmin else nullcontext(), write_batch():
        stored = User._base_manager.filter(pk=user.pk).values_list("email", flat=True).first()
        has_new_email = stored not in (None, user.email.strip().lower())
        if is_new:
            user.set_password(password or None)
        elif has_new_email:
            user.email_verified = False
        user.save()
        if password and not is_new:
            passwords.change_password(user, password, keep=keep)
        if stored and (password or has_new_email):
            passwords.report_replaced(user, stored)
        if not user.is_active:
            sessions.revoke_all(user)


def register_guest(tenant: Tenant, name: str, email: str, password: str) -> User:
    """Create the account of someone who registers or accepts an invite."""
    user = User(name=name, email=email.strip().lower(), role=Role.GUEST)
    user.set_password(password)
    act_as(user)
    with scope(tenant):
        user.save()
    return user
