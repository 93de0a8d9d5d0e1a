from tenants.models import ApiToken, Domain, User
from tenants.profiles import save_with_logo
from tenants.scoping import ALL_DOMAINS, scope
from tests.isolation.samples import (
    ABROAD,
    ADMINS,
    COLLEAGUES,
    DOMAIN,
    EDITORS,
    HOMES,
    NORTH,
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
STAFF = Audience(
    lambda caller: caller.edits if caller.is_admin or caller.is_manager else (), "admin"
)
MANAGERS = Audience(STAFF.homes_of, "manager")
OUR_NAME = "Federation b"
NEW_USER = {"name": "Nuova", "email": "nuova@example.org", "password": PASSWORD}
NEW_TOKEN = {"name": "Nuovo", "scope": ["events:read"]}
SEARCHES = ({"name": STEM}, {"sort": "-name"})

#: For each collection: who may use it, the path's arguments, and a body.
COLLECTIONS = {
    "/api/users": (
        STAFF,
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
        save_with_logo(Domain(name=home.marker, slug=home.marker), home.marker.encode())
    Api(home.user).create("/api/api-tokens", **NEW_TOKEN | {"name": home.marker})


def samples(route):
    if route.path == "/":  # It searches the default tenant's domains.
        return [Sample(everyone(ABROAD), variants=({"q": "north"},), shows="/agenda/a/north")]
    if route.path.startswith("/api/auth/") or route.path in ("/reset-password", "/invitation"):
        return SIGNS_IN
    if route.path.startswith("/logos/"):
        return [Sample(everyone(NORTH), {"tenant": "b", "domain": STEM + NORTH})]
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
    is_write = route.method in ("POST", "PUT", "PATCH")
    found = [Sample(audience, path, body if is_write else None)]
    if audience is STAFF and route.method == "DELETE":
        return [Sample(ADMINS, path)]
    if audience is STAFF:  # All that a manager may send.
        invited = {"name": "Nuova", "email": NEW_USER["email"], "invite": True}
        sent = (invited if route.method == "POST" else {"is_active": False}) | {"domain_id": DOMAIN}
        found.append(Sample(MANAGERS, path, sent if is_write else None))
    return found
