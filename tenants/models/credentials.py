"""What proves who someone is. These rows are read before there is a scope, so they have none."""

from uuid import uuid4

from django.conf import settings
from django.db import models


class Session(models.Model):
    """One sign-in, to any API or the back office."""

    id = models.UUIDField(primary_key=True, default=uuid4)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="sessions")
    #: The key of its knox token, if it has one. Knox's table depends on this app's.
    bearer_digest = models.CharField(max_length=128, blank=True, db_index=True)
    device_name = models.CharField(max_length=255, blank=True)
    #: The HACCP company that the person is working in.
    company_id = models.UUIDField(null=True)
    remember = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(db_index=True)
    revoked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return str(self.id)


class RefreshToken(models.Model):
    """Kept after it is spent, so that a replay can be told from a guess."""

    digest = models.CharField(primary_key=True, max_length=64)
    session = models.ForeignKey(Session, models.CASCADE, related_name="refresh_tokens")
    spent_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Refresh token of session {self.session_id}"


class PasswordReset(models.Model):
    digest = models.CharField(primary_key=True, max_length=64)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="resets")
    #: Where it was sent: it is void once the account has another address.
    email = models.EmailField()
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Password reset for {self.email}"
