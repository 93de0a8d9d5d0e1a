"""Invitations, managers and a Pro Loco's profile."""

import re
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from tenants.models import PasswordReset
from tests.catalog.samples import picture
from tests.office.pages import Office
from tests.world import PASSWORD, Api, manager_of

ANNA = {"name": "Anna", "email": "anna@example.org"}
CHOSEN = {"password": PASSWORD, "confirmation": PASSWORD}
ADD = "tenants/user/add/"


@pytest.fixture
def mails(mailoutbox, monkeypatch):
    monkeypatch.setattr("unpli.core.mail.transaction.on_commit", lambda send, robust: send())
    return mailoutbox


def link_in(mail):
    return re.search(r"http://testserver(/invitation\S+)", mail.body)[1]


def test_an_operator_needs_a_pro_loco_or_an_outright_whole_federation(world, admin):
    office = Office(world.a.admin)
    for place in ({}, {"domain": world.a.north.pk, "whole_federation": "on"}):
        assert "Choose either a Pro Loco" in office.refused(ADD, ANNA | place)
    everywhere = ANNA | {"whole_federation": "on"}
    assert "Only an operator" in office.refused(ADD, everywhere | {"manages_domain": "on"})
    office.save(ADD, everywhere)
    [made] = admin.read("/api/users", email="anna")["data"]
    assert (made["role"], made["domain_id"]) == ("user", None)
    office.save(f"tenants/user/{made['id']}/change/", {"phone": "1"})


def test_an_invitation_signs_its_person_in_once(world, mails):
    Office(world.a.admin).save(ADD, ANNA | {"domain": world.a.north.pk, "manages_domain": "on"})
    [mail], visitor = mails, Client()
    assert (mail.to, "north a" in mail.subject) == ([ANNA["email"]], True)
    assert ANNA["email"] in visitor.get(link_in(mail)).text
    assert "differ" in visitor.post(link_in(mail), CHOSEN | {"confirmation": "x"}).text
    assert "too common" in visitor.post(link_in(mail), dict.fromkeys(CHOSEN, "12345678")).text
    entered = visitor.post(link_in(mail), CHOSEN, follow=True)
    assert entered.redirect_chain == [(f"/admin/tenants/domain/{world.a.north.pk}/change/", 302)]
    assert "has expired" in Client().post(link_in(mail), CHOSEN).text


def test_an_invitation_ends_with_its_week_its_successor_or_its_account(world, mails):
    api = Api(manager_of(world.a.north))
    path = f"/api/users/{api.create('/api/users', **ANNA)['id']}"
    api.change(path, invite=True)

    def works():
        return ["Anna" in Client().get(link_in(mail)).text for mail in mails]

    assert works() == [False, True]
    assert PasswordReset.objects.get().expires_at > timezone.now() + timedelta(6.9)
    api.change(path, is_active=False)
    assert works() == [False, False]
    api.change(path, is_active=True)
    PasswordReset.objects.update(expires_at=timezone.now())
    assert works() == [False, False]


def test_an_admins_api_asks_for_a_password_or_an_invitation(world, admin, mails):
    def refused(**body):
        return list(admin.post("/api/users", ANNA | body).json()["errors"])

    assert refused() == refused(invite=False) == ["password"]
    assert refused(invite=True, password=PASSWORD) == refused(invite=1, is_active=0) == ["invite"]
    assert refused(invite=True, manages_domain=True) == ["manages_domain"]
    assert admin.put(f"/api/users/{world.a.guest.pk}", {"invite": True}).status_code == 422
    assert mails == []
    body = ANNA | {"invite": True, "manages_domain": True, "domain_id": world.a.north.pk}
    made = admin.create("/api/users", **body)
    assert (made["manages_domain"], len(mails)) == (True, 1)
    assert admin.change(f"/api/users/{made['id']}", role="admin")["manages_domain"] is False


def test_a_manager_deactivates_an_operator_and_not_itself(world, operator):
    office = Office(manager := manager_of(world.a.north))
    office.save(f"tenants/user/{world.a.north_user.pk}/change/", {"is_active": []})
    assert operator.get("/api/me").status_code == 401
    assert "your own" in office.refused(f"tenants/user/{manager.pk}/change/", {"is_active": []})


def test_a_manager_sends_fifty_invitations_an_hour(world, limits, mails):
    api = Api(manager_of(world.a.north))
    path = f"/api/users/{api.create('/api/users', **ANNA)['id']}"
    statuses = [api.put(path, {"invite": True}).status_code for _ in range(50)]
    assert (statuses, len(mails)) == ([200] * 49 + [422], 50)


def test_a_manager_edits_the_profile_and_the_start_page_shows_it(world, operator, client):
    office, path = Office(manager_of(world.a.north)), f"tenants/domain/{world.a.north.pk}/change/"
    assert "BG, LE" in office.refused(path, {"city": "Castro"})
    assert "must be a JPEG" in office.refused(path, {"logo": SimpleUploadedFile("a.pdf", b"%PDF-")})
    logo = SimpleUploadedFile("logo.png", picture())
    office.save(path, {"city": "cantu", "website": "cantu.example.org", "logo": logo})
    shown = operator.read("/api/me")["domain"]
    assert [shown[key] for key in ("city", "province", "region")] == ["Cantù", "CO", "Lombardia"]
    served = client.get(shown["logo_url"])
    assert served.content[8:12] == b"WEBP"
    assert client.get(shown["logo_url"], HTTP_IF_NONE_MATCH=served["ETag"]).status_code == 304
    assert "https://cantu.example.org" in client.get("/", {"q": "cantu"}).text
    assert "Cantù" in office.text(path.replace("change", "history"))
    office.save(path, {"remove_logo": "on"})
    assert client.get(shown["logo_url"]).status_code == 404


def test_the_api_gives_a_town_its_province(world, admin):
    path = f"/api/admin/tenants/{world.a.tenant.pk}/domains/{world.a.north.pk}"
    assert admin.change(path, city="Edolo")["province"] == "BS"
    assert admin.change(path, city="Matera")["region"] == "Basilicata"
    assert list(admin.put(path, {"province": "Atlantide"}).json()["errors"]) == ["province"]
    assert admin.put(path, {"website": "javascript:alert(1)"}).status_code == 422


def test_an_admin_is_told_why_it_cannot_delete_itself(world):
    office, pk = Office(world.a.admin), world.a.admin.pk
    answer = office.post(f"/admin/tenants/user/{pk}/delete/", {"post": "yes"})
    assert "You cannot delete your own account." in answer.text
    assert office.get(f"/admin/tenants/user/{pk}/change/").status_code == 200


def test_a_manager_is_offered_no_filter_by_roles_beyond_reach(world):
    def offers_roles(user):
        return bool(Office(user).page("tenants/user/").xpath("//a[contains(@href, 'role__')]"))

    assert offers_roles(world.a.admin)
    assert not offers_roles(manager_of(world.a.north))
