"""Security events, raised by what really happens, and the threat level that they add up to."""

from datetime import timedelta
from typing import Any

from django.dispatch import receiver
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from haccp.access import Access, memberships
from haccp.errors import WrongState
from haccp.models import SecurityEvent
from haccp.vocabularies import SecurityEventType, Severity
from tenants.credentials.passwords import credentials_replaced, sign_in_failed
from tenants.credentials.sessions import refresh_token_replayed
from tenants.models import Session, User
from tenants.writes.actor import current_actor
from unpli.core.text import clean

SEVERITIES = {
    SecurityEventType.LOGIN_FAILURE: Severity.LOW,
    SecurityEventType.PERMISSION_VIOLATION: Severity.MEDIUM,
    SecurityEventType.CSRF: Severity.MEDIUM,
    SecurityEventType.CREDENTIALS_REPLACED: Severity.MEDIUM,
    SecurityEventType.BRUTE_FORCE: Severity.HIGH,
    SecurityEventType.SESSION_HIJACK: Severity.CRITICAL,
}
#: The level that more than so many unresolved failed sign-ins in a day give.
THREAT_LEVELS = {50: Severity.CRITICAL, 20: Severity.HIGH, 10: Severity.MEDIUM}


def report(kind: SecurityEventType, access: Access, request: Any = None) -> None:
    with access.company.in_scope():
        SecurityEvent.objects.create(
            type=kind,
            severity=SEVERITIES[kind],
            user_uuid=access.user.uuid,
            email=access.user.email,
            ip_address=current_actor().address,
            path=clean(f"{request.method} {request.path}")[:200] if request else "",
        )


def report_everywhere(kind: SecurityEventType, user: User | None, request: Any = None) -> None:
    """Tell each company of the account concerned. An unknown address concerns none."""
    for access in memberships(user) if user else ():
        report(kind, access, request)


@receiver(sign_in_failed)
def _on_failure(request: HttpRequest, user: User | None, locked_out: bool, **kwargs: Any) -> None:
    report_everywhere(SecurityEventType.LOGIN_FAILURE, user, request)
    if locked_out:
        report_everywhere(SecurityEventType.BRUTE_FORCE, user, request)


@receiver(refresh_token_replayed)
def _on_replay(session: Session, **kwargs: Any) -> None:
    report_everywhere(SecurityEventType.SESSION_HIJACK, session.user)


@receiver(credentials_replaced)
def _on_replacement(user: User, **kwargs: Any) -> None:
    report_everywhere(SecurityEventType.CREDENTIALS_REPLACED, user)


def threat_level() -> Severity:
    failures = SecurityEvent.objects.filter(
        type=SecurityEventType.LOGIN_FAILURE,
        resolved_at=None,
        created_at__gt=timezone.now() - timedelta(hours=24),
    ).count()
    return next((level for bar, level in THREAT_LEVELS.items() if failures > bar), Severity.LOW)


def resolve(event: SecurityEvent, access: Access, resolution: str, action_taken: str = "") -> None:
    if event.resolved:
        raise WrongState(_("This event is already resolved."))
    event.resolved_at, event.resolved_by = timezone.now(), access.name
    event.resolution, event.action_taken = resolution, action_taken
    event.save()
