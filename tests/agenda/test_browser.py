import pytest


@pytest.mark.chromium
def test_it_works_in_a_narrow_frame_on_another_site(demo_server, browser):
    page, problems = browser.new_page(viewport={"width": 360, "height": 700}), []
    page.on("console", lambda message: problems.append(message.text))
    source = f"{demo_server.url}/agenda/unpli/besana?lang=it"
    page.set_content(f'<iframe src="{source}" style="width: 100%; height: 650px"></iframe>')
    frame = page.frame_locator("iframe")
    title = frame.locator("h3").first.inner_text()
    frame.get_by_label("Evento o paese").fill(title)
    frame.get_by_role("button", name="Cerca").click()
    frame.get_by_role("link", name=title).first.click()
    frame.get_by_role("heading", level=1, name=title).wait_for()
    assert frame.locator("html").evaluate("root => root.scrollWidth <= root.clientWidth")
    assert problems == []
