"""A festival from registering to printing, on a phone, with no API call."""

import re
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from benchmarks.haccp_kitchen import PASSWORD, day
from tests.axe import serious_violations

pytestmark = pytest.mark.chromium

WIDTH = 360


class Phone:
    def __init__(self, browser, folder):
        self.page = browser.new_page(viewport={"width": WIDTH, "height": 740}, locale="it-IT")
        self.page.set_default_timeout(20_000)
        self.folder = folder

    def fill(self, values):
        for label, value in values.items():
            self.page.get_by_label(label, exact=True).fill(value)

    def tap(self, *names):
        for name in names:
            button, link = (self.page.get_by_role(role, name=name) for role in ("button", "link"))
            button.or_(link).first.click()

    def tick(self, label):
        self.page.get_by_label(label).first.check()

    def shows(self, text, name=None):
        """With a `name`, the page is also checked by axe, and kept as a picture."""
        expect(self.page.get_by_text(text).first).to_be_visible(timeout=20_000)
        if name:
            self.page.wait_for_load_state()
            assert self.page.evaluate("document.documentElement.scrollWidth") <= WIDTH, name
            assert serious_violations(self.page) == [], name
            self.page.screenshot(path=self.folder / f"{name}.png", full_page=True)

    def prints_on_a4(self, name):
        pdf = self.page.pdf(path=self.folder / f"{name}.pdf", prefer_css_page_size=True)
        assert re.search(rb"/MediaBox \[0 0 59[45][.\d]* 84[12]", pdf)


def test_a_festival_from_registering_to_printing(browser, demo_server, tmp_path):
    admin, cook, key = Phone(browser, tmp_path), Phone(browser, tmp_path), uuid4().hex[:4]
    admin.page.goto(f"{demo_server.url}/cucina")
    set_up(admin, key)
    invite(admin, cook, key)
    record_temperatures(cook)
    upload_a_logger_file(cook)
    sign_off(admin)
    publish_a_menu(admin)
    look_at_the_rest(admin)
    admin.tap("Altro", "Apri il registro")
    for text in ("Porta richiusa", "Virgola dimenticata", "Data logger", "Risotto"):
        admin.shows(text)
    admin.shows("Registro HACCP", "register")
    cut_off = "all => all.filter(e => e.scrollWidth > e.clientWidth).map(e => e.innerText)"
    assert admin.page.locator("section").evaluate_all(cut_off) == []
    admin.prints_on_a4("register")


def set_up(admin, key):
    admin.shows("Password dimenticata", "sign-in")
    admin.tap("Registra una cucina")
    admin.fill({"Nome della sagra o della cucina": f"Sagra della Polenta {key}", "Nome": "Prima"})
    admin.fill({"Cognome": "Titolare", "E-mail": f"{key}@example.org", "Password": "corta"})
    admin.tap("Crea la cucina")
    admin.shows("Non è stato salvato nulla", "sign-up")
    admin.fill({"Password": PASSWORD})
    admin.tap("Crea la cucina")
    admin.fill({"Indirizzo": "Piazza Italia 1", "Primo giorno": day(), "Ultimo giorno": day(2)})
    admin.shows("Prepara la tua sagra", "set-up")
    admin.tap("Avvia il registro")
    admin.shows("Frigo carni")


def invite(admin, cook, key):
    admin.tap("Altro", "Personale", "Invita una persona")
    email = f"cuoco-{key}@example.org"
    admin.fill({"Nome": "Capo", "Cognome": "Cuoco", "E-mail": email})
    admin.fill({"Attestato HACCP valido fino al": day(400)})
    admin.tap("Salva")
    admin.shows("L’invito è stato spedito", "person")
    cook.page.goto(admin.page.locator("#invite").input_value())
    cook.fill({"Password": PASSWORD})
    cook.shows(email, "invite")
    cook.page.keyboard.press("Enter")
    cook.tap("controlli di oggi")
    cook.fill({"E-mail": email, "Password": PASSWORD})
    cook.tap("Accedi")


def record_temperatures(cook):
    cook.fill({"Frigo carni": "35", "Frigo latticini": "9", "Congelatore": "-19"})
    cook.tap("Salva le temperature")
    cook.shows("Manca una virgola", "today-asks")
    cook.tick("Sono davvero 35 °C")
    cook.tap("Salva le temperature")
    cook.shows("Temperature salvate: 3")
    cook.tap("Correggi: Frigo carni")
    cook.fill({"Valore giusto (°C)": "3,5", "Motivo": "Virgola dimenticata"})
    cook.shows("Frigo carni: 35 °C", "correction")
    cook.tap("Salva", "Pulizia dei piani")
    cook.shows("✓")
    cook.shows("3,5 °C · Conforme", "today")


def upload_a_logger_file(cook):
    cook.tap("Altro", "Carica il file")
    cook.page.get_by_label("Punto").select_option(label="Congelatore")
    rows = f"Data;Temperatura\n{day(-1)} 09:00;-19,5\n{day(-1)} 10:00;-20\n{day(-1)} 11:00;\n"
    file = {"name": "logger.csv", "mimeType": "text/csv", "buffer": rows.encode()}
    cook.page.get_by_label("File del data logger").set_input_files(file)
    cook.tap("Anteprima")
    cook.shows("-20 … -19,5 °C", "logger")
    cook.tap("Importa queste letture")
    cook.shows("Il file è stato importato")


def sign_off(admin):
    admin.tap("Problemi")
    admin.page.get_by_role("textbox").fill("Porta richiusa, latticini controllati")
    admin.shows("Frigo latticini: 9 °C", "non-conformities")
    admin.tap("Salva")
    admin.page.locator("section", has_text="latticini").get_by_role(
        "button", name="Approva"
    ).click()
    admin.shows("Frigo latticini: 9 °C · Approvata")


def publish_a_menu(admin):
    admin.tap("Merci", "Aggiungi un lotto")
    admin.fill({"Prodotto": "Grana", "Lotto": "GR-11", "Fornitore": "Caseificio"})
    admin.tick("Latte")
    admin.shows("Allergeni", "lot")
    admin.tap("Salva", "Menù", "Nuovo menù")
    admin.fill({"Nome in italiano": "Cena in piazza"})
    admin.tap("Salva", "Aggiungi un piatto")
    admin.fill({"Nome in italiano": "Risotto", "Nome in inglese": "Cheese rice", "Prezzo (€)": "9"})
    admin.page.get_by_label("Sezione").select_option(label="Primi")
    for label in ("Grana GR-11", "Sedano", "decongelati"):
        admin.tick(label)
    admin.shows("Altri allergeni", "dish")
    admin.tap("Salva", "Aggiungi un piatto")
    admin.fill({"Nome in italiano": "Polenta"})
    admin.tap("Salva", "Pubblica il menù")
    admin.shows("Polenta: prima di pubblicare")
    admin.tap("Polenta Allergeni")
    admin.tick("Ho controllato")
    admin.tap("Salva", "Pubblica il menù")
    admin.shows("Avviso da stampare", "menu")
    editor = admin.page.url
    admin.tap("Avviso da stampare")
    admin.shows("Gli allergeni nei nostri piatti", "notice")
    admin.prints_on_a4("notice")
    admin.page.goto(admin.page.locator("figcaption").inner_text())
    admin.page.get_by_text("Nascondi i piatti con").click()
    admin.shows("9,00 €", "public-menu")
    admin.tick("Latte")
    admin.tap("Mostra gli altri piatti", "English")
    admin.shows("Dishes hidden: 1")
    admin.page.goto(editor)
    admin.tap("Merci")
    admin.page.get_by_role("searchbox").fill("gr-11")
    admin.tap("Cerca")
    admin.shows("(Cena in piazza)", "recall")


def look_at_the_rest(admin):
    admin.tap("Altro")
    admin.shows("Apri il registro", "more")
    for name, links, text in (
        ("readings", ["Ultime letture"], "Scegline una"),
        ("points", ["Frigoriferi"], "Aggiungi un punto"),
        ("point", ["Frigoriferi", "Frigo carni"], "da oggi in poi"),
        ("task", ["Attività", "Pulizia dei piani"], "da oggi in poi"),
        ("calendar", ["Calendario", "–"], "da oggi in poi"),
        ("amendments", ["Rettifica il passato"], "Il registro stampa"),
    ):
        admin.tap("Altro", *links)
        admin.shows(text, name)
