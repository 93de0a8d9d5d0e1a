import pytest
from django.test import Client
from lxml import html

from benchmarks.haccp_kitchen import day
from haccp.vocabularies import FoodCategory
from tests.haccp.kitchens import CsrfClient, hire, measure, new_company, phone_of, set_up
from tests.haccp.scene import stocked
from tests.world import PASSWORD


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
    assert ">Seconda</a></header>" in submit(phone, company=str(second.id))
    assert "Sign in" in submit(phone, leave="")


def test_logging_out_everywhere_signs_the_page_out(cook):
    phone = phone_of(cook)
    assert "Pulizia piani" in phone.get("/cucina").text
    CsrfClient(token=cook.token).send("logout", logoutAll=True)
    assert "Pulizia piani" not in phone.get("/cucina").text


def resend(browser, path, **changes):
    """Send a page's main form as it stands, but for `changes`."""
    forms = html.fromstring(browser.get(path).content).forms
    form = max(forms, key=lambda each: len(each.inputs))
    values = {}
    for name, value in form.form_values():
        values.setdefault(name, []).append(value)
    return browser.post(path, values | changes, follow=True).text


def test_one_button_saves_every_temperature_and_an_unlikely_one_asks_first(kitchen, cook):
    phone, typed = phone_of(cook), {f"t-{kitchen.fridge}": "3,5", f"t-{kitchen.freezer}": "19"}
    assert "It really is 19 °C" in submit(phone, **typed)
    assert "It really is 19 °C" in submit(phone, **typed, **{f"sure-{kitchen.freezer}": "91"})
    assert cook.read("/api/temperature-readings")["totalCount"] == 0
    task = cook.read("/api/tasks")["tasks"][0]["id"]
    submit(phone, **typed, **{f"sure-{kitchen.freezer}": "19"}, task=task)
    assert cook.read("/api/temperature-readings")["totalCount"] == 2
    assert cook.read("/api/task-completions")["totalCount"] == 1


RECORDS = {
    "punti": ("conservation-points", "points"),
    "attivita": ("tasks", "tasks"),
    "personale": ("staff", "staff"),
    "calendario": ("calendars", "calendars"),
    "merci": ("products", "products"),
    "menu": ("menus", "menus"),
}


def test_a_records_form_loses_nothing_and_keeps_to_the_role_and_the_company(tenant):
    kitchen, other = stocked(tenant, "Questa"), set_up(tenant, "Altra")
    own, stranger = phone_of(kitchen.admin), phone_of(other.admin)
    cook = phone_of(hire(kitchen.company, "dipendente"))

    def stored(resource, key):
        return kitchen.admin.read(f"/api/{resource}")[key][0] | {"updatedAt": None}

    for slug, source in RECORDS.items():
        path = f"/cucina/{slug}/{(before := stored(*source))['id']}"
        assert "Saved." in resend(own, path)
        assert stranger.get(path).status_code == 404
        assert cook.get(path).status_code == 403
        for browser in (stranger, cook):
            for form in ({"name": "X"}, {"delete": ""}, {"publish": "false"}):
                assert "note success" not in browser.post(path, form, follow=True).text
        assert stored(*source) == before
    reading = kitchen.admin.read("/api/temperature-readings")["readings"][0]
    fault = reading["nonConformityId"]
    stranger.post(f"/cucina/letture/{reading['id']}", {"temperature": 3, "reason": "X"})
    stranger.post("/cucina/non-conformita", {"action": fault, "correctiveAction": "X"})
    assert kitchen.admin.read(f"/api/non-conformities/{fault}")["nonConformity"]["status"] == "open"
    assert "valid choice" in stranger.post("/cucina/logger", {"point": kitchen.fridge}).text


def test_a_refused_form_says_why_and_keeps_what_was_typed(kitchen):
    phone = phone_of(kitchen.admin)
    page = resend(phone, f"/cucina/punti/{kitchen.fridge}", name="Nuovo", target_temperature="30")
    assert ('value="Nuovo"' in page, "the target must be" in page) == (True, True)
    page = resend(phone, f"/cucina/personale/{kitchen.admin.member.id}", role="dipendente")
    assert "no administrator" in page


def test_the_calendar_changes_from_today_and_the_past_by_an_amendment(kitchen):
    phone = phone_of(kitchen.admin)
    year = kitchen.admin.read("/api/calendars")["calendars"][0]["id"]
    assert "make an amendment" in resend(phone, f"/cucina/calendario/{year}", closure_dates=day(-1))
    dates = {"start_date": day(-1), "end_date": day(-1)}
    assert "→ 0" in resend(phone, "/cucina/rettifiche", reason="Pioggia", **dates)


@pytest.mark.parametrize("food", FoodCategory.values)
def test_the_preset_takes_any_food(fresh, food):
    dates = {"fiscal_year_start": day(), "fiscal_year_end": day(2), "address": "Via Roma 1"}
    resend(
        phone_of(fresh.admin), "/cucina/avvio", point0="Primo", point0kind=food, point1="", **dates
    )
    points = fresh.admin.read("/api/conservation-points")["points"]
    assert [each["categories"] for each in points] == [["deep_frozen"], [food]]


def test_a_forgotten_password_is_mailed_and_closed_registration_says_so(cook, mails, settings):
    mails.clear()
    Client().post("/cucina/password", {"email": cook.user.email})
    assert "token=" in mails[0].body
    settings.ALLOW_REGISTRATION = False
    assert Client().get("/cucina/iscrizione").status_code == 403
