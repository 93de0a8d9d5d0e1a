"""Tokens that partners read the public API with."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.credentials.secrets import digest_of, new_secret
from tenants.models.scoped import DomainOwned
from tenants.models.timestamps import Timestamped


class ApiScope(models.TextChoices):
    VENUES = "venues:read", _("Venues")
    EVENTS = "events:read", _("Events")
    ITINERARIES = "itineraries:read", _("Itineraries")
    ROUTES = "routes:read", _("Routes")
    STORES = "stores:read", _("Stores")
    RESTAURANTS = "restaurants:read", _("Restaurants")
    ACCOMMODATIONS = "accommodations:read", _("Accommodations")
    PROMOTIONS = "promotions:read", _("Sales promotions")
    MEDIA = "media:read", _("Media resources")

    @property
    def resource_name(self) -> str:
        """What it opens, under /api/public."""
        name = self.value.removesuffix(":read")
        return {"promotions": "sales-promotions", "media": "media-resources"}.get(name, name)


class ApiToken(DomainOwned, Timestamped):
    secret_fields = frozenset({"digest"})

    name = models.CharField(_("name"), max_length=255)
    scope = models.JSONField(_("scopes"), default=list)
    enabled = models.BooleanField(_("enabled"), default=True)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    token_prefix = models.CharField(_("starts with"), max_length=8, editable=False)

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return self.name

    def set_secret(self, secret: str | None = None) -> str:
        """Take `secret` or make one, and return it: it cannot be read back later."""
        secret = secret or new_secret()
        self.digest, self.token_prefix = digest_of(secret), secret[:8]
        return secret
