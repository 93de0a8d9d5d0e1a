import pytest
from django.test import Client

from tests.haccp.kitchens import CsrfClient, hire, measure, new_company, set_up
from tests.world import PASSWORD


def phone_of(person):
    browser = Client()
    browser.post("/cucina", {"email": person.user.email, "password": PASSWORD})
    return browser


def submit(browser, **form):
    return browser.post("/cucina", form, follow=True).text


def test_the_page_asks_for_a_member_of_some_staff(world):
    assert "Sign in" in Client().get("/cucina/registro").text
    assert "is wrong" in submit(Client(), email=world.a.guest.email, password="nope")
    assert "any kitchen" in submit(Client(), email=world.a.guest.email, password=PASSWORD)


@pytest.mark.parametrize("temperature", ["", "caldo", "999", "\0"])
def test_a_bad_temperature_is_explained_and_not_saved(kitchen, cook, temperature):
    assert "note error" in submit(phone_of(cook), reading=kitchen.fridge, temperature=temperature)
    assert cook.read("/api/temperature-readings")["totalCount"] == 0


def test_the_page_keeps_to_the_role_and_the_company(tenant, kitchen, cook, manager):
    other, phone = set_up(tenant, "Altra"), phone_of(cook)
    fault = measure(cook, kitchen.fridge, 15)["nonConformityId"]
    for form in (
        {"reading": other.fridge, "temperature": "4"},
        {"task": other.admin.read("/api/tasks")["tasks"][0]["id"]},
        {"task": "7"},
        {"company": str(other.company.id)},
        {"action": fault, "correctiveAction": "Richiusa"},
    ):
        assert "note error" in submit(phone, **form)
    assert "does not allow" in phone.get("/cucina/registro", follow=True).text
    assert "note success" in submit(phone_of(manager), action=fault, correctiveAction="Richiusa")
    assert cook.read("/api/non-conformities")["nonConformities"][0]["resolved"] is True


def test_switching_company_and_signing_out(tenant, cook):
    second = new_company(tenant, "Seconda").company
    hire(second, "dipendente", cook.user)
    phone = phone_of(cook)
    assert "<h1>Seconda</h1>" in submit(phone, company=str(second.id))
    assert "Sign in" in submit(phone, leave="")


def test_logging_out_everywhere_signs_the_page_out(cook):
    phone = phone_of(cook)
    assert "Pulizia piani" in phone.get("/cucina").text
    CsrfClient(token=cook.token).send("logout", logoutAll=True)
    assert "Pulizia piani" not in phone.get("/cucina").text
