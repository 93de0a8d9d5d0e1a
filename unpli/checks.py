"""Settings that are unsafe, but that must not stop an installation which already has them."""

from typing import Any

from django.conf import settings
from django.core import checks

KEY_LENGTH, KEY_VARIETY = 50, 5


@checks.register(checks.Tags.security)
def check_secret_key(**kwargs: Any) -> list[checks.Warning]:
    key = settings.SECRET_KEY
    if not settings.PRODUCTION or (len(key) >= KEY_LENGTH and len(set(key)) >= KEY_VARIETY):
        return []
    message = (
        f"SECRET_KEY is weak: it should be {KEY_LENGTH} random characters or more. "
        "Whoever guesses it can forge access tokens and invites."
    )
    hint = (
        "Make one with: python3 -c 'import secrets; print(secrets.token_urlsafe(50))'. "
        "A new key ends back-office sign-ins, and voids access tokens and pending invites."
    )
    return [checks.Warning(message, hint, id="unpli.W001")]
