import pytest

from benchmarks.installation import loopback


@pytest.mark.chromium
def test_an_operator_adds_a_recurring_event_and_imports_a_file(demo_server, browser, tmp_path):
    page, problems = browser.new_context(locale="en-GB").new_page(), []
    page.on(
        "console", lambda said: said.type in ("error", "warning") and problems.append(said.text)
    )
    page.on("pageerror", lambda error: problems.append(error.stack))
    page.goto(f"{demo_server.url}/admin/")
    page.fill("[name=username]", "user@besana.unpli.test")
    page.fill("[name=password]", "password")
    page.keyboard.press("Enter")

    page.get_by_role("link", name="New event").click()
    page.locator("[name=name_it]").fill("Giovedì del liscio")
    page.get_by_text("It repeats", exact=True).click()
    start = page.locator(".office-dates [name*=start_datetime]")
    start.nth(0).fill("2040-06-07")
    start.nth(1).fill("21:00")
    page.locator(".office-rule:visible [name$=frequency]").select_option("weekly")
    page.locator(".office-rule:visible [name$=count]").fill("3")
    page.keyboard.press("Tab")
    page.locator("#next-dates").get_by_text("21 jun 2040").wait_for()
    page.get_by_text("Or add a new place").click()
    page.locator("[name*=new_venue][name$=name_it]").fill("Balera del parco")
    page.locator(".leaflet-container").click()
    page.locator("[name=_save]").click()
    page.wait_for_url("**/admin/catalog/event/")

    (sheet := tmp_path / "feste.csv").write_text(
        "Titolo;Quando;Xyz\nPalio degli asini;02/07/2040;Besana"
    )
    page.goto(f"{demo_server.url}/admin/")
    page.get_by_role("link", name="Import events from a file").click()
    page.locator("input[type=file]").set_input_files(sheet)
    with page.expect_response("**/import/**"):
        page.locator("#column-3").select_option("city")
    page.get_by_role("button", name="Import now").click()
    page.get_by_text("The file was imported").wait_for()

    feed = loopback.open(f"{demo_server.url}/api/e015/events?tenant_id=1&occurs_from=2040-06-01")
    text = feed.read().decode()
    for expected in ("Giovedì del liscio", "<Count>3<", "Balera del parco", "Palio degli asini"):
        assert expected in text
    assert "<XCoord>" in text.partition("Balera del parco")[2].partition("</Event>")[0]
    assert "<City>Besana<" in text.partition("Palio degli asini")[2]
    assert problems == []
