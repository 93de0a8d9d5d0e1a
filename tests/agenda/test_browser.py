"""The agenda as visitors use it."""

import re
from contextlib import contextmanager
from pathlib import Path

import pytest
from icalendar import Calendar

from benchmarks.installation import ROOT, installation
from tests.axe import serious_violations

pytestmark = pytest.mark.chromium

PHONE, DESK = {"width": 390, "height": 800}, {"width": 1366, "height": 800}
FESTIVAL = "Sagra del risotto con la luganega"


@contextmanager
def visit(browser, server, path, **options):
    """Map tiles are left blank, and anything else from another site is a problem."""

    def outside(route):
        if not re.search(r"/\d+/\d+/\d+\.png$", route.request.url):
            problems.append(route.request.url)
        route.fulfill(
            content_type="image/svg+xml", body='<svg xmlns="http://www.w3.org/2000/svg"/>'
        )

    problems = []
    with browser.new_context(**{"viewport": PHONE, "locale": "it-IT"} | options) as context:
        context.route(lambda url: not url.startswith(server.url), outside)
        page = context.new_page()
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", problems.append)
        page.goto(server.url + path)
        yield page
        assert (problems, context.cookies()) == ([], [])


def find_a_weekends_sagre(page, town):
    page.get_by_label("Vicino a", exact=True).fill(town)
    page.get_by_label("Tipo").select_option(label="Sagra")
    page.get_by_role("button", name="Questo weekend").click()
    page.get_by_role("link", name=f"entro 20 km da {town}").wait_for()


def see_the_menu_and_save_the_date(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    page.get_by_text("Torta paesana").wait_for()
    page.get_by_role("link", name="Senza glutine").click()
    page.get_by_text("Piatti nascosti: 1").wait_for()
    assert page.locator(".dish strong").all_inner_texts() == ["Risotto con la luganega", "Polenta"]
    with page.expect_download() as download:
        page.get_by_role("link", name="Aggiungi al calendario").click()
    assert Calendar.from_ical(Path(download.value.path()).read_bytes()).events[0]["SUMMARY"] == name


@pytest.mark.realdata
def test_from_lombardys_agenda_to_a_menu_and_a_calendar(browser, real_data):
    with installation(RATELIMIT_ENABLE="false", PYTHONPATH=str(ROOT)) as site:
        site.manage("seed")
        sheet = str(real_data / "lombardia_sagre_2024.csv")
        load = f"from tests.agenda import lombardy as l; l.load({sheet!r}); l.add_menus('SENAGO')"
        site.manage("shell", "--command", load)
        with site.serve() as server:
            for scripts in (True, False):
                with visit(browser, server, "/agenda/unpli", java_script_enabled=scripts) as page:
                    assert int(page.locator(".found strong").inner_text().split()[0]) > 1000
                    find_a_weekends_sagre(page, "Monza")
                    cards = page.locator(".cards li").all_inner_texts()
                    assert len(cards) > 5
                    assert all(card.startswith("SAGRA") for card in cards)
                    assert all(int(re.search(r"(\d+)\skm", card)[1]) <= 20 for card in cards)
                    see_the_menu_and_save_the_date(page, "Sagra del Pesce")


def test_with_scripts_off(demo_server, browser):
    with visit(browser, demo_server, "/agenda/unpli", java_script_enabled=False) as page:
        assert not page.get_by_role("button", name="Vicino a me").is_visible()
        page.get_by_label("Vicino a", exact=True).fill("monza")
        page.get_by_label("Parole").fill("sagre risotti")
        page.keyboard.press("Enter")
        page.get_by_role("link", name="entro 20 km da Monza").wait_for()
        see_the_menu_and_save_the_date(page, FESTIVAL)


def test_suggestions_near_me_and_the_map(demo_server, browser):
    here = {
        "geolocation": {"latitude": 45.67891, "longitude": 9.2389},
        "permissions": ["geolocation"],
    }
    with visit(browser, demo_server, "/agenda/unpli?q=risotto+luganega", **here) as page:
        page.get_by_label("Vicino a", exact=True).press_sequentially("carat")
        page.locator("#towns option", has_text="Carate Brianza (MB)").wait_for(state="attached")
        page.get_by_role("button", name="Vicino a me").click()
        page.get_by_role("link", name="entro 20 km da me").wait_for()
        assert page.url.endswith("?lang=it&q=risotto+luganega&radius=20&lat=45.68&lon=9.24")
        page.get_by_role("link", name="Mappa").click()
        page.locator(".marker").click()
        page.get_by_role("link", name=FESTIVAL).click()
        page.get_by_role("heading", level=1, name=FESTIVAL).wait_for()


def test_a_refused_position_is_explained(demo_server, browser):
    with visit(browser, demo_server, "/agenda/unpli", permissions=[]) as page:
        page.get_by_role("button", name="Vicino a me").click()
        assert "posizione non è disponibile" in page.get_by_role("alert").inner_text()


@pytest.mark.parametrize(("viewport", "scheme"), [(PHONE, "light"), (DESK, "dark")])
def test_each_kind_of_page_fits_and_is_accessible(demo_server, browser, viewport, scheme):
    start = "/agenda/unpli/carate-brianza"
    with visit(browser, demo_server, start, viewport=viewport, color_scheme=scheme) as page:
        event = page.get_by_role("link", name=FESTIVAL).get_attribute("href")
        kinds = ("venues", "routes", "itineraries", "restaurants", "accommodations")
        for path in (
            *(start, "/agenda/unpli?near=Monza", "/agenda/unpli?view=map", f"{start}?view=print"),
            *(f"{event}&hide=gluten", f"{event}&view=print"),
            *(f"/guide/unpli/{kind}/1" for kind in kinds),
        ):
            assert page.goto(demo_server.url + path).ok
            page.evaluate("document.querySelector('details')?.setAttribute('open', '')")
            assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"], path
            assert serious_violations(page) == [], path


def test_a_festivals_programme_is_one_a4_page(demo_server, browser):
    with visit(browser, demo_server, "/agenda/unpli/carate-brianza") as page:
        event = page.get_by_role("link", name=FESTIVAL).get_attribute("href")
        page.goto(f"{demo_server.url}{event}&view=print")
        sheets = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", page.pdf(prefer_css_page_size=True))
        assert [(int(w) // 10, int(h) // 10) for w, h in sheets] == [(59, 84)]


def test_it_works_in_a_narrow_frame_on_another_site(demo_server, browser):
    page, problems = browser.new_page(viewport={"width": 360, "height": 700}), []
    page.on("console", lambda message: problems.append(message.text))
    source = f"{demo_server.url}/agenda/unpli/besana?lang=it"
    page.set_content(f'<iframe src="{source}" style="width: 100%; height: 650px"></iframe>')
    frame = page.frame_locator("iframe")
    title = frame.locator("h3").first.inner_text()
    frame.get_by_label("Parole").fill(title)
    frame.get_by_role("button", name="Cerca").click()
    frame.get_by_role("link", name=title, exact=True).first.click()
    frame.get_by_role("heading", level=1, name=title).wait_for()
    assert frame.locator("html").evaluate("root => root.scrollWidth <= root.clientWidth")
    assert problems == []
