"""A tenant is a federation; its domains are the Pro Loco in it."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.models.scoped import ScopedModel, TenantOwned
from tenants.models.timestamps import Timestamped
from tenants.scoping import all_tenants


class Tenant(ScopedModel, Timestamped):
    owner_columns = {"tenant": "id"}

    name = models.CharField(_("name"), max_length=255)
    slug = models.SlugField(_("slug"), max_length=100, unique=True)
    is_active = models.BooleanField(_("active"), default=True)

    class Meta:
        verbose_name = _("tenant")
        verbose_name_plural = _("tenants")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def default(cls) -> "Tenant | None":
        """The tenant of anonymous reads and self-registration."""
        named = {"slug": settings.DEFAULT_TENANT} if settings.DEFAULT_TENANT else {}
        with all_tenants():
            return cls.objects.filter(is_active=True, **named).order_by("id").first()


class Domain(TenantOwned, Timestamped):
    name = models.CharField(_("name"), max_length=255)
    slug = models.SlugField(_("slug"), max_length=100)
    is_active = models.BooleanField(_("active"), default=True)

    class Meta:
        verbose_name = _("domain")
        verbose_name_plural = _("domains")
        constraints = [models.UniqueConstraint(fields=["tenant", "slug"], name="domain_slug")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def matching(cls, words: str) -> "models.QuerySet[Domain]":
        """Those in scope that have each of the words, by name."""
        found = cls.objects.order_by("name", "pk")
        for word in words[:200].split():
            found = found.filter(name__mentions=word)
        return found
