from typing import Any

from django.contrib.sessions.models import Session as Cookie
from django.core.management.base import BaseCommand
from django.db.models import Q
from django.utils import timezone
from knox.models import AuthToken

from tenants.models import PasswordReset, Session


class Command(BaseCommand):
    help = "Delete the sessions and tokens that have expired or ended. Safe while serving."

    def handle(self, *args: Any, **options: Any) -> None:
        now = timezone.now()
        ended = {
            "sessions and refresh tokens": Session.objects.filter(
                Q(expires_at__lte=now) | Q(revoked_at__isnull=False)
            ),
            "bearer tokens": AuthToken.objects.exclude(
                digest__in=Session.objects.values("bearer_digest")
            ),
            "password resets": PasswordReset.objects.filter(expires_at__lte=now),
            "back-office cookies": Cookie.objects.filter(expire_date__lte=now),
        }
        for name, rows in ended.items():
            self.stdout.write(f"Deleted {rows.delete()[0]} {name}.")
