import pytest


@pytest.mark.chromium
def test_the_api_reference_works_with_no_network(demo_server, browser):
    page, problems = browser.new_page(), []

    def only_our_own(route):
        if route.request.url.startswith(f"{demo_server.url}/"):
            return route.continue_()
        problems.append(route.request.url)
        return route.abort()

    page.route("**/*", only_our_own)
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.goto(f"{demo_server.url}/api/docs")
    page.click('.opblock-tag[data-tag="e015"]')
    page.click('.opblock-summary-path[data-path="/api/e015/events"]')
    page.get_by_role("button", name="Try it out").click()
    page.get_by_placeholder("tenant_id").fill("1")
    page.get_by_role("button", name="Execute").click()
    page.locator(".live-responses-table").get_by_text("Sagra del risotto").first.wait_for()
    assert problems == []
