from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.sessions.models import Session as Cookie
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db.models import Q
from django.utils import timezone
from knox.models import AuthToken

from tenants.models import KeptUpload, PasswordReset, Session
from tenants.personal_data import prune_trail
from unpli.core.signals import pruning


class Command(BaseCommand):
    help = "Delete what has expired: sessions, tokens and the bin's records. Safe while serving."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--audit-days",
            type=int,
            default=settings.AUDIT_RETENTION_DAYS,
            metavar="DAYS",
            help="also delete audit entries older than this, other than kitchens'; 0 keeps all",
        )

    def handle(self, *args: Any, audit_days: int = 0, **options: Any) -> None:
        if not 0 <= audit_days < 100_000:
            raise CommandError("--audit-days must be a number of days, or 0.")
        now = timezone.now()
        ended = {
            "sessions and refresh tokens": Session.objects.filter(
                Q(expires_at__lte=now) | Q(revoked_at__isnull=False)
            ),
            "bearer tokens": AuthToken.objects.exclude(
                digest__in=Session.objects.values("bearer_digest")
            ),
            "password resets": PasswordReset.objects.filter(expires_at__lte=now),
            "files of refused forms": KeptUpload.objects.filter(
                created_at__lte=now - KeptUpload.LIFETIME
            ),
            "back-office cookies": Cookie.objects.filter(expire_date__lte=now),
        }
        for name, rows in ended.items():
            self.stdout.write(f"Deleted {rows.delete()[0]} {name}.")
        answers: Any = pruning.send(Command)
        for _receiver, counts in answers:
            for name, count in counts.items():
                self.stdout.write(f"Deleted {count} {name}.")
        if audit_days:
            self.stdout.write(f"Deleted {prune_trail(now - timedelta(audit_days))} audit entries.")
