import pytest

from benchmarks.haccp_kitchen import PASSWORD, Kitchen

pytestmark = pytest.mark.chromium


def signed_in(browser, url, email):
    page = browser.new_page(viewport={"width": 360, "height": 740}, locale="it-IT")
    page.goto(f"{url}/cucina")
    page.get_by_label("E-mail").fill(email)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Accedi").click()
    return page


def test_a_bad_temperature_typed_on_a_phone_is_in_the_register(browser, demo_server):
    kitchen = Kitchen(demo_server.url)
    page = signed_in(browser, demo_server.url, kitchen.cook().email)
    page.get_by_label("Frigo", exact=True).fill("12,5")
    page.keyboard.press("Enter")
    assert "12,5 °C è fuori limite" in page.get_by_role("alert").inner_text()
    page.get_by_role("button", name="Pulizia piani").click()
    page.locator(".tick").wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    page = signed_in(browser, demo_server.url, kitchen.email)
    page.get_by_role("button", name="Apri il registro").click()
    row = page.get_by_role("row").filter(has_text="Critica").inner_text()
    assert ("12,5" in row, "Capo Cuoco" in row) == (True, True)
    assert page.locator("svg .mark.bad").count() == 1
    assert page.get_by_role("row").filter(has_text="Svolta").count() == 1
