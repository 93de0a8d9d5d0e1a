"""Mailed invitations: a reset link that lasts a week, for an account that has no password yet."""

from collections.abc import Sequence
from datetime import timedelta

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from tenants.credentials.secrets import digest_of, new_secret
from tenants.models import PasswordReset, User
from unpli.core import mail
from unpli.core.limits import Limit

DAYS = 7
BY_A_MANAGER = Limit("invitations", "50/h")
#: The accounts whose people have yet to choose a password.
WAITING = Q(is_active=True, password__startswith=UNUSABLE_PASSWORD_PREFIX)


def invite(request: HttpRequest, user: User) -> None:
    if user.has_usable_password():
        raise ValidationError(_("%s has a password already, and needs no invitation.") % user)
    if not user.can_sign_in:
        raise ValidationError(_("%s cannot be invited: the account is not active.") % user)
    invite_all(request, [user])


def invite_all(request: HttpRequest, users: Sequence[User]) -> None:
    """A new link voids the earlier ones."""
    for _user in users if getattr(request.user, "manages_domain", False) else ():
        if (usage := BY_A_MANAGER.spend(request, who=str(request.user.pk))) and usage.exceeded:
            raise ValidationError(_("You have sent many invitations. Try again in an hour."))
    tokens = {user: new_secret() for user in users}
    expires_at = timezone.now() + timedelta(DAYS)
    PasswordReset.objects.filter(user__among=[user.pk for user in users]).delete()
    PasswordReset.objects.bulk_create(
        PasswordReset(digest=digest_of(token), user=user, email=user.email, expires_at=expires_at)
        for user, token in tokens.items()
    )
    # A program states no language, and those whom it invites are in Italy.
    language = translation.get_language() if "Accept-Language" in request.headers else "it"
    with translation.override(language):
        mail.send_all([_message(request, user, token) for user, token in tokens.items()])


def _message(request: HttpRequest, user: User, token: str) -> mail.Message:
    facts = {
        "name": user.name,
        "sender": getattr(request.user, "name", ""),
        "place": user.domain or user.tenant or "UNPLI",
        "days": DAYS,
        "link": request.build_absolute_uri(f"{reverse('invitation')}?token={token}"),
    }
    body = _(
        "Hello %(name)s,\n\n%(sender)s invites you to work on the pages of “%(place)s”.\n\n"
        "To choose your password, open this link within %(days)d days:\n\n%(link)s\n\n"
        "If you did not expect it, ignore this message.\n"
    )
    return mail.Message(user.email, _("Your invitation: %(place)s") % facts, body % facts)
