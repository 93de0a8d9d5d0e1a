"""Checking, changing and resetting passwords."""

from datetime import datetime, timedelta
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth.hashers import check_password, make_password
from django.dispatch import Signal
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from tenants.credentials import devices, sessions
from tenants.credentials.secrets import digest_of, new_secret
from tenants.models import PasswordReset, Session, User
from tenants.scoping import all_tenants
from tenants.writes import write_batch
from tenants.writes.actor import act_as, current_actor
from unpli.core import mail
from unpli.core.limits import Limit, LimitExceeded

FAILED_SIGN_INS = Limit("failed-sign-ins", "5/m")
RESET_MAILS = Limit("reset-mails", "5/h")

#: Sent with `request`, `email`, `user` (None if unknown) and `locked_out`, which is true for the
#: failure that uses up the address's attempts.
sign_in_failed = Signal()
#: Sent with `user` when someone else has set their password, or their e-mail address.
credentials_replaced = Signal()


def find_user(email: str) -> User | None:
    """The account with this address, in whichever tenant."""
    with all_tenants():
        users = User.objects.select_related("tenant", "domain")
        return users.filter(email=email.strip().lower()).first()


def check_credentials(request: HttpRequest, email: str, password: str) -> User | None:
    """The user, if they may sign in. After five failures it raises `LimitExceeded`."""
    user = find_user(email)
    device = devices.limit_key(request, user)
    usage = FAILED_SIGN_INS.peek(request, device)
    if usage and not usage.remaining:
        raise LimitExceeded(usage)
    # With no such user this still hashes once, so the time taken does not tell who has an account.
    if check_password(password, user.password if user else "") and user and user.can_sign_in:
        devices.remember(request, user)
        return user
    usage = FAILED_SIGN_INS.spend(request, device)
    locked_out = bool(usage and not usage.remaining)
    sign_in_failed.send(User, request=request, email=email, user=user, locked_out=locked_out)
    return None


def change_password(user: User, password: str, keep: Session | None = None) -> None:
    """Set the password, void pending resets, and end every session but `keep`."""
    user.password = make_password(password)
    with all_tenants(), write_batch():
        user.save(update_fields=["password", "updated_at"])
        user.resets.all().delete()
        sessions.revoke_all(user, keep=keep)


def report_replaced(user: User, address: str) -> None:
    """Tell the person, at the address they had: whoever did it can now sign in as them."""
    if current_actor().user_uuid == user.uuid:
        return
    body = _(
        "An administrator (%s) has changed the password or the e-mail address of your UNPLI "
        "account.\n\nIf you did not ask for it, tell your federation at once.\n"
    )
    mail.send(
        address, _("Your UNPLI account was changed"), body % (current_actor().user_email or "-")
    )
    credentials_replaced.send(User, user=user)


def request_reset(request: HttpRequest, email: str) -> datetime:
    """Mail a reset link if the account exists. Returns when it expires, whether it does or not."""
    expires_at = timezone.now() + timedelta(minutes=settings.PASSWORD_RESET_TTL_MINUTES)
    user = find_user(email)
    if user is None or not user.can_sign_in:
        return expires_at
    if (usage := RESET_MAILS.spend(request, who=user.email)) and usage.exceeded:
        return expires_at
    token = new_secret()
    PasswordReset.objects.create(
        digest=digest_of(token), user=user, email=user.email, expires_at=expires_at
    )
    page = settings.PASSWORD_RESET_URL or request.build_absolute_uri(reverse("reset-password"))
    query = urlencode({"token": token, "email": user.email})
    body = _(
        "To choose a new password, open this link within %(minutes)d minutes:\n\n%(link)s\n\n"
        "If you did not ask for it, ignore this message.\n"
    ) % {
        "minutes": settings.PASSWORD_RESET_TTL_MINUTES,
        "link": page + ("&" if "?" in page else "?") + query,
    }
    mail.send(user.email, _("Reset your UNPLI password"), body)
    return expires_at


def holder_of(token: str) -> User | None:
    """Whose password the token can set, unless it is unknown, spent or expired."""
    pending = PasswordReset.objects.filter(digest=digest_of(token), expires_at__gt=timezone.now())
    reset = pending.select_related("user").first()
    is_good = reset and reset.email == reset.user.email and reset.user.can_sign_in
    return reset.user if reset and is_good else None


def reset_password(token: str, password: str, email: str | None = None) -> User | None:
    """Spend a reset token. `None` if it is unknown, spent, expired or not for `email`."""
    with write_batch():
        user = holder_of(token)
        if user is None or (email is not None and email.strip().lower() != user.email):
            return None
        if not user.resets.filter(digest=digest_of(token)).delete()[0]:
            return None  # Another request spent it first.
        act_as(user)
        change_password(user, password)
    return user
