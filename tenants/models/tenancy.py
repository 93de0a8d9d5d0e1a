"""A tenant is a federation; its domains are the Pro Loco in it."""

from django.conf import settings
from django.core.validators import URLValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from tenants.models.scoped import ScopedModel, TenantOwned
from tenants.models.timestamps import Timestamped
from tenants.scoping import all_tenants
from unpli.core import comuni
from unpli.core.geo import Point


class Tenant(ScopedModel, Timestamped):
    owner_columns = {"tenant": "id"}

    name = models.CharField(_("name"), max_length=255)
    slug = models.SlugField(_("slug"), max_length=100, unique=True)
    is_active = models.BooleanField(pgettext_lazy("organisation", "active"), default=True)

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
    is_active = models.BooleanField(pgettext_lazy("organisation", "active"), default=True)
    city = models.CharField(_("town"), max_length=255, blank=True)
    province = models.CharField(_("province"), max_length=100, blank=True)
    region = models.CharField(_("region"), max_length=100, blank=True, editable=False)
    description = models.TextField(_("description"), max_length=5000, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    phone = models.CharField(_("phone"), max_length=50, blank=True)
    website = models.URLField(
        _("website"), max_length=500, blank=True, validators=[URLValidator(["http", "https"])]
    )
    logo_digest = models.CharField(max_length=64, blank=True, editable=False)

    class Meta:
        verbose_name = verbose_name_plural = _("Pro Loco")
        constraints = [models.UniqueConstraint(fields=["tenant", "slug"], name="domain_slug")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def matching(cls, words: str) -> "models.QuerySet[Domain]":
        """Those in scope that have each of the words in their name or their town."""
        found = cls.objects.order_by("name", "pk")
        for word in words[:200].split():
            found = found.filter(models.Q(name__mentions=word) | models.Q(city__mentions=word))
        return found

    @property
    def label(self) -> str:
        """Its name, with enough to tell it from a namesake."""
        town = "" if self.city.lower() in self.name.lower() else self.city
        where = ", ".join(filter(None, [town, self.province]))
        return f"{self.name} ({where})" if where else self.name

    @property
    def position(self) -> Point | None:
        """The centre of its comune."""
        town = comuni.find(self.city, self.province) if self.city else None
        return town.position if town else None

    @property
    def logo_path(self) -> str:
        is_shown = self.logo_digest and self.is_active
        return reverse("logo", args=[self.tenant.slug, self.slug]) if is_shown else ""


class DomainLogo(TenantOwned):
    """The bytes, apart so that no request reads them. The domain's digest audits their changes."""

    tracked = False

    of = models.OneToOneField(Domain, models.CASCADE, primary_key=True, related_name="+")
    content = models.BinaryField()
