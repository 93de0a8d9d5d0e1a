"""From the federation's sheet to a volunteer's sagra, in Italian, in Chromium."""

import re
from email import message_from_string, policy
from json import load

import pytest
from playwright.sync_api import expect

from benchmarks.installation import installation, loopback
from tests.catalog.samples import picture
from tests.office.visitor import DESK, PHONE, Visitor
from unpli.core import comuni

TOWNS = ["Edolo", *(each.name for each in comuni.in_province("BG")[:49])]
DAYS = ("2040-06-08", "2040-06-09", "2040-06-10")


@pytest.fixture(scope="module")
def server():
    """Its own, as fifty more Pro Loco would change what others find in the shared demo."""
    with installation(RATELIMIT_ENABLE="false") as site:
        site.manage("seed")
        with site.serve() as running:
            yield running


def accept_invitation(visitor, server, address):
    texts = re.findall(r"^Content-Type: text/plain.*?^-{79}", server.log.read_text(), re.M | re.S)
    mails = (message_from_string(text, policy=policy.default) for text in texts)
    [mail] = (each for each in mails if each["To"] == address)
    assert mail["Subject"] == "Il tuo invito: Pro Loco Edolo"
    visitor.page.goto(re.search(r"http\S+", mail.get_payload())[0])
    visitor.look()
    for label in ("Nuova password", "Ripetila"):
        visitor.page.get_by_label(label).fill("polenta e osei")
    visitor.press("Salva ed entra")


def import_the_sheet(admin, server, folder):
    rows = (
        f"Pro Loco {town};{town};BG;Anna {n};anna{n}@example.org" for n, town in enumerate(TOWNS)
    )
    text = "\n".join(["Denominazione;Comune;Prov;Referente;E-mail referente", *rows])
    (sheet := folder / "pro-loco.csv").write_text(text.replace("Edolo;BG", "Edolo;"))
    admin.sign_in(server, "admin@besana.unpli.test")
    admin.page.get_by_text("Organizzazione").click()
    admin.press("Pro Loco", "link")
    admin.press("Importa", "link")
    admin.page.get_by_label("File").set_input_files(sheet)
    expect(admin.page.locator("#invited")).to_have_text("50", timeout=30_000)
    admin.look()
    admin.page.get_by_role("button", name="Importa ora").click()
    admin.page.get_by_text("Il file è stato importato").wait_for()
    expect(admin.page.locator("#created")).to_have_text("50")
    admin.press("Vai all’elenco", "link")


def fill_in_the_profile_and_invite(manager, server, folder):
    page = manager.page
    accept_invitation(manager, server, "anna0@example.org")
    (logo := folder / "logo.png").write_bytes(picture())
    page.get_by_label("Comune").fill("Matera")
    expect(page.get_by_label("Provincia")).to_have_value("MT")
    page.get_by_label("Comune").fill("Edolo")
    expect(page.get_by_label("Provincia")).to_have_value("BS")
    page.get_by_label("Descrizione").fill("In alta Val Camonica.")
    page.get_by_label("Logo").set_input_files(logo)
    page.get_by_label("Sito web").fill("edolo.example.org")
    manager.press("Salva")
    expect(page.get_by_text("Hai salvato “Pro Loco Edolo”")).to_be_visible()
    manager.press("Utenti", "link")
    with page.expect_navigation():
        page.get_by_title("Aggiungi utente").click()
    page.get_by_label("Nome").fill("Ugo")
    page.get_by_label("E-mail").fill("ugo@example.org")
    manager.press("Salva")


def enter_the_sagra(volunteer, folder):
    page = volunteer.page
    volunteer.press("Nuovo evento", "link")
    page.locator("[name=name_it]").fill("Sagra dei casoncelli")
    page.get_by_label("Tipo di evento").select_option(label="Sagra")
    page.get_by_text("Più date", exact=True).click()
    for at, day in enumerate(DAYS):
        if at:
            page.get_by_role("button", name="Un’altra data").click()
        page.fill(f"[name=event_occurrences-{at}-start_datetime_day]", day)
        page.fill(f"[name=event_occurrences-{at}-start_datetime_time]", "19:00")
        page.fill(f"[name=event_occurrences-{at}-end_datetime_time]", "23:00")
    categories = page.get_by_role("searchbox", name="Categorie, Italiano")
    categories.press_sequentially("Sagre")
    categories.press("Enter")
    page.get_by_text("Oppure aggiungi un nuovo luogo").click()
    page.fill("[name=new_venue-name_it]", "Area feste")
    page.fill("[name=new_venue-address-city]", "Edolo")
    expect(page.locator("[name=new_venue-address-province]")).to_have_value("BS")
    expect(page.locator(".leaflet-control-scale")).to_have_text(re.compile(r"^\d+ m$"))
    page.locator(".leaflet-container").click()
    (poster := folder / "locandina.png").write_bytes(picture())
    page.get_by_label("Aggiungi un’immagine o una locandina").set_input_files(poster)
    page.get_by_label("Aggiungi un’e-mail").fill("non lo so")
    volunteer.look()
    volunteer.press("Salva e continua")
    expect(page.get_by_label("Tieni “locandina.png”")).to_be_checked()
    page.get_by_label("Aggiungi un’e-mail").fill("sagra@example.org")
    volunteer.press("Salva e continua")
    sagra = page.url

    volunteer.press("Aggiungi un evento al programma", "link")
    page.locator("[name=name_it]").fill("Serata di liscio")
    page.fill("[name=dates-start_datetime_day]", DAYS[0])
    page.fill("[name=dates-start_datetime_time]", "21:00")
    categories.press_sequentially("Sag")
    categories.press("Enter")
    volunteer.press("Salva")
    page.goto(sagra)
    page.locator("[data-call-off='09/06/2040']").click()
    page.keyboard.type("pioggia")
    volunteer.press("Salva e continua")


@pytest.mark.chromium
def test_from_the_federations_sheet_to_a_sagra_that_comes_back(server, browser, tmp_path):
    admin, manager, volunteer = (Visitor(browser, size) for size in (DESK, DESK, PHONE))
    import_the_sheet(admin, server, tmp_path)
    fill_in_the_profile_and_invite(manager, server, tmp_path)
    accept_invitation(volunteer, server, "ugo@example.org")
    enter_the_sagra(volunteer, tmp_path)

    def published():
        query = "tenant_id=1&occurs_from=2040-06-01&occurs_to=2040-06-30&format=json"
        found = load(loopback.open(f"{server.url}/api/e015/events?{query}"))["data"]
        return {each["name"]["it"]: each | {"updated_at": None} for each in found}

    before = published()
    sagra, evening = before["Sagra dei casoncelli"], before["Serata di liscio"]
    [schedule] = sagra["schedules"]
    assert len(schedule["event_occurrences"]) == 3
    assert schedule["cancelled_dates"] == [{"date": DAYS[1], "reason": "pioggia"}]
    assert (evening["parent_id"], evening["categories"]["it"]) == (sagra["id"], ["Sagre"])
    assert abs(sagra["venues"][0]["geolocation"]["y_coord"] - 46.18) < 0.02
    assert loopback.open(sagra["media_resources"][0]["file_url"]).read().startswith(b"\x89PNG")

    volunteer.press("Elimina evento", "link")
    expect(volunteer.page.locator("#users")).to_contain_text("Serata di liscio")
    volunteer.press("Sì, elimina")
    assert "Sagra dei casoncelli" not in published()
    volunteer.press("Apri il cestino", "link")
    volunteer.press("Ripristina")
    after = published()["Sagra dei casoncelli"]
    assert after == sagra
    assert admin.faults + manager.faults + volunteer.faults == []
