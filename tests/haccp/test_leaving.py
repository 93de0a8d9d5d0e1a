"""Signing out, leaving a company, and coming back."""

import pytest

from benchmarks.haccp_kitchen import day
from haccp.errors import LastAdmin
from haccp.models import StaffMember
from tenants.credentials import passwords, sessions
from tenants.models import User
from tenants.scoping import all_tenants
from tests.haccp.kitchens import CsrfClient, hire, new_company, refused, upload
from tests.world import PASSWORD, Api


def test_the_last_admin_who_can_sign_in_stays(world):
    kitchen, tourism = new_company(world.a.tenant), Api(world.a.admin)
    own, other = kitchen.admin, hire(kitchen.company, "admin")
    tourism.change(f"/api/users/{other.user.pk}", is_active=False)
    refused(own.delete(f"/api/staff/{own.member.id}"), 409)
    assert tourism.delete(f"/api/users/{own.user.pk}").status_code == 409
    assert tourism.put(f"/api/users/{own.user.pk}", {"is_active": False}).status_code == 409
    with kitchen.company.in_scope(), pytest.raises(LastAdmin):
        StaffMember.objects.update(role="dipendente")
    assert tourism.delete(f"/api/users/{other.user.pk}").status_code == 204
    hire(kitchen.company, "admin")
    assert tourism.delete(f"/api/users/{own.user.pk}").status_code == 204


@pytest.mark.parametrize("how", ["logout", "password", "structures"])
def test_a_signed_out_phone_is_no_hijacker_and_opens_no_session(kitchen, cook, visitor, how):
    session = visitor.login(cook.user.email).json()["session"]
    phone = CsrfClient(token=session["accessToken"])
    if how == "logout":
        phone.send("logout")
    elif how == "password":
        passwords.change_password(cook.user, "another password 1")
    else:
        sessions.spend(session["refreshToken"])  # All that the structures API's sign-out does.
    refused(visitor.post("/auth/refresh", {"refreshToken": session["refreshToken"]}), 401)
    refused(phone.post("/auth/switch-company", {"companyId": kitchen.company.id}), 401)
    assert kitchen.admin.read("/api/security/events")["totalCount"] == 0


@pytest.mark.parametrize("has_left", [True, False])
def test_someone_whose_address_changed_is_invited_again(kitchen, cook, visitor, has_left):
    with all_tenants():
        User.objects.filter(pk=cook.user.pk).update(email="new@example.org")
    if has_left:
        kitchen.admin.delete(f"/api/staff/{cook.member.id}")
    names = {"firstName": "Di", "lastName": "Nuovo"}
    person = {"email": "new@example.org", "role": "responsabile", "categories": ["Cuochi"]}
    person |= {"departmentId": kitchen.department, "haccpExpiry": day(99)}
    token = kitchen.admin.create("/api/staff/invite", **person, **names)["inviteToken"]
    joined = visitor.send("invite/accept", token=token, password=PASSWORD, **names)
    assert joined.json()["role"] == "responsabile"


def test_refusals_from_shared_code_are_italian_too(kitchen):
    admin = kitchen.admin
    for response, expected in (
        (admin.get("/api/temperature-readings?startDate=ieri"), "Deve essere una data"),
        (admin.get("/api/audit/logs?endDate=1800-01-01"), "Deve essere una data"),
        (admin.get("/api/products?lot=%01"), "carattere di controllo"),
        (admin.post("/api/tasks", "{", content_type="application/json"), "riga 1"),
        (admin.post("/api/tasks", "a", content_type="text/plain"), "non accetta"),
        (upload(admin, kitchen.fridge, "Data;T", map="x"), "COLONNA=campo"),
    ):
        assert expected in " ".join(refused(response, response.status_code).values())
