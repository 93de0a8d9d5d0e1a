"""A day's work with the tourism API, step by step, with curl against a real server."""

import json
import re
import subprocess
from types import SimpleNamespace

import pytest
from lxml import etree


@pytest.fixture(scope="module")
def curl(demo_server):
    def call(method, path, token=None, body=None, expect=200, url=demo_server.url, **headers):
        command = ["curl", "--silent", "--noproxy", "*", "--write-out", "%{http_code}"]
        headers |= {"Authorization": f"Bearer {token}"} if token else {}
        if body is not None:
            headers["Content-Type"] = "application/json"
            command += ["--data", json.dumps(body)]
        for name, value in headers.items():
            command += ["--header", f"{name.replace('_', '-')}: {value}"]
        command += ["--request", method, url + path]
        output = subprocess.run(command, capture_output=True, check=True).stdout
        content, status = output[:-3], int(output[-3:])
        assert expect in (status, None), content
        if expect is None:
            return status
        return content and (etree.fromstring if content[:1] == b"<" else json.loads)(content)

    return call


def login(curl, email, expect=200):
    body = {"email": email, "password": "password"}
    return curl("POST", "/api/auth/login", body=body, expect=expect).get("token")


@pytest.fixture(scope="module")
def demo(curl, demo_server):
    """Steps 1 and 2: the seeded server, and the ids that a superadmin looks up."""
    root = login(curl, "superadmin@teknet.it")
    tenant = curl("GET", "/api/admin/tenants", root)["data"][0]
    carate, besana = curl("GET", f"/api/admin/tenants/{tenant['id']}/domains", root)["data"][:2]
    return SimpleNamespace(
        root=root,
        tenant=tenant,
        carate=carate["id"],
        besana=besana["id"],
        admin=login(curl, "admin@carate-brianza.unpli.test"),
        operator=login(curl, "user@carate-brianza.unpli.test"),
        tokens=dict(re.findall(r"Public token \((.+)\): (\w+)", demo_server.seed_output)),
    )


def domains_in(page):
    return {record["domain_id"] for record in page["data"]}


def test_a_superadmin_picks_a_tenant_and_a_domain(curl, demo):
    curl("GET", "/api/venues", demo.root, expect=403)
    picked = {"X_Tenant_Id": demo.tenant["id"]}
    assert domains_in(curl("GET", "/api/venues", demo.root, **picked)) >= {demo.carate, demo.besana}
    narrowed = curl("GET", "/api/venues", demo.root, **picked, X_Domain_Id=demo.besana)
    assert domains_in(narrowed) == {demo.besana}


def test_users_are_listed_created_and_deactivated(curl, demo):
    listed = curl("GET", "/api/users?per_page=100", demo.admin)["data"]
    assert "user@besana.unpli.test" in [user["email"] for user in listed]
    body = {"name": "Guida", "email": "guida@example.org", "password": "password", "role": "user"}
    user = curl("POST", "/api/users", demo.admin, body, 201, X_Domain_Id=demo.besana)
    body |= {"email": "guida2@example.org", "role": "admin", "domain_id": demo.carate}
    other = curl("POST", "/api/users", demo.root, body, 201, X_Tenant_Id=demo.tenant["id"])
    assert (user["domain_id"], other["domain_id"]) == (demo.besana, demo.carate)
    token = login(curl, user["email"])
    curl("PUT", f"/api/users/{user['id']}", demo.admin, {"is_active": False})
    curl("GET", "/api/me", token, expect=401)
    login(curl, user["email"], expect=401)


def test_a_public_token_is_made_disabled_enabled_and_deleted(curl, demo):
    body = {"name": "Partner", "scope": ["events:read"], "domain_id": demo.besana}
    made = curl("POST", "/api/api-tokens", demo.admin, body, 201)
    path, secret = f"/api/api-tokens/{made['id']}", made["token"]
    assert domains_in(curl("GET", "/api/public/events", secret)) == {demo.besana}
    curl("GET", "/api/public/stores", secret, expect=403)
    assert curl("DELETE", path, demo.admin)["enabled"] is False
    curl("GET", "/api/public/events", secret, expect=401)
    curl("PUT", path, demo.admin, {"enabled": True})
    curl("GET", "/api/public/events", secret)
    curl("DELETE", f"{path}/force", demo.admin, expect=204)
    curl("GET", path, demo.admin, expect=404)
    curl("GET", "/api/public/events", secret, expect=401)


def test_an_admin_changes_domain_and_an_operator_cannot(curl, demo):
    assert domains_in(curl("GET", "/api/events", demo.admin)) >= {demo.carate, demo.besana}
    for token, seen in ((demo.admin, demo.besana), (demo.operator, demo.carate)):
        assert domains_in(curl("GET", "/api/events", token, X_Domain_Id=demo.besana)) == {seen}


def test_a_script_sets_its_scope(demo, demo_server):
    count = "from catalog.models import Route; print(Route.objects.count())"
    script = f"from tenants.scoping import scope\nwith scope({demo.tenant['id']}, {demo.besana}): "
    assert demo_server.installation.manage("shell", "-v0", "-c", script + count).strip() == "1"


def test_the_quick_checks(curl, demo):
    assert (demo.tenant["name"], demo.tenant["domains_count"] >= 2) == ("UNPLI", True)
    both = {demo.carate, demo.besana}
    assert domains_in(curl("GET", "/api/public/events", demo.tokens["tenant-wide"])) >= both
    assert domains_in(curl("GET", "/api/public/events", demo.tokens["besana"])) == {demo.besana}
    feed = curl("GET", f"/api/e015/events?tenant_id={demo.tenant['id']}&format=json")
    assert domains_in(feed) >= both
    me = curl("GET", "/api/me", demo.operator)
    assert (me["role"], me["tenant"]["slug"], me["domain"]["id"]) == ("user", "unpli", demo.carate)


def test_a_partner_reads_lists_details_tags_and_xml(curl, demo):
    token = demo.tokens["carate-brianza"]
    page = curl("GET", "/api/public/events?per_page=20", token)
    event = curl("GET", f"/api/public/events/{page['data'][0]['id']}", token)
    assert (page["per_page"], set(event["name"])) == (20, {"it", "en"})
    assert all(event[key] for key in ("venues", "media_resources", "schedules"))
    assert event["name"]["en"] in curl("GET", "/api/public/events?format=xml", token).itertext()
    assert len(curl("GET", "/api/public/search/tags?tag=storia&limit=2", token)["data"]) == 2
    assert (
        "storia" in curl("GET", "/api/public/search/tags?tag=storia&format=xml", token).itertext()
    )
    for wrong in (None, "wrong"):
        assert curl("GET", "/api/public/events", wrong, expect=401)["message"] == "Unauthenticated."


def test_a_partner_meets_the_rate_limit(curl, demo, demo_server):
    with demo_server.installation.serve(RATELIMIT_ENABLE="true") as server:
        # One window may end in the middle, so it takes from 61 to 121 requests.
        statuses = (
            curl("GET", "/api/public/routes", demo.tokens["besana"], expect=None, url=server.url)
            for _ in range(121)
        )
        served, refusal = next(each for each in enumerate(statuses) if each[1] != 200)
    assert (served >= 60, refusal) == (True, 429)
