import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from benchmarks.haccp_kitchen import day
from tenants.scoping import all_tenants
from tests.haccp.kitchens import CsrfClient, assert_shape, new_company, refused, set_up
from tests.world import PASSWORD, Api

NAMES = {"firstName": "Aiuto", "lastName": "Cuoco"}


def invite(kitchen, email="new@example.org", **changes):
    person = {"role": "dipendente", "categories": ["Cuochi"], "haccpExpiry": day(90), **NAMES}
    body = person | {"email": email, "departmentId": kitchen.department} | changes
    return kitchen.admin.post("/api/staff/invite", body)


def accept(token, password=PASSWORD):
    return CsrfClient().send("invite/accept", token=token, password=password, **NAMES)


def test_an_invited_cook_accepts_once_and_signs_in(kitchen, visitor, mails):
    sent = invite(kitchen)
    assert sent.status_code == 201
    assert_shape(sent.json(), {"success": True, "inviteToken": str, "expiresAt": str})
    token = sent.json()["inviteToken"]
    assert (mails[0].to, token in mails[0].body) == (["new@example.org"], True)
    assert "password" in refused(accept(token, "short 1"))
    shape = {
        "success": True,
        "user": {"id": str, "email": "new@example.org", "emailVerified": False, **NAMES},
        "company": {"id": str, "name": str, "businessType": str},
        "role": "dipendente",
        "permissions": [str],
        "onboardingRequired": False,
    }
    assert_shape(accept(token).json(), shape)
    assert "token" in refused(accept(token))
    assert visitor.login("new@example.org").json()["company"]["name"] == "Sagra del Risotto"


@pytest.mark.parametrize(("days", "status"), [(6.9, 200), (7.1, 400)])
def test_an_invite_lasts_seven_days(kitchen, monkeypatch, days, status):
    later = timezone.now() + timedelta(days=days)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert accept(kitchen.invite).status_code == status


@pytest.mark.parametrize("token", ["x", "è" * 96, "0" * 96])
def test_a_made_up_token_is_refused(tenant, token):
    assert "token" in refused(accept(token))


def test_a_members_id_is_not_enough_to_forge_a_token(kitchen):
    assert "token" in refused(accept(kitchen.invite[:32] + "0" * 64))


def test_the_company_must_be_active(kitchen):
    with all_tenants():
        type(kitchen.company).objects.update(is_active=False)
    assert "token" in refused(accept(kitchen.invite))


@pytest.mark.parametrize("change", [{"email": "else@example.org"}, {"isActive": False}])
def test_a_new_address_or_a_removal_voids_the_invite(kitchen, change):
    sent = invite(kitchen).json()
    kitchen.admin.change(f"/api/staff/{sent['member']['id']}", **change)
    kitchen.admin.change(
        f"/api/staff/{sent['member']['id']}", email="new@example.org", isActive=True
    )
    assert "token" in refused(accept(sent["inviteToken"]))


def test_an_address_is_invited_once_and_a_new_invite_voids_the_old(kitchen):
    first = invite(kitchen).json()
    assert "email" in refused(invite(kitchen, "NEW@example.org"))
    assert "email" in refused(invite(kitchen, kitchen.admin.user.email))
    second = kitchen.admin.create(f"/api/staff/{first['member']['id']}/reinvite")
    refused(accept(first["inviteToken"]))
    assert accept(second["inviteToken"]).status_code == 200
    refused(kitchen.admin.post(f"/api/staff/{first['member']['id']}/reinvite"), 409)


def test_someone_who_left_gets_back_in_only_by_accepting_again(kitchen, cook):
    kitchen.admin.delete(f"/api/staff/{cook.member.id}")
    token = invite(kitchen, cook.user.email).json()["inviteToken"]
    refused(cook.get("/api/departments"), 403)
    assert accept(token).status_code == 200
    assert cook.get("/api/departments").status_code == 200


def test_an_invite_cannot_take_over_an_account(tenant, kitchen, visitor):
    victim = new_company(tenant).admin.user
    token = invite(kitchen, victim.email).json()["inviteToken"]
    refused(accept(token, "the inviter's own 1"), 401)
    refused(visitor.login(victim.email, "the inviter's own 1"), 401)
    assert len(visitor.login(victim.email).json()["companies"]) == 1

    assert accept(token).json()["user"]["emailVerified"] is False
    assert len(visitor.login(victim.email).json()["companies"]) == 2
    assert Api(victim).read("/api/me")["name"] == victim.name


def test_an_account_of_another_tenant_cannot_join(world):
    token = invite(set_up(world.a.tenant), world.b.guest.email).json()["inviteToken"]
    refused(accept(token), 409)


def test_the_mailed_link_opens_a_page_that_accepts(kitchen, visitor, mails):
    invite(kitchen)
    link, browser = re.search(r"http://testserver(\S+)", mails[0].body)[1], Client()
    assert "Sagra del Risotto" in browser.get(link).text
    form = {"first_name": "Aiuto", "last_name": "Cuoco"}
    assert "errorlist" in browser.post(link, form | {"password": "short"}).text
    assert "You have joined" in browser.post(link, form | {"password": PASSWORD}).text
    assert browser.get(link).status_code == 400
    assert visitor.login("new@example.org").status_code == 200
