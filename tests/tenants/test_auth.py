import re
from datetime import timedelta

import pytest
from django.utils import timezone

from tenants.credentials import sessions
from tenants.models import PasswordReset
from tenants.scoping import all_tenants
from tests.world import PASSWORD, Api, partner

NEW = {"password": "a brand new one", "password_confirmation": "a brand new one"}


def login(email, password=PASSWORD, **extra):
    return Api().post("/api/auth/login", {"email": email, "password": password}, **extra)


def test_login_gives_a_token_and_the_context_whatever_the_case_of_the_address(world):
    body = login("North@A.example.org").json()
    assert (body["token_type"], body["tenant_id"]) == ("Bearer", world.a.tenant.id)
    assert body["domain"]["slug"] == "north"
    assert "password" not in body["user"]
    me = Api(token=body["token"]).read("/api/me/")
    assert (me["email"], me["tenant"]["slug"]) == ("north@a.example.org", "a")


def test_a_wrong_password_and_an_unknown_address_get_the_same_answer(world):
    wrong, unknown = login(world.a.admin.email, "nope"), login("nobody@example.org")
    assert (wrong.status_code, wrong.json()) == (401, unknown.json())


@pytest.mark.parametrize("token", ["123", "è", "", "a b", "a.b.c", "\0"])
def test_a_malformed_bearer_is_401(db, token):
    response = Api(token=token).get("/api/me")
    assert (response.status_code, response.json()) == (401, {"message": "Unauthenticated."})


def test_an_access_token_works_and_a_public_token_does_not(world):
    session, _ = sessions.open_session(world.a.admin)
    assert Api(token=sessions.access_token(session).token).get("/api/users").status_code == 200
    assert partner(world.a.tenant).get("/api/users").status_code == 401


def test_logout_ends_that_session_only(world, admin):
    other = Api(world.a.admin)
    assert admin.post("/api/auth/logout").status_code == 200
    assert (admin.get("/api/me").status_code, other.get("/api/me").status_code) == (401, 200)


@pytest.mark.parametrize("owner", ["north_user", "north", "tenant"])
def test_deactivation_takes_effect_on_the_next_request(world, operator, owner):
    row = getattr(world.a, owner)
    row.is_active = False
    with all_tenants():
        row.save()
    assert operator.get("/api/me").status_code == login(world.a.north_user.email).status_code == 401


def test_changing_the_password_ends_the_other_sessions(world, admin):
    other = Api(world.a.admin)
    path = "/api/auth/change-password"
    assert "current_password" in admin.post(path, NEW | {"current_password": "x"}).json()["errors"]
    assert admin.post(path, NEW | {"current_password": PASSWORD}).status_code == 200
    assert (admin.get("/api/me").status_code, other.get("/api/me").status_code) == (200, 401)
    assert login(world.a.admin.email).status_code == 401
    assert login(world.a.admin.email, NEW["password"]).status_code == 200


@pytest.fixture
def reset(world, anonymous, mailoutbox, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        for email in (world.a.admin.email, "nobody@example.org"):
            assert anonymous.post("/api/auth/forgot-password", {"email": email}).status_code == 200
    [mail] = mailoutbox
    return NEW | {"email": mail.to[0], "token": re.search(r"token=(\w+)", mail.body)[1]}


def test_a_reset_token_works_once_and_ends_every_session(world, admin, anonymous, reset):
    path = "/api/auth/reset-password"
    assert anonymous.post(path, reset | {"email": world.b.admin.email}).status_code == 422
    assert [anonymous.post(path, reset).status_code for _ in range(2)] == [200, 422]
    assert admin.get("/api/me").status_code == 401
    assert login(reset["email"], NEW["password"]).status_code == 200


def test_a_reset_token_expires(anonymous, reset):
    PasswordReset.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert anonymous.post("/api/auth/reset-password", reset).status_code == 422


def test_the_mailed_link_opens_a_page_that_sets_the_password(client, reset):
    form = {"password": NEW["password"], "confirmation": NEW["password"]}
    page = f"/reset-password?token={reset['token']}"
    assert b"has been changed" in client.post(page, form).content
    assert b"has expired" in client.post(page, form).content
    assert login(reset["email"], NEW["password"]).status_code == 200


def test_a_refresh_token_rotates_once(world):
    session, first = sessions.open_session(world.a.guest)
    assert sessions.rotate(first)[0] == session
    assert sessions.rotate(first) is None


def test_five_failed_sign_ins_lock_the_address_out_for_the_minute(world, limits):
    assert [login(world.a.admin.email, "x").status_code for _ in range(6)] == [401] * 5 + [429]
    assert login(world.a.admin.email).status_code == 429
    assert login(world.a.admin.email, REMOTE_ADDR="127.0.0.2").status_code == 200
    limits.now += 61
    assert login(world.a.admin.email).status_code == 200


@pytest.mark.parametrize("signed_in", [True, False])
def test_the_61st_request_is_429_whatever_x_forwarded_for_says(world, limits, signed_in):
    api = Api(world.a.admin) if signed_in else Api(token="wrong")
    answers = [api.get("/api/me", HTTP_X_FORWARDED_FOR=f"192.0.2.{n}") for n in range(61)]
    assert [answer.status_code for answer in answers].index(429) == 60
    assert (answers[0]["X-RateLimit-Limit"], answers[0]["X-RateLimit-Remaining"]) == ("60", "59")
    assert 1 <= int(answers[-1]["Retry-After"]) <= 60


def test_behind_a_trusted_proxy_only_its_own_entry_counts(world, limits, settings):
    settings.TRUSTED_PROXY_COUNT, settings.API_RATE_LIMIT = 1, "1/m"
    chains = ["192.0.2.1, 192.0.2.7", "192.0.2.2, 192.0.2.7", "192.0.2.8"]
    assert [Api().get("/api/me", HTTP_X_FORWARDED_FOR=c).status_code for c in chains] == [
        401,
        429,
        401,
    ]
