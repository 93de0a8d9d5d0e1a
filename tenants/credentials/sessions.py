"""Sessions, and the three kinds of token that stand for one.

A knox bearer lasts as long as its session. A JWT access token lasts minutes, and a refresh token
buys the next. Each request reads the session, so revoking one takes effect at once.
"""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

import jwt
from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.dispatch import Signal
from django.utils import timezone
from django.utils.crypto import salted_hmac
from knox.crypto import hash_token
from knox.models import AuthToken

from tenants.credentials.secrets import digest_of, new_secret
from tenants.models import RefreshToken, Session, User
from tenants.scoping import all_tenants

REMEMBERED_FOR = timedelta(days=30)

#: Sent with `session` when one of its refresh tokens is shown after it bought the next.
refresh_token_replayed = Signal()
#: Sent with `session_ids`, inside the transaction that revokes them.
sessions_revoked = Signal()


@dataclass(frozen=True)
class AccessToken:
    token: str
    expires_at: datetime


def open_bearer_session(user: User, device_name: str = "") -> str:
    """Sign in with a long-lived bearer token, and return it."""
    with transaction.atomic():
        bearer, token = AuthToken.objects.create(user)
        _open(user, bearer_digest=bearer.digest, device_name=device_name, expires_at=bearer.expiry)
    return token


def open_session(
    user: User, company_id: UUID | None = None, remember: bool = False
) -> tuple[Session, str]:
    """Sign in for use with access tokens. Returns the session and its first refresh token."""
    lifetime = REMEMBERED_FOR if remember else timedelta(days=settings.REFRESH_TTL_DAYS)
    with transaction.atomic():
        expires_at = timezone.now() + lifetime
        session = _open(user, company_id=company_id, remember=remember, expires_at=expires_at)
        return session, _new_refresh_token(session)


def open_cookie_session(user: User) -> Session:
    """Sign in to the back office, for as long as its cookie lasts."""
    lifetime = timedelta(seconds=settings.SESSION_COOKIE_AGE)
    return _open(user, device_name="Back office", expires_at=timezone.now() + lifetime)


def _open(user: User, **fields: Any) -> Session:
    user.last_login = timezone.now()
    with all_tenants():
        user.save(update_fields=["last_login"])
    return Session.objects.create(user=user, **fields)


def _new_refresh_token(session: Session) -> str:
    token = new_secret()
    session.refresh_tokens.create(digest=digest_of(token))
    return token


def access_token(session: Session) -> AccessToken:
    expires_at = timezone.now() + timedelta(minutes=settings.ACCESS_TTL_MIN)
    claims = {
        "sub": str(session.user.uuid),
        "sid": str(session.id),
        "jti": new_secret()[:16],
        "exp": expires_at,
    }
    return AccessToken(jwt.encode(claims, _signing_key(), "HS256"), expires_at)


def _signing_key() -> bytes:
    return salted_hmac("access-token", "", algorithm="sha256").digest()


def from_bearer(token: str) -> Session | None:
    """The live session behind a knox token or an access token."""
    if not (token and token.isascii() and token.isprintable()):
        return None
    if "." not in token:
        # Not knox's own check, which deletes expired tokens: a read would wait for the write lock.
        kept = AuthToken.objects.filter(digest=hash_token(token), expiry__gt=timezone.now())
        return live_session(bearer_digest__in=kept.values("digest"))
    with suppress(jwt.InvalidTokenError):
        return live_session(pk=jwt.decode(token, _signing_key(), ["HS256"])["sid"])
    return None


def from_refresh_token(token: str) -> Session | None:
    """The live session that an unspent refresh token belongs to."""
    stored = RefreshToken.objects.filter(digest=digest_of(token)).first()
    if stored and stored.spent_at:
        # A sign-out spends the last token too. Only one that bought another can be a stolen copy.
        later = Q(spent_at=None) | Q(spent_at__gt=stored.spent_at)
        if stored.session.refresh_tokens.filter(later).exists():
            refresh_token_replayed.send(Session, session=stored.session)
        return None
    return live_session(pk=stored.session_id) if stored else None


def rotate(token: str) -> tuple[Session, str] | None:
    """Spend a refresh token for the next one. Of two requests that show it, one succeeds."""
    session = from_refresh_token(token)
    with transaction.atomic():
        return (session, _new_refresh_token(session)) if session and spend(token) else None


def spend(token: str) -> bool:
    """Void a refresh token, leaving the access tokens already issued to run out."""
    unspent = RefreshToken.objects.filter(digest=digest_of(token), spent_at=None)
    return bool(unspent.update(spent_at=timezone.now()))


def is_signed_out(session: Session) -> bool:
    """Whether only the access tokens already issued are left of it."""
    return not (session.bearer_digest or session.refresh_tokens.filter(spent_at=None).exists())


def live_session(**lookup: Any) -> Session | None:
    """The session, unless it has ended or its user, domain or tenant is deactivated."""
    session = _live().select_related("user__tenant", "user__domain").filter(**lookup).first()
    return session if session and session.user.can_sign_in else None


def _live() -> QuerySet[Session]:
    return Session.objects.filter(revoked_at=None, expires_at__gt=timezone.now())


def revoke(session: Session) -> int:
    return _revoke(_live().filter(pk=session.pk))


def revoke_all(user: User, keep: Session | None = None) -> int:
    """Returns how many sessions ended."""
    return _revoke(_live().filter(user=user).exclude(pk__in=[keep.pk] if keep else []))


def _revoke(sessions: QuerySet[Session]) -> int:
    with transaction.atomic():
        ids, now = list(sessions.values_list("pk", flat=True)), timezone.now()
        Session.objects.filter(pk__in=ids).update(revoked_at=now)
        RefreshToken.objects.filter(session__in=ids, spent_at=None).update(spent_at=now)
        sessions_revoked.send(Session, session_ids=ids)
    return len(ids)
