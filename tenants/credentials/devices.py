"""A browser that has signed in to an account before is counted on its own, not by its address.

So five volunteers' typos on one Wi-Fi do not lock out a sixth. Its cookie proves nothing else.
"""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils.crypto import constant_time_compare, salted_hmac

from tenants.credentials.secrets import new_secret
from tenants.models import User

COOKIE = "unpli_device"
KEPT_SECONDS = 365 * 86_400
MAX_ACCOUNTS = 8
#: Where a request keeps the cookie's new value. REST framework's request shares it with Django's.
_NEW_VALUE = "unpli.device"


def _proof(device: str, user: User) -> str:
    """A new password voids it, so whoever knew the old one gains nothing."""
    return salted_hmac("device", f"{device} {user.password}", algorithm="sha256").hexdigest()[:24]


def _read(request: HttpRequest) -> tuple[str, list[str]]:
    device, *proofs = request.COOKIES.get(COOKIE, "").split(".")
    return device, proofs


def limit_key(request: HttpRequest, user: User | None) -> str | None:
    device, proofs = _read(request)
    is_known = user and any(constant_time_compare(each, _proof(device, user)) for each in proofs)
    return f"device {device}" if is_known else None


def remember(request: HttpRequest, user: User) -> None:
    device, proofs = _read(request)
    if not (len(device) == 16 and all(map(str.isalnum, (device, *proofs)))):
        device, proofs = new_secret()[:16], []
    kept = list(dict.fromkeys([_proof(device, user), *proofs]))[:MAX_ACCOUNTS]
    request.META[_NEW_VALUE] = ".".join([device, *kept])


def set_cookie(request: HttpRequest, response: HttpResponseBase) -> None:
    if value := request.META.get(_NEW_VALUE):
        same_site: Any = settings.CSRF_COOKIE_SAMESITE
        flags = {"secure": settings.CSRF_COOKIE_SECURE, "httponly": True, "samesite": same_site}
        response.set_cookie(COOKIE, value, KEPT_SECONDS, **flags)
