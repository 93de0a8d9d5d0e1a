"""The people that tests act as, and a client that acts as them."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from types import SimpleNamespace

import orjson
from django.db import connection
from rest_framework.test import APIClient

from tenants.credentials.sessions import open_bearer_session
from tenants.models import ApiScope, ApiToken, Domain, Role, Tenant, User
from tenants.scoping import all_tenants, scope
from tenants.writes import write_batch

PASSWORD = "correct horse 42"


class Api(APIClient):
    """A JSON client, signed in as `user` or carrying `token`. Keywords become headers."""

    def __init__(self, user=None, token=None, **headers):
        self.token = open_bearer_session(user) if user else token
        if self.token is not None:
            headers["authorization"] = f"Bearer {self.token}"
        super().__init__(headers={name.replace("_", "-"): str(v) for name, v in headers.items()})
        self.default_format = "json"

    def create(self, path, **body):
        response = self.post(path, body)
        assert response.status_code == 201, response.content
        return response.json()

    def change(self, path, **body):
        response = self.put(path, body)
        assert response.status_code == 200, response.content
        return response.json()

    def read(self, path, **params):
        response = self.get(path, params)
        assert response.status_code == 200, response.getvalue()
        return orjson.loads(response.getvalue())

    def ids(self, path, **params):
        return [record["id"] for record in self.read(path, **params)["data"]]


def make_world():
    with all_tenants(), write_batch():
        superadmin = User.objects.create_superuser("root@example.org", PASSWORD)
        return SimpleNamespace(superadmin=superadmin, a=_make_tenant("a"), b=_make_tenant("b"))


def _make_tenant(slug):
    tenant = Tenant.objects.create(name=f"Federation {slug}", slug=slug)

    def user(name, role, domain=None):
        email = f"{name}@{slug}.example.org"
        return User.objects.create_user(email, PASSWORD, name=name, role=role, domain=domain)

    with scope(tenant):
        north, south = (
            Domain.objects.create(name=f"{n} {slug}", slug=n) for n in ("north", "south")
        )
        return SimpleNamespace(
            tenant=tenant,
            north=north,
            south=south,
            admin=user("admin", Role.ADMIN),
            north_user=user("north", Role.USER, north),
            south_user=user("south", Role.USER, south),
            guest=user("guest", Role.GUEST),
        )


def manager_of(domain):
    email = f"manager-{domain.slug}@{domain.tenant.slug}.example.org"
    with scope(domain.tenant, domain):
        return User.objects.create_user(email, PASSWORD, name="Manager", manages_domain=True)


def partner(tenant, domain=None, scopes=ApiScope.values):
    """A client with a new public API token."""
    token = ApiToken(name="Partner", domain=domain, scope=list(scopes))
    secret = token.set_secret()
    with scope(tenant):
        token.save()
    return Api(token=secret)


def at_once(calls):
    """Run each call on its own thread and connection. Needs the `transactional_db` fixture."""
    start = Barrier(len(calls))

    def run(call):
        start.wait(30)
        try:
            return call()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as threads:
        return list(threads.map(run, calls))
