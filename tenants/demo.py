"""The demo's federation, its two Pro Loco, their people and their tokens."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from io import BytesIO
from typing import Any

from django.contrib.auth.hashers import make_password
from django.utils import timezone
from PIL import Image, ImageDraw

from tenants.credentials.passwords import find_user
from tenants.models import ApiScope, ApiToken, Domain, Role, Tenant, User
from tenants.profiles import place_of, save_with_logo
from tenants.scoping import all_tenants, scope

SUPERADMIN_EMAIL = "superadmin@teknet.it"
DOMAINS = {"carate-brianza": "Pro Loco Carate Brianza", "besana": "Pro Loco Besana"}
TOWNS = {"carate-brianza": "Carate Brianza", "besana": "Besana in Brianza"}


@dataclass
class Demo:
    """What an app's `demo.seed(demo)` builds on. It runs in the tenant's scope, maybe twice."""

    tenant: Tenant
    password: str
    domains: dict[str, Domain] = field(default_factory=dict)
    #: What is older was there before, and is left as it is.
    started: datetime = field(default_factory=timezone.now, kw_only=True)
    #: Lines to print once everything is saved.
    notes: list[str] = field(default_factory=list)

    @cached_property
    def _password_hash(self) -> str:
        """Made once: hashing it for each user would take longer than all the content."""
        return make_password(self.password)

    def user(
        self, email: str, name: str, role: Role, domain: Domain | None = None, **more: Any
    ) -> User:
        """The demo user with this address, created if need be."""
        self.notes.append(f"Sign-in ({role}): {email}")
        return find_user(email) or User.objects.create(
            email=email, password=self._password_hash, name=name, role=role, domain=domain, **more
        )


def seed_superadmin(password: str) -> None:
    if find_user(SUPERADMIN_EMAIL) is None:
        with all_tenants():
            User.objects.create_superuser(SUPERADMIN_EMAIL, password)


def seed_tenant(password: str) -> Demo:
    with all_tenants():
        demo = Demo(
            Tenant.objects.get_or_create(slug="unpli", defaults={"name": "UNPLI"})[0], password
        )
    with scope(demo.tenant):
        for slug, name in DOMAINS.items():
            domain, is_new = Domain.objects.get_or_create(slug=slug, defaults={"name": name})
            demo.domains[slug] = domain
            if is_new:
                _seed_profile(domain)
            demo.user(f"admin@{slug}.unpli.test", f"Segreteria {name}", Role.ADMIN, domain)
            demo.user(f"user@{slug}.unpli.test", f"Redazione {name}", Role.USER, domain)
            manager = (f"manager@{slug}.unpli.test", f"Referente {name}", Role.USER, domain)
            demo.user(*manager, manages_domain=True)
        for owner in (None, *demo.domains.values()):
            _seed_token(demo, owner)
    return demo


def _seed_profile(domain: Domain) -> None:
    vars(domain).update(place_of(TOWNS[domain.slug]))
    domain.description = f"Feste, sagre e visite guidate a {domain.city}."
    domain.email = f"info@{domain.slug}.unpli.test"
    logo = Image.new("RGB", (160, 160), "#17694a")
    ImageDraw.Draw(logo).text((80, 80), domain.city[0], "white", anchor="mm", font_size=96)
    logo.save(content := BytesIO(), "WEBP")
    save_with_logo(domain, content.getvalue())


def _seed_token(demo: Demo, domain: Domain | None) -> None:
    label = domain.slug if domain else "tenant-wide"
    token = ApiToken(name=f"Demo ({label})", domain=domain, scope=ApiScope.values)
    if not ApiToken.objects.filter(name=token.name, domain=domain).exists():
        demo.notes.append(f"Public token ({label}): {token.set_secret()}")
        token.save()
