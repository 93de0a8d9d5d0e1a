"""A file that waits while its form is corrected."""

from datetime import timedelta
from uuid import uuid4

from django.db import models


class KeptUpload(models.Model):
    """It is its sender's alone, in whichever tenant they work, so it has no scope."""

    LIFETIME = timedelta(days=1)

    id = models.UUIDField(primary_key=True, default=uuid4)
    user = models.ForeignKey("tenants.User", models.CASCADE, "kept_uploads", to_field="uuid")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name
