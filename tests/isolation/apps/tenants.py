from tenants.models import ApiToken, Domain, User
from tenants.scoping import ALL_DOMAINS, scope
from tests.isolation.samples import (
    ABROAD,
    ADMINS,
    COLLEAGUES,
    DOMAIN,
    EDITORS,
    HOMES,
    OURS,
    SIGNS_IN,
    STEM,
    TENANT,
    Audience,
    Sample,
    everyone,
    own,
)
from tests.world import PASSWORD, Api


def _administered(caller):
    if caller.user and caller.user.is_superuser:
        return HOMES
    return OURS if caller.is_admin else ()


TENANT_ADMINS = Audience(_administered, "admin")
SUPERADMINS = Audience(lambda caller: HOMES if _administered(caller) is HOMES else (), "superadmin")
OUR_NAME = "Federation b"
NEW_USER = {"name": "Nuova", "email": "nuova@example.org", "password": PASSWORD}
NEW_TOKEN = {"name": "Nuovo", "scope": ["events:read"]}
SEARCHES = ({"name": STEM}, {"sort": "-name"})

#: For each collection: who may use it, the path's arguments, and a body.
COLLECTIONS = {
    "/api/users": (
        ADMINS,
        {"pk": own(User, email__regex=f"^{STEM}[a-z]+@")},
        NEW_USER | {"domain_id": DOMAIN},
    ),
    "/api/api-tokens": (EDITORS, {"pk": own(ApiToken)}, NEW_TOKEN | {"domain_id": DOMAIN}),
    "/api/domains": (COLLEAGUES, {}, {}),
    "/api/admin/tenants": (SUPERADMINS, {"pk": TENANT}, {"name": "Nuovo"}),
    "/api/admin/tenants/{tenant_id}/domains": (
        TENANT_ADMINS,
        {"tenant_id": TENANT, "pk": own(Domain, slug__startswith=STEM)},
        {"name": "Nuovo"},
    ),
}


def fill(home):
    with scope(home.tenant, home.domain or ALL_DOMAINS):
        User.objects.create(name=home.marker, email=f"{home.marker}@example.org")
        Domain.objects.create(name=home.marker, slug=home.marker)
    Api(home.user).create("/api/api-tokens", **NEW_TOKEN | {"name": home.marker})


def samples(route):
    if route.path == "/":  # It searches the default tenant's domains.
        return [Sample(everyone(ABROAD), variants=({"q": "north"},), shows="/agenda/a/north")]
    if route.path.startswith("/api/auth/") or route.path == "/reset-password":
        return SIGNS_IN
    if route.path in ("/api/me", "/api/tenant"):
        audience = COLLEAGUES if route.method == "GET" else TENANT_ADMINS
        return [Sample(audience, body={"name": "Nuovo"}, shows=OUR_NAME)]
    if not (found := COLLECTIONS.get(route.path.partition("/{pk}")[0])):
        return None
    audience, arguments, body = found
    path = {name: arguments[name] for name in route.arguments}
    if audience is SUPERADMINS:
        return [Sample(audience, path, body, shows=OUR_NAME)]
    if route.action == "list":
        by_domain = [{"domain_id": DOMAIN}] if "domain_id" in body else []
        by_id = {"id": arguments.get("pk") or own(Domain, slug__startswith=STEM)}
        return [Sample(audience, path, variants=(*SEARCHES, by_id, *by_domain))]
    return [Sample(audience, path, body if route.method in ("POST", "PUT", "PATCH") else None)]
