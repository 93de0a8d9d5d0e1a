import re
from datetime import datetime, timedelta
from urllib.parse import unquote

import pytest
from django.utils import timezone

from tenants.scoping import all_tenants
from tests.haccp.kitchens import CsrfClient, assert_shape, hire, new_company, refused
from tests.world import PASSWORD, Api

USER = {"id": str, "email": str, "firstName": str, "lastName": str}
COMPANY = {"id": str, "name": str, "businessType": str}
REGISTRATION = {
    "email": "Owner@Example.org",
    "password": PASSWORD,
    "companyName": "Osteria del Ponte",
    "businessType": "Osteria",
    "firstName": "Prima",
    "lastName": "Titolare",
}


def test_register_makes_a_company_and_its_admin_and_opens_no_session(visitor):
    response = visitor.send("register", **REGISTRATION)
    assert response.status_code == 201
    shape = {
        "success": True,
        "user": USER | {"emailVerified": False, "email": "owner@example.org"},
        "company": COMPANY | {"onboardingCompleted": False, "businessType": "osteria"},
        "onboardingRequired": True,
        "nextStep": 1,
    }
    assert_shape(response.json(), shape)
    assert "session" not in response.json()
    owner = Api(token=visitor.login("owner@example.org").json()["session"]["accessToken"])
    assert [member["role"] for member in owner.read("/api/staff")["staff"]] == ["admin"]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("email", "not an address"),
        ("password", "eleven ch4r"),
        ("password", "only letters in here"),
        ("password", "123456789012"),
        ("companyName", "X"),
        ("companyName", "X" * 101),
        ("businessType", "officina"),
        ("firstName", ""),
        ("lastName", None),
        ("csrfToken", "x" * 64),
    ],
)
def test_register_names_what_is_wrong(visitor, key, value):
    assert list(refused(visitor.send("register", **REGISTRATION | {key: value}))) == [key]


def test_an_address_and_a_company_name_are_taken_whatever_their_case(visitor):
    visitor.send("register", **REGISTRATION | {"companyName": "Caffè"})
    again = REGISTRATION | {"email": "OWNER@example.org"}
    assert "email" in refused(visitor.send("register", **again))
    again = REGISTRATION | {"email": "other@example.org", "companyName": "CAFFÈ"}
    assert "companyName" in refused(visitor.send("register", **again))


def test_registration_can_be_closed(visitor, settings):
    settings.ALLOW_REGISTRATION = False
    refused(visitor.send("register", **REGISTRATION), 403)


def test_a_registrant_reaches_no_tourist_content(visitor):
    visitor.send("register", **REGISTRATION)
    owner = Api(token=visitor.login("owner@example.org").json()["session"]["accessToken"])
    assert owner.read("/api/me")["role"] == "guest"
    for path in ("/api/events", "/api/venues", "/api/users", "/api/api-tokens", "/api/domains"):
        assert owner.get(path).status_code == 403


def test_the_mailed_link_verifies_the_address(visitor, mails):
    visitor.send("register", **REGISTRATION)
    link = re.search(r"http://testserver(\S+token=(\S+))", mails[0].body)
    refused(visitor.send("verify-email", token=unquote(link[2]) + "x"))
    assert visitor.login("owner@example.org").json()["user"]["emailVerified"] is False
    assert visitor.get(link[1]).status_code == 200
    assert visitor.login("owner@example.org").json()["user"]["emailVerified"] is True


def test_a_new_verification_link_can_be_asked_for(visitor, fresh, mails):
    assert fresh.admin.post("/auth/send-verification").status_code == 200
    token = unquote(re.search(r"token=(\S+)", mails[0].body)[1])
    assert visitor.send("verify-email", token=token).json()["success"] is True
    assert fresh.admin.read("/auth/session")["user"]["emailVerified"] is True


@pytest.mark.parametrize(("remember", "days"), [(False, 14), (True, 30)])
def test_login(visitor, fresh, remember, days):
    body = visitor.login(fresh.admin.user.email, rememberMe=remember).json()
    tokens = {"accessToken": str, "refreshToken": str, "expiresAt": str, "rememberMe": remember}
    shape = {
        "success": True,
        "user": USER | {"emailVerified": bool},
        "session": tokens,
        "company": COMPANY | {"onboardingCompleted": False},
        "permissions": [str],
        "onboardingRequired": True,
    }
    assert_shape(body, shape)
    lasts = datetime.fromisoformat(body["session"]["refreshExpiresAt"]) - timezone.now()
    assert abs(lasts - timedelta(days=days)) < timedelta(minutes=1)


def test_a_wrong_password_and_an_unknown_address_get_the_same_answer(visitor, fresh):
    wrong, unknown = visitor.login(fresh.admin.user.email, "nope"), visitor.login("no@example.org")
    assert (wrong.status_code, wrong.json()) == (401, unknown.json())
    assert wrong.json()["error"] == "INVALID_CREDENTIALS"
    assert wrong.json()["message"] == "Email o password non corretti"


def test_login_names_every_missing_field(visitor):
    response = visitor.post("/auth/login", {})
    assert_shape(refused(response), {"email": str, "password": str, "csrfToken": str})
    assert response.json()["error"] == "VALIDATION_ERROR"


def test_the_csrf_token_may_come_in_a_header_but_needs_its_own_cookie(visitor, fresh):
    body = {"email": fresh.admin.user.email, "password": PASSWORD}
    assert (
        visitor.post("/auth/login", body, headers={"X-CSRF-Token": visitor.csrf}).status_code == 200
    )
    for stranger in (Api(), CsrfClient()):
        assert "csrfToken" in refused(
            stranger.post("/auth/login", body | {"csrfToken": visitor.csrf})
        )


def test_a_person_of_two_companies_picks_one_and_switches(visitor, tenant, fresh):
    second, foreign = (new_company(tenant, name).company for name in ("Seconda", "Altrui"))
    user = hire(second, "dipendente", fresh.admin.user).user
    first = visitor.login(user.email).json()
    assert (first["company"]["name"], first["role"]) == ("Nuova", "admin")
    assert [each["name"] for each in first["companies"]] == ["Nuova", "Seconda"]
    assert visitor.login(user.email, companyId=str(second.id)).json()["role"] == "dipendente"
    refused(visitor.login(user.email, companyId=str(foreign.id)), 403)

    client = Api(token=first["session"]["accessToken"])
    refused(client.post("/auth/switch-company", {"companyId": str(foreign.id)}), 403)
    switched = client.post("/auth/switch-company", {"companyId": str(second.id)}).json()
    assert switched["session"]["refreshExpiresAt"] == first["session"]["refreshExpiresAt"]
    there = Api(token=switched["session"]["accessToken"])
    assert there.read("/api/company")["id"] == str(second.id)
    refused(there.post("/api/departments", {"name": "Bar"}), 403)


def test_a_removed_member_does_not_fall_back_to_another_company(tenant, fresh):
    second = new_company(tenant, "Seconda")
    there = hire(second.company, "dipendente", fresh.admin.user)
    second.admin.delete(f"/api/staff/{there.member.id}")
    refused(there.get("/api/departments"), 403)


def test_a_tenants_admin_may_enter_its_companies_and_no_others(world):
    ours, theirs = (new_company(each.tenant).company for each in (world.a, world.b))
    visitor, email = CsrfClient(), world.a.admin.email
    assert visitor.login(email).json()["company"] is None
    assert visitor.login(email, companyId=str(ours.id)).json()["role"] == "admin"
    refused(visitor.login(email, companyId=str(theirs.id)), 403)
    refused(visitor.login(world.a.north_user.email, companyId=str(ours.id)), 403)
    assert visitor.login(world.superadmin.email, companyId=str(theirs.id)).status_code == 200


def test_a_deactivated_company_is_shut(fresh):
    fresh.company.is_active = False
    with all_tenants():
        fresh.company.save()
    refused(fresh.admin.get("/api/departments"), 403)


def test_the_refresh_token_keeps_working_until_logout(visitor, fresh):
    session = visitor.login(fresh.admin.user.email).json()["session"]
    for _ in range(2):
        body = visitor.post("/auth/refresh", {"refreshToken": session["refreshToken"]}).json()
        assert_shape(body, {"success": True, "accessToken": str, "expiresAt": str})
    client = CsrfClient(token=body["accessToken"])
    assert "csrfToken" in refused(client.post("/auth/logout", {}))
    shape = {"success": True, "message": str, "loggedOutSessions": 1}
    assert_shape(client.send("logout").json(), shape)
    refused(visitor.post("/auth/refresh", {"refreshToken": session["refreshToken"]}), 401)
    refused(client.get("/api/departments"), 401)
    assert fresh.admin.get("/api/departments").status_code == 200


def test_logout_everywhere_ends_the_other_doors_sessions_too(fresh):
    tourism = Api(fresh.admin.user)
    response = CsrfClient(token=fresh.admin.token).send("logout", logoutAll=True)
    assert response.json()["loggedOutSessions"] == 2
    assert tourism.get("/api/me").status_code == 401


def test_a_reset_sets_the_password_once_and_ends_every_session(visitor, fresh, mails):
    email, new = fresh.admin.user.email, "a new password 7"
    for address in (email, "nobody@example.org"):
        body = visitor.send("forgot-password", email=address).json()
        assert_shape(body, {"success": True, "message": str, "resetTokenExpiry": str})
    (mail,) = mails
    token = re.search(r"token=(\w+)", mail.body)[1]
    assert "password" in refused(
        visitor.send("reset-password", token=token, password="too short 1")
    )
    body = visitor.send("reset-password", token=token, password=new).json()
    assert_shape(body, {"success": True, "message": str, "loginRequired": True})
    assert "token" in refused(visitor.send("reset-password", token=token, password=new))
    assert fresh.admin.read("/auth/session") == {"valid": False}
    assert visitor.login(email, new).status_code == 200


def test_session(visitor, fresh):
    shape = {"valid": True, "user": USER, "company": COMPANY, "permissions": [str]}
    assert_shape(fresh.admin.read("/auth/session"), shape | {"expiresAt": str})
    assert visitor.read("/api/v1/auth/session") == {"valid": False}


def test_the_shared_paths_answer_in_this_shape_when_asked_in_it(visitor, fresh):
    body = {"email": fresh.admin.user.email, "password": PASSWORD}
    signed_in = visitor.post("/api/v1/auth/login", body | {"csrfToken": visitor.csrf})
    assert signed_in["API-Version"] == "v1"
    refresh = {"refreshToken": signed_in.json()["session"]["refreshToken"]}
    assert "accessToken" in visitor.post("/api/v1/auth/refresh/", refresh).json()
    headers = {"API-Version": "v1", "X-CSRF-Token": visitor.csrf}
    assert "session" in visitor.post("/api/v1/auth/login", body, headers=headers).json()


def test_a_sign_in_at_any_door_serves_all_three_apis(world):
    user = hire(new_company(world.a.tenant).company, "admin", world.a.north_user).user
    visitor, body = CsrfClient(), {"email": user.email, "password": PASSWORD}
    for token in (
        visitor.post("/api/auth/login", body).json()["token"],
        visitor.post("/api/v1/auth/login", body).json()["access_token"],
        visitor.post("/api/v1/auth/login", body | {"csrfToken": visitor.csrf}).json()["session"][
            "accessToken"
        ],
    ):
        paths = ("/api/events", "/api/v1/events", "/api/departments")
        assert [Api(token=token).get(path).status_code for path in paths] == [200] * 3
