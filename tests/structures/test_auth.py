import re
from datetime import timedelta

import pytest
from django.utils import timezone

from tenants.models import PasswordReset
from tests.structures.planner import EVENTS, STRUCTURES, Planner, faults
from tests.world import PASSWORD, Api

AUTH = "/api/v1/auth"
NEWCOMER = {"name": "Akela", "email": "Akela@Example.org", "password": "otto car"}


def login(client, user, password=PASSWORD):
    return client.post(f"{AUTH}/login", {"email": user.email.upper(), "password": password})


def refresh_with(token):
    client = Api()
    client.cookies["refresh_token"] = token
    return client.post(f"{AUTH}/refresh")


def test_login_gives_a_token_a_profile_and_a_cookie(world, anonymous):
    response = login(anonymous, world.a.admin)
    body, cookie = response.json(), response.cookies["refresh_token"]
    assert (response.status_code, list(body)) == (200, ["access_token", "token_type", "user"])
    assert body["token_type"] == "bearer"
    assert body["user"] == {
        "id": str(world.a.admin.uuid),
        "email": "admin@a.example.org",
        "name": "admin",
        "is_admin": True,
        "created_at": world.a.admin.created_at.isoformat().replace("+00:00", "Z"),
    }
    assert (cookie["httponly"], cookie["samesite"], cookie["secure"]) == (True, "Lax", "")
    assert cookie["max-age"] == pytest.approx(14 * 86400, abs=60)
    assert Api(token=body["access_token"]).read(f"{AUTH}/me") == body["user"]


def test_the_cookie_is_secure_in_production(world, anonymous, settings):
    settings.PRODUCTION = True
    assert login(anonymous, world.a.guest).cookies["refresh_token"]["secure"] is True


def test_wrong_or_missing_credentials_are_401(world, anonymous):
    assert login(anonymous, world.a.guest, "wrong").json() == {"detail": "Invalid credentials"}
    assert login(anonymous, world.a.guest, "wrong").status_code == 401
    for client in (anonymous, Api(token="a.b.c"), Api(token="")):
        assert client.get(f"{AUTH}/me").status_code == 401
    assert faults(anonymous.post(f"{AUTH}/login", {"email": "x"})) == [
        "body.email",
        "body.password",
    ]


def test_refresh_rotates_the_cookie(world, anonymous):
    first = login(anonymous, world.a.guest).cookies["refresh_token"].value
    response = anonymous.post(f"{AUTH}/refresh")
    assert list(response.json()) == ["access_token", "token_type"]
    assert Api(token=response.json()["access_token"]).read(f"{AUTH}/me")["is_admin"] is False
    assert refresh_with(first).status_code == 401
    assert refresh_with(response.cookies["refresh_token"].value).status_code == 200
    assert Api().post(f"{AUTH}/refresh").status_code == 401


def test_logout_voids_the_cookie_and_leaves_the_access_token(world, anonymous):
    signed_in = login(anonymous, world.a.guest)
    cookie = signed_in.cookies["refresh_token"].value
    response = anonymous.post(f"{AUTH}/logout")
    assert (response.status_code, response.cookies["refresh_token"]["max-age"]) == (204, 0)
    assert refresh_with(cookie).status_code == 401
    assert Api(token=signed_in.json()["access_token"]).get(f"{AUTH}/me").status_code == 200
    assert Api().post(f"{AUTH}/logout").status_code == 204


def test_someone_who_registers_plans_camps_and_reaches_nothing_else(world, anonymous):
    response = anonymous.post(f"{AUTH}/register", NEWCOMER | {"is_admin": True, "role": "admin"})
    assert response.status_code == 201
    assert response.json()["user"]["email"] == "akela@example.org"
    assert response.cookies["refresh_token"].value
    guest = Planner(token=response.json()["access_token"])
    guest.camp()
    assert guest.read(EVENTS)["total"] == 1
    for path in ("/api/users", "/api/api-tokens", "/api/domains", "/api/tenant"):
        assert guest.get(path).status_code == 403
    assert guest.post(STRUCTURES, {}).status_code == 403
    assert Api(world.a.admin).read("/api/users", email="akela")["data"][0]["role"] == "guest"


def test_registration_is_refused_when_taken_weak_or_off(world, anonymous, settings):
    def register(**changes):
        return anonymous.post(f"{AUTH}/register", NEWCOMER | changes)

    assert register(email=world.b.guest.email.upper()).status_code == 400
    assert faults(register(password="7 chars")) == ["body.password"]
    settings.ALLOW_REGISTRATION = False
    assert register().status_code == 403


@pytest.fixture
def reset_token(world, anonymous, mailoutbox, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        for email in ("nobody@example.org", world.a.guest.email):
            assert anonymous.post(f"{AUTH}/forgot-password", {"email": email}).status_code == 202
    (mail,) = mailoutbox
    return re.search(r"token=(\w+)", mail.body)[1]


def test_a_reset_token_works_once_and_ends_every_session(world, anonymous, reset_token):
    cookie = login(anonymous, world.a.guest).cookies["refresh_token"].value
    body = {"token": reset_token, "password": "a new password"}
    assert anonymous.post(f"{AUTH}/reset-password", body).status_code == 204
    assert anonymous.post(f"{AUTH}/reset-password", body).status_code == 400
    assert refresh_with(cookie).status_code == 401
    assert login(anonymous, world.a.guest, "a new password").status_code == 200


def test_a_reset_token_expires(anonymous, reset_token):
    PasswordReset.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    body = {"token": reset_token, "password": "a new password"}
    assert anonymous.post(f"{AUTH}/reset-password", body).status_code == 400


@pytest.mark.parametrize(
    ("route", "quota", "seconds", "status"),
    [("login", 5, 60, 200), ("refresh", 30, 60, 401), ("forgot-password", 5, 3600, 202)],
)
def test_each_address_has_its_quota(world, limits, route, quota, seconds, status):
    def call(address="127.0.0.1"):
        body = {"email": world.a.guest.email, "password": PASSWORD}
        return Api().post(f"{AUTH}/{route}", body, REMOTE_ADDR=address)

    assert {call().status_code for _ in range(quota)} == {status}
    refused = call()
    assert (refused.status_code, list(refused.json())) == (429, ["detail"])
    assert 0 < int(refused["Retry-After"]) <= seconds
    assert call("127.0.0.2").status_code == status
    limits.now += seconds
    assert call().status_code == status
