from datetime import timedelta

import orjson
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from icalendar import Calendar
from lxml import html

from tests.catalog.samples import both, event, whole_catalogue
from tests.world import Api

AGENDA = "/agenda/a/north"
MARKUP = "</script><img src=x onerror=alert(1)> & <b>festa</b>"


@pytest.fixture
def page(anonymous):
    def parsed(path=AGENDA, status=200, **params):
        response = anonymous.get(path, params)
        assert response.status_code == status
        return html.fromstring(response.content.decode())

    return parsed


def coming(api, name, days, **body):
    start = f"{timezone.localdate() + timedelta(days)}T21:00"
    return event(api, name, schedule={"start_datetime": start}, **body)


def titles(root):
    return [each.text_content() for each in root.iter("h3")]


def test_it_lists_the_domains_coming_events_in_order(world, operator, page):
    coming(operator, "Dopo", 9, status="cancelled")
    coming(operator, "Città oggi", 0)
    coming(operator, "Ieri", -1)
    hidden = [
        coming(operator, "Bozza", 1, status="draft"),
        coming(Api(world.a.south_user), "Vicini", 1),
        coming(Api(world.b.north_user), "Altri", 1),
    ]
    assert titles(page()) == ["Città oggi", "Dopo"]
    assert len(page().find_class("notice")) == 1
    assert titles(page(q="citta", lang="en")) == ["Città oggi (en)"]
    assert titles(page(**{"from": "2020-01-01"}))[0] == "Ieri"
    assert page(q="niente").find_class("empty")
    for record in hidden:
        assert Api().get(f"{AGENDA}/{record['id']}").status_code == 404


def test_the_language(operator, anonymous, page):
    assert page().findtext(".//h1") == "Prossimi eventi"
    english = anonymous.get(AGENDA, headers={"Accept-Language": "en-GB"})
    assert (english["Content-Language"], b"Coming events" in english.content) == ("en", True)


def test_markup_stays_text(operator, page):
    contact = operator.create("/api/contacts", type="www", value="javascript:alert(1)")
    made = coming(operator, MARKUP, 1, description=both(MARKUP), contact_ids=[contact["id"]])
    for root in (page(), page(f"{AGENDA}/{made['id']}"), page(q=MARKUP)):
        assert MARKUP in root.find(".//main").text_content()
        assert not root.xpath("//img | //a[starts-with(@href, 'javascript')]")
        [script] = root.iter("script")
        data = orjson.loads(script.text)
        assert data.get("@graph", [data])[0]["name"] == MARKUP


def test_an_events_page(operator, page):
    root = page(f"{AGENDA}/{whole_catalogue(operator).events}", **{"from": "2026-10-01"})
    text = root.find(".//dl").text_content().lower()
    for expected in ("domenica 18 ottobre 2026, 21:00 – 23:00", "via roma 1/a", "5 euro"):
        assert expected in text
    assert root.xpath("//a[@href='mailto:info@example.org']")


def test_it_can_be_framed_and_subscribed_to(operator, anonymous, page):
    coming(operator, "Festa", 1)
    assert "X-Frame-Options" not in anonymous.get(AGENDA)
    [link] = page().xpath("//a[starts-with(@href, 'webcal://')]/@href")
    calendar = Calendar.from_ical(anonymous.get(link.replace("webcal", "http")).getvalue())
    assert [each["SUMMARY"] for each in calendar.events] == ["Festa"]


def test_pages_cost_the_same_however_full(operator, page):
    def queries():
        with CaptureQueriesContext(connection) as made:
            page()
        return len(made)

    coming(operator, "Festa 0", 0)
    few = queries()
    for day in range(1, 21):
        coming(operator, f"Festa {day}", day)
    assert queries() == few
    [later] = page().xpath("//a[@rel='next']/@href")
    assert titles(html.fromstring(Api().get(AGENDA + later).content)) == ["Festa 20"]


@pytest.mark.parametrize(
    "params", [{"from": "ieri"}, {"from": "0001-01-01"}, {"page": "0"}, {"q": "\x00"}]
)
def test_a_bad_value_is_named(world, page, params):
    assert page(status=400, **params).xpath("//*[@role='alert']")[0].text.startswith(*params)


def test_an_inactive_or_unknown_owner_has_no_page(world, admin, anonymous, page):
    assert AGENDA in page("/").xpath("//a/@href")
    admin.change(
        f"/api/admin/tenants/{world.a.tenant.pk}/domains/{world.a.north.pk}", is_active=False
    )
    for path in (AGENDA, "/agenda/a/east", "/agenda/c/south", f"/agenda/a/south/{10**30}"):
        assert anonymous.get(path).status_code == 404
    assert AGENDA not in page("/").xpath("//a/@href")
