import re

import pytest
from django.test import Client

from haccp.models import Company, StaffMember
from tenants.scoping import all_tenants
from tests.haccp.kitchens import CsrfClient, new_company
from tests.world import PASSWORD

STAFF = "/admin/haccp/staffmember/"


@pytest.fixture
def office(world):
    browser = Client()
    browser.force_login(world.superadmin)
    return browser


def test_with_registration_closed_a_superadmin_opens_a_company(office, settings, mails):
    settings.ALLOW_REGISTRATION = False
    form = {"name": "Sagra", "business_type": "sagra", "is_active": "on"}
    assert (
        "VAT number:" in office.post("/admin/haccp/company/add/", form | {"vat_number": "1"}).text
    )
    office.post("/admin/haccp/company/add/", form)
    with all_tenants():
        person = {"first_name": "Prima", "last_name": "Titolare", "email": "Owner@example.org"}
        person |= {"role": "admin", "categories": "Cuochi", "is_active": "on"}
        office.post(f"{STAFF}add/", person | {"company": Company.objects.get().id})
        office.post(STAFF, {"action": "invite", "_selected_action": StaffMember.objects.get().id})
    token = re.search(r"token=(\w+)", mails[0].body)[1]
    names = {"firstName": "Prima", "lastName": "Titolare"}
    joined = CsrfClient().send("invite/accept", token=token, password=PASSWORD, **names).json()
    assert (joined["role"], joined["onboardingRequired"]) == ("admin", True)


def test_the_last_admin_stays_here_too(world, office):
    member = new_company(world.a.tenant).admin.member
    form = {"first_name": "A", "last_name": "B", "role": "dipendente", "categories": "Cuochi"}
    assert "no administrator" in office.post(f"{STAFF}{member.id}/change/", form).text
