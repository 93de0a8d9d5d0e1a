"""Tenants, domains, users and tokens over the API."""

import pytest

from tests.world import PASSWORD, Api

NEW_USER = {"name": "Nuova", "email": "nuova@example.org", "password": PASSWORD}


def test_a_superadmin_creates_tenants_and_their_domains(world):
    root = Api(world.superadmin)
    first, second = (root.create("/api/admin/tenants", name="Città d'Arte") for _ in range(2))
    assert (first["slug"], second["slug"]) == ("citta-d-arte", "citta-d-arte-2")
    root.create(f"/api/admin/tenants/{first['id']}/domains", name="Centro")
    assert [t["domains_count"] for t in root.read("/api/admin/tenants")["data"]] == [2, 2, 1, 0]
    assert root.put(f"/api/admin/tenants/{first['id']}", {"slug": "a"}).status_code == 422


def test_a_superadmin_must_pick_a_tenant(world):
    refused = Api(world.superadmin).get("/api/users")
    assert refused.status_code == 403
    assert "tenant context unavailable" in refused.json()["message"]
    root = Api(world.superadmin, x_tenant_id=world.b.tenant.id, x_domain_id=world.b.south.id)
    assert root.ids("/api/users") == [world.b.south_user.id]
    assert root.read("/api/me")["domain"]["id"] == world.b.south.id


def test_headers_never_widen_a_scope(world):
    headers = {"x_tenant_id": world.b.tenant.id, "x_domain_id": world.b.north.id}
    assert Api(world.a.admin, **headers).get("/api/users").status_code == 403
    assert Api(world.a.north_user, **headers).read("/api/me")["domain"]["id"] == world.a.north.id


def test_an_admin_manages_only_their_own_tenant(world, admin, operator):
    assert admin.get("/api/admin/tenants").status_code == 403
    assert admin.get(f"/api/admin/tenants/{world.b.tenant.id}/domains").status_code == 404
    assert admin.change("/api/tenant", name="Renamed")["slug"] == "a"
    assert admin.put("/api/tenant", {"is_active": False}).status_code == 422
    assert operator.put("/api/tenant", {"name": "x"}).status_code == 403
    assert operator.ids("/api/domains") == [world.a.north.id, world.a.south.id]


def test_a_domain_is_deleted_only_when_empty(world, admin):
    path = f"/api/admin/tenants/{world.a.tenant.id}/domains"
    refused = admin.delete(f"{path}/{world.a.north.id}")
    assert (refused.status_code, "users" in refused.json()["message"]) == (409, True)
    assert admin.delete(f"{path}/{admin.create(path, name='Vuoto')['id']}").status_code == 204


def test_a_new_user_takes_the_domain_of_the_header_before_that_of_the_body(world):
    narrowed = Api(world.a.admin, x_domain_id=world.a.north.id)
    user = narrowed.create("/api/users", **NEW_USER, domain_id=world.a.south.id)
    assert (user["domain_id"], user["role"]) == (world.a.north.id, "user")


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("role", "superadmin"),
        ("email", "ADMIN@b.example.org"),
        ("password", "short"),
        ("domain_id", 10**30),
    ],
)
def test_a_bad_user_is_refused_by_field(admin, field, value):
    response = admin.post("/api/users", NEW_USER | {field: value})
    assert (response.status_code, list(response.json()["errors"])) == (422, [field])


def test_a_new_superadmin_belongs_to_no_tenant(world):
    root = Api(world.superadmin, x_tenant_id=world.a.tenant.id)
    assert root.create("/api/users", **NEW_USER, role="superadmin")["tenant_id"] is None
    assert root.change(f"/api/users/{world.a.admin.id}", role="superadmin")["tenant_id"] is None


def test_a_deactivated_user_does_not_get_old_sessions_back(world, admin, operator):
    for is_active in (False, True):
        admin.change(f"/api/users/{world.a.north_user.id}", is_active=is_active)
    assert operator.get("/api/me").status_code == 401


def test_users_are_for_admins_who_cannot_delete_themselves(world, admin, operator):
    assert operator.get("/api/users").status_code == 403
    assert admin.delete(f"/api/users/{world.a.admin.id}").status_code == 409
    assert admin.delete(f"/api/users/{world.a.north_user.id}").status_code == 204


def test_users_are_filtered_and_sorted_by_their_fields(world, admin):
    assert admin.ids("/api/users", email="NORTH@", is_active="true") == [world.a.north_user.id]
    assert admin.ids("/api/users", role="user", sort="-name") == [
        world.a.south_user.id,
        world.a.north_user.id,
    ]
    for bad in ({"is_active": "maybe"}, {"sort": "password"}, {"page": "0"}, {"name": "\0"}):
        assert admin.get("/api/users", bad).status_code == 422


def test_a_token_is_shown_once_then_disabled_enabled_and_deleted(admin):
    token = admin.create("/api/api-tokens", name="Sito", scope=["events:read"])
    path = f"/api/api-tokens/{token['id']}"
    assert token["token"].startswith(token["token_prefix"])
    assert "token" not in admin.read(path)
    assert admin.delete(path).json()["enabled"] is False
    assert admin.change(path, enabled=True)["enabled"] is True
    assert admin.delete(f"{path}/force").status_code == 204
    assert admin.get(path).status_code == 404


@pytest.mark.parametrize("body", [{"token": "short"}, {"scope": ["everything"]}, {"scope": []}])
def test_a_bad_token_is_refused(admin, body):
    assert (
        admin.post("/api/api-tokens", {"name": "x", "scope": ["events:read"]} | body).status_code
        == 422
    )


def test_an_operators_token_is_confined_to_their_domain(world, operator):
    for body in ({}, {"domain_id": None}, {"domain_id": world.a.south.id}):
        token = operator.create("/api/api-tokens", name="x", scope=["events:read"], **body)
        assert token["domain_id"] == world.a.north.id
        assert (
            operator.change(f"/api/api-tokens/{token['id']}", **body)["domain_id"]
            == world.a.north.id
        )


@pytest.mark.parametrize(
    ("body", "status"),
    [("{", 400), ("[1]", 422), ("null", 422), ("[" * 99 + "]" * 99, 400), ('"\\ud800"', 400)],
)
def test_a_malformed_body_is_refused_with_a_message(admin, body, status):
    response = admin.post("/api/users", body, content_type="application/json")
    assert (response.status_code, bool(response.json()["message"])) == (status, True)
