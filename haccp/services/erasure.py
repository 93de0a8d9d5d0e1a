"""When a person is erased, a kitchen keeps their name, for its register, and no more."""

from typing import Any

from django.db.models import Q
from django.dispatch import receiver

from haccp.models import Company, Presence, SecurityEvent, StaffMember
from tenants.models import User
from tenants.personal_data import person_erasing


@receiver(person_erasing)
def _erase(user: User, email: str, **kwargs: Any) -> None:
    theirs = Q(user=user) | Q(user=None, email=user.email)
    StaffMember.objects.filter(theirs).update(
        email=email, phone="", notes="", is_active=False, invite_expires_at=None
    )
    Company.objects.filter(email__iexact=user.email).update(email="")
    SecurityEvent.objects.filter(user_uuid=user.uuid).update(email=email, ip_address=None)
    Presence.objects.filter(user_uuid=user.uuid).delete()
