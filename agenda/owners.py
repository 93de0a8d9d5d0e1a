"""Whose agenda a page belongs to, and where each record's page is."""

from dataclasses import dataclass
from functools import cached_property

from django.shortcuts import get_object_or_404
from django.urls import reverse

from catalog.models import Status
from catalog.resources import BY_NAME, Resource
from tenants.models import Domain, Tenant
from tenants.scoping import ALL_DOMAINS, Scope, all_tenants

EVENTS = BY_NAME["events"]
#: The resources whose records have a page.
KINDS = ("events", "venues", "routes", "itineraries", "restaurants", "accommodations")
LISTED = [Status.PUBLISHED.value, Status.CANCELLED.value, Status.POSTPONED.value]


@dataclass(frozen=True)
class Owner:
    """A federation, or one of its Pro Loco."""

    tenant: Tenant
    domain: Domain | None = None

    @classmethod
    def named(cls, tenant: str, domain: str | None = None) -> "Owner":
        """By their slugs. An inactive one is not found."""
        with all_tenants():
            if domain is None:
                return cls(get_object_or_404(Tenant.objects, slug=tenant, is_active=True))
            active = Domain.objects.filter(is_active=True, tenant__is_active=True)
            found = get_object_or_404(
                active.select_related("tenant"), tenant__slug=tenant, slug=domain
            )
        return cls(found.tenant, found)

    def __str__(self) -> str:
        return (self.domain or self.tenant).name

    @property
    def scope(self) -> Scope:
        return Scope(self.tenant.pk, self.domain.pk if self.domain else ALL_DOMAINS)

    @cached_property
    def path(self) -> str:
        if self.domain:
            return reverse("agenda", args=[self.tenant.slug, self.domain.slug])
        return reverse("agenda-tenant", args=[self.tenant.slug])

    def path_of(self, resource: Resource, pk: int) -> str:
        """The page of a record of its own. Only an event's names its Pro Loco."""
        if self.domain and resource is EVENTS:
            return f"{self.path}/{pk}"
        return f"{self._guide}/{resource.name}/{pk}"

    @cached_property
    def _guide(self) -> str:
        """Reversed once: a sitemap has thousands."""
        return reverse("guide", args=[self.tenant.slug, "events", 0]).removesuffix("/events/0")

    def of_domains(self, ids: set[int | None]) -> dict[int | None, "Owner"]:
        """The owner of the records that have each of these `domain_id`."""
        known: dict[int | None, Owner] = {None: Owner(self.tenant), self.scope.domain_id: self}
        others = [pk for pk in ids - known.keys() if pk]
        domains = Domain.objects.filter(pk__in=others) if others else ()
        return known | {each.pk: Owner(self.tenant, each) for each in domains}
