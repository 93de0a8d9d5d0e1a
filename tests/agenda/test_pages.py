from unittest.mock import patch

import orjson
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from icalendar import Calendar
from lxml import etree, html

from tests.agenda.pages import AGENDA, FEDERATION, MARKUP, coming, place_in, text_of, titles
from tests.catalog.samples import both
from tests.world import Api

ATOM = {"a": "http://www.w3.org/2005/Atom"}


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


def test_markup_stays_text(operator, anonymous, page):
    contact = operator.create("/api/contacts", type="www", value="javascript:alert(1)")
    venue = place_in(operator, MARKUP, "CO", (45.7, 9.1), name=both(MARKUP), owner=MARKUP)
    texts = dict.fromkeys(("description", "abstract", "price_info", "more_info"), both(MARKUP))
    made = coming(operator, MARKUP, 1, **texts, contact_ids=[contact["id"]], venue_ids=[venue])
    own = page(f"{AGENDA}/{made['id']}")
    for root in (page(), own, page(q=MARKUP), page(f"/guide/a/venues/{venue}")):
        assert MARKUP in root.find(".//main").text_content()
        assert not root.xpath("//img | //a[starts-with(@href, 'javascript')]")
        [script] = root.xpath("//script[not(@src)][@type!='application/json' or not(@type)]")
        data = orjson.loads(script.text)
        assert data.get("@graph", [data])[0]["name"] == MARKUP
    assert own.xpath("//meta[@property='og:title']/@content") == [MARKUP]
    for root in (page(view="print"), page(f"{AGENDA}/{made['id']}", view="print")):
        assert MARKUP in root.text_content()
        assert not root.xpath("//*[@onerror]")
    assert not page(status=400, near=MARKUP, region=MARKUP).xpath("//*[@onerror]")
    [marker] = orjson.loads(page(view="map").get_element_by_id("drawing").text)["markers"]
    assert marker["entries"][0]["name"] == MARKUP
    [entry] = etree.fromstring(anonymous.get(AGENDA, {"format": "atom"}).content).findall(
        "a:entry", ATOM
    )
    assert entry.findtext("a:title", namespaces=ATOM) == MARKUP
    summary = html.fromstring(entry.findtext("a:summary", namespaces=ATOM))
    assert MARKUP in summary.text_content()
    assert not summary.xpath("//img")


def test_what_is_not_public_is_nowhere(world, operator, admin, anonymous):
    def at(api, name, **body):
        venue = place_in(api, "Erba", "CO", (45.8, 9.2), name=both(f"Luogo {name}"), **body)
        return coming(api, name, 0, venue_ids=[venue], **body)["id"], venue

    shown, venue_shown = at(operator, "Visibile")
    hidden = [
        at(operator, "Segreto bozza", status="draft"),
        at(operator, "Segreto archivio", status="archived"),
        at(Api(world.a.south_user), "Segreto inattivo"),
        at(Api(world.b.north_user), "Segreto altrui"),
        binned := at(operator, "Segreto cestino"),
    ]
    for kind, pk in zip(("events", "venues"), binned, strict=True):
        assert operator.delete(f"/api/{kind}/{pk}").status_code < 300
    admin.change(
        f"/api/admin/tenants/{world.a.tenant.pk}/domains/{world.a.south.pk}", is_active=False
    )
    for query in ("", "near=Erba", "view=map", "view=print", "format=ics", "format=atom"):
        for path in (AGENDA, FEDERATION):
            text = anonymous.get(f"{path}?{query}").text
            assert ("Visibile" in text, "Segreto" in text) == (True, False), (path, query)
    for event, venue in hidden:
        for path in (f"{AGENDA}/{event}", f"/guide/a/events/{event}", f"/guide/a/venues/{venue}"):
            assert anonymous.get(path).status_code == 404
    assert sitemap(anonymous) == [
        *(FEDERATION, AGENDA, f"{AGENDA}/{shown}", f"/guide/a/venues/{venue_shown}")
    ]


def test_robots_are_told_of_the_sitemap(anonymous):
    assert "Sitemap: http://testserver/sitemap.xml" in anonymous.get("/robots.txt").text


def sitemap(client, path="/sitemap.xml"):
    root = etree.fromstring(client.get(path).content)
    paths = [each.text.removeprefix("http://testserver") for each in root.iter("{*}loc")]
    is_index = root.tag.endswith("sitemapindex")
    return [page for part in paths for page in sitemap(client, part)] if is_index else paths


def test_the_sitemap_has_each_page_once_in_parts(world, operator, admin, anonymous):
    own = [f"{AGENDA}/{coming(operator, 'Festa', 1)['id']}" for _ in range(5)]
    shared = f"/guide/a/events/{coming(admin, 'Congresso', 1)['id']}"
    with patch("agenda.sitemaps.IDS_A_PART", 2):
        assert anonymous.get("/sitemap.xml").text.count(".events.") >= 3
        pages = sitemap(anonymous)
    assert pages == [FEDERATION, AGENDA, "/agenda/a/south", *own, shared]
    assert {anonymous.get(path).status_code for path in pages} == {200}
    assert sitemap(anonymous, "/sitemap.b.xml")[0] == "/agenda/b"
    for name in ("c", "a.events.77", "a.contacts.0", "a.agendas.1", f"a.events.{10**30}"):
        assert anonymous.get(f"/sitemap.{name}.xml").status_code == 404


@pytest.mark.parametrize("slug", ["events", "venues", "map", "towns", "sitemap", "7"])
def test_no_route_takes_a_domains_slug(world, operator, admin, page, slug):
    admin.change(f"/api/admin/tenants/{world.a.tenant.pk}/domains/{world.a.north.pk}", slug=slug)
    made = coming(operator, "Festa", 1)
    assert titles(page(f"/agenda/a/{slug}")) == ["Festa"]
    assert page(f"/agenda/a/{slug}/{made['id']}").findtext(".//h1") == "Festa"


def test_a_pro_locos_page_has_its_profile(world, admin, page):
    profile = {"city": "Erba", "description": "Dal 1952", "email": "a@example.org"}
    profile |= {"phone": "031 123456", "website": "https://erba.example.org"}
    admin.change(f"/api/admin/tenants/{world.a.tenant.pk}/domains/{world.a.north.pk}", **profile)
    footer = page().find(".//footer")
    assert "Erba (CO) Dal 1952" in text_of(footer)
    links = footer.xpath(".//a/@href")
    assert links[:2] == ["https://erba.example.org", "mailto:a@example.org"]
    assert links[2].startswith("tel:")
    assert links[3] == "/agenda/a?lang=it"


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
    assert titles(html.fromstring(Api().get(later).content)) == ["Festa 20"]


@pytest.mark.parametrize(
    ("query", "label"),
    [
        *(("from=ieri", "Dal"), ("from=0001-01-01", "Dal"), ("to=9999-12-31", "Al")),
        *(("from=2037-06-02&to=2037-06-01", "Al"), ("to=2001-01-01", "Al"), ("when=mai", "Quando")),
        *(("page=0", "Pagina"), ("q=%00", "Parole"), ("type=x", "Tipo"), ("view=x", "Vista")),
        *(("near=Zzzzzz", "Vicino a"), ("near=%00", "Vicino a"), ("radius=0", "Entro")),
        *(("lat=45", "Longitudine"), ("lat=nan&lon=9", "Latitudine"), ("format=gpx", "Formato")),
        *(("region=Baviera", "Regione"), ("province=ZZ&format=ics", "Provincia")),
        *(("type=sagra&type=concert", "Tipo"), ("near=Monza&near=Como", "Vicino a")),
    ],
)
def test_a_bad_value_is_named(world, page, query, label):
    [alert] = page(f"{AGENDA}?{query}", status=400).xpath("//*[@role='alert']")
    assert alert.text.startswith(f"{label}: ")


def test_an_inactive_or_unknown_owner_has_no_page(world, admin, anonymous, page):
    assert AGENDA in page("/").xpath("//a/@href")
    admin.change(
        f"/api/admin/tenants/{world.a.tenant.pk}/domains/{world.a.north.pk}", is_active=False
    )
    for path in (AGENDA, "/agenda/a/east", "/agenda/c/south", f"/agenda/a/south/{10**30}"):
        assert anonymous.get(path).status_code == 404
    assert AGENDA not in page("/").xpath("//a/@href")


def test_the_public_pages_share_one_limit(world, anonymous, limits):
    assert {anonymous.get("/agenda/towns.json").status_code for _ in range(300)} == {200}
    for path in (AGENDA, "/agenda/towns.json", "/"):
        refused = anonymous.get(path, headers={"Accept-Language": "it"})
        assert (refused.status_code, int(refused["Retry-After"]) <= 60) == (429, True)
        assert b"Troppe richieste" in refused.content
