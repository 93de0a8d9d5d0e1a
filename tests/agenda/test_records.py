"""The page of an event, and of each other kind of record."""

import gpxpy
import orjson
import pytest
from icalendar import Calendar

from tenants.scoping import scope
from tests.agenda.pages import AGENDA, coming, menu_of, place_in, text_of, titles
from tests.catalog.samples import both, encoded, picture, whole_catalogue
from tests.office.pages import Office
from tests.world import Api


def test_an_events_page(operator, anonymous, page):
    path = f"{AGENDA}/{whole_catalogue(operator).events}"
    root = page(path, **{"from": "2026-10-01"})
    text = text_of(root.find(".//dl"))
    for expected in ("domenica 18 ottobre 2026, 21:00 – 23:00", "Via Roma 1/A", "5 euro"):
        assert expected in text
    for expected in ("pausa 21:45 – 22:00", "Ogni domenica", "Sul sito", "famiglie", "Banda"):
        assert expected in text_of(root)
    assert root.xpath("//a[@href='mailto:info@example.org']")
    assert root.xpath("//meta[@property='og:image']/@content") == ["https://example.org/a.jpg"]
    [link] = root.xpath("//a[contains(., 'Aggiungi al calendario')]/@href")
    assert Calendar.from_ical(anonymous.get(link).content).events[0]["SUMMARY"] == "Città in festa"
    assert page(path, view="print").xpath("//img[starts-with(@src, 'data:image/svg')]")
    page(path, status=400, format="atom")


def test_files_links_and_a_map_from_an_address_alone(operator, page):
    files = [{"binary_content": encoded(picture())}] * 2
    files.append({"url": "https://example.org/programma.pdf", "name": both("Volantino")})
    text = 'Vedi www.example.org/a?b=1&c=2 e <a href="https://example.org/x">example.org</a>'
    made = coming(
        operator,
        "Festa",
        1,
        description=both(text),
        price_info=both("Biglietti: https://example.org/biglietti"),
        media_resource_ids=[operator.create("/api/media-resources", **f)["id"] for f in files],
        venue_ids=[place_in(operator, "CANTU'", "CO")],
    )
    root = page(f"{AGENDA}/{made['id']}")
    assert len(root.xpath("//article//img")) == 2
    links = root.xpath("//article//a/@href")
    assert [link.partition("//")[2] for link in links if "example.org" in link] == [
        *("example.org/biglietti", "www.example.org/a?b=1&c=2"),
        *("example.org/x", "example.org/programma.pdf"),
    ]
    assert "https://www.openstreetmap.org/search?query=Cant%C3%B9" in links


def test_every_other_kind_has_a_page(operator, anonymous, page):
    made = vars(whole_catalogue(operator))
    for kind, expected in {
        "venues": ("9-18", "1750", "24h, posti auto: 2", "Prossimi eventi qui"),
        "routes": ("5,5 km", "1 h – 1 h 30 min", "Verso nord", "Scarica la traccia"),
        "itineraries": ("Sosta", "Al ponte", "Percorsi"),
        "restaurants": ("lombarda", "vegana"),
        "accommodations": ("IT108015A1ABCDEFGH", "14:00", "doppie: 8"),
    }.items():
        root = page(f"/guide/a/{kind}/{made[kind]}", **{"from": "2026-10-01"})
        assert [each for each in expected if each not in text_of(root)] == [], kind
        drawing = orjson.loads(root.get_element_by_id("drawing").text)
        assert drawing["markers"]
        assert bool(drawing["lines"]) == (kind in ("routes", "itineraries"))
        for link in root.xpath("//main//a/@href[starts-with(., '/')]"):
            assert anonymous.get(link).status_code == 200, link
    outing = operator.create("/api/routes", name=both("Anello"))["id"]
    assert page().xpath("//*[@class='related']//a/@href") == [f"/guide/a/routes/{outing}?lang=it"]
    track = anonymous.get(f"/guide/a/routes/{made['routes']}", {"format": "gpx"}).text
    assert gpxpy.parse(track).get_track_points_no() == 2
    assert anonymous.get(f"/guide/a/contacts/{made['contacts']}").status_code == 404


@pytest.mark.parametrize(
    "kind", ["events", "venues", "routes", "itineraries", "restaurants", "accommodations"]
)
def test_a_name_is_enough_for_a_page(admin, page, kind):
    made = admin.create(f"/api/{kind}", name=both("IL MULINO"))
    assert page(f"/guide/a/{kind}/{made['id']}").findtext(".//h1") == "Il Mulino"


def test_where_to_eat_is_the_pro_locos_own_or_else_its_neighbours(world, operator, page):
    def restaurant(api, name, lat, **body):
        place_in(api, "Erba", "CO", (lat, 9.2), "restaurants", name=both(name), **body)

    made = coming(operator, "Festa", 1, venue_ids=[place_in(operator, "Erba", "CO", (45.8, 9.2))])
    south = Api(world.a.south_user)
    for name, lat in (("Seconda", 45.82), ("Prima", 45.81), ("Lontana", 46.5)):
        restaurant(south, name, lat)
    restaurant(south, "Bozza", 45.8, status="draft")
    restaurant(Api(world.b.north_user), "Altrui", 45.8)
    assert titles(page(f"{AGENDA}/{made['id']}")) == ["Prima", "Seconda"]
    restaurant(operator, "Nostra", 45.85)
    place_in(south, "Erba", "CO", (45.8, 9.2), "accommodations", name=both("Locanda"))
    assert titles(page(f"{AGENDA}/{made['id']}")) == ["Nostra", "Locanda"]


def dishes(root):
    return root.xpath("//*[@class='dish']/strong/text()")


def test_a_menu_without_some_allergens(world, operator, anonymous, page):
    path = f"{AGENDA}/{coming(operator, 'Sagra', 1, menu=menu_of(world.a.tenant).key)['id']}"
    root = page(path)
    assert dishes(root) == ["Tortelli", "Risotto", "Ignoto", "Polenta"]
    for choice, left in (
        ("Senza glutine", ["Risotto", "Polenta"]),
        ("Senza latte", ["Polenta"]),
        ("Senza glutine", ["Tortelli", "Polenta"]),
    ):
        root = page(path + root.xpath(f"//a[.='{choice}']/@href")[0].partition("#")[0])
        assert dishes(root) == left
    assert "no-store" in anonymous.get(path)["Cache-Control"]
    assert len(dishes(page(path, view="print"))) == 4
    assert "glutine non è" in page(path, status=400, hide="glutine").findtext(".//*[@role='alert']")


def test_an_event_is_over_by_todays_date_and_not_by_the_search(operator, page):
    past, future = (f"{AGENDA}/{coming(operator, 'Sagra', days)['id']}" for days in (-3, 3))
    for first_day in ("", "2001-01-01", "2099-01-01"):
        assert page(past, **{"from": first_day}).find_class("notice")
        assert not page(future, **{"from": first_day}).find_class("notice")


def test_only_the_tenants_published_menu_shows(world, operator, page):
    withdrawn, closed = menu_of(world.a.tenant), menu_of(world.a.tenant)
    menus = [
        withdrawn,
        closed,
        menu_of(world.a.tenant, is_published=False),
        menu_of(world.b.tenant),
    ]
    events = [coming(operator, "Sagra", 1, menu=each.key)["id"] for each in menus]
    with scope(world.a.tenant):
        withdrawn.is_published = closed.company.is_active = False
        withdrawn.save()
        closed.company.save()
    for pk in events:
        for view in ("", "print"):
            assert "Menù" not in text_of(page(f"{AGENDA}/{pk}", view=view))


def test_the_operator_picks_among_the_tenants_published_menus(world, operator, page):
    def found(term=""):
        return [
            each["id"] for each in office.get("/admin/menus/", {"term": term}).json()["results"]
        ]

    ours, other = menu_of(world.a.tenant, "Cena di Ferragósto"), menu_of(world.a.tenant)
    refused = [menu_of(world.a.tenant, is_published=False), menu_of(world.b.tenant)]
    office, pk = Office(world.a.north_user), coming(operator, "Sagra", 1)["id"]
    form = f"catalog/event/{pk}/change/"
    assert sorted(found()) == sorted([ours.key, other.key])
    assert found("ferragosto cucina") == found(f"https://x.example/menu/{ours.key}") == [ours.key]
    for menu in refused:
        assert "published menus" in office.refused(form, {"menu": menu.key})
    office.save(form, {"menu": ours.key})
    assert dishes(page(f"{AGENDA}/{pk}"))
    assert office.page(form).xpath("//select[@name='menu']/option/@value") == ["", ours.key]
    with scope(world.a.tenant):
        ours.is_published = False
        ours.save()
    office.save(form, {"name_it": "Sagra grande"})
    assert "not published" in office.text(form)
    office.save(form, {"menu": ""})
    assert not operator.read(f"/api/events/{pk}")["menu"]


def test_the_embedding_code(world):
    def source(user, **params):
        return Office(user).page("embed/", **params).get_element_by_id("code-it").text.split('"')[1]

    own = f"http://testserver{AGENDA}?lang=it"
    assert (
        source(world.a.north_user, domain="south") == source(world.a.admin, domain="north") == own
    )
    assert source(world.a.admin) == "http://testserver/agenda/a?lang=it"
    assert Office(world.a.admin).get("/admin/embed/?domain=east").status_code == 404
    assert Office(world.a.north_user).page("").xpath("//a[starts-with(@href, '/admin/embed/')]")
