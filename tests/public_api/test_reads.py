import gzip

import pytest
from django.utils import timezone
from lxml import etree

from catalog.resources import RESOURCES
from public_api.serializers import PUBLIC_RESOURCES
from tenants.scoping import all_tenants
from tests.catalog.samples import both, event, timed, venue_at, whole_catalogue
from tests.world import Api, partner

EVENTS = "/api/public/events"


@pytest.fixture
def token(world):
    return partner(world.a.tenant)


def test_a_record_reads_as_in_the_private_api(operator, token):
    made = vars(whole_catalogue(operator))
    for resource in PUBLIC_RESOURCES:
        pk = made[resource.name.replace("-", "_")]
        private = operator.read(f"/api/{resource.name}/{pk}")
        assert token.read(f"/api/public/{resource.name}/{pk}") == private
        page = token.read(f"/api/public/{resource.name}")
        assert page.keys() == operator.read(f"/api/{resource.name}").keys()
        assert page["data"][0].items() <= private.items()


def test_each_resource_needs_its_scope(world):
    assert len(PUBLIC_RESOURCES) == 9
    for allowed in PUBLIC_RESOURCES:
        api = partner(world.a.tenant, scopes=[allowed.scope])
        for resource in RESOURCES:
            expected = 200 if resource is allowed else 403 if resource.scope else 404
            assert api.get(f"/api/public/{resource.name}").status_code == expected


def test_a_domains_token_sees_its_domain(world, admin, operator, token):
    north, south, shared = (event(api)["id"] for api in (operator, Api(world.a.south_user), admin))
    event(Api(world.b.admin))
    assert token.ids(EVENTS) == [north, south, shared]
    narrow = partner(world.a.tenant, world.a.north)
    assert narrow.ids(EVENTS) == [north]
    assert narrow.get(f"{EVENTS}/{south}").content == narrow.get(f"{EVENTS}/{10**30}").content


@pytest.mark.parametrize("bearer", ["123", "è", "", None])
def test_a_bad_token_is_401_in_the_format_asked_for(db, bearer):
    api = Api(token=bearer)
    assert api.get(EVENTS).json() == {"message": "Unauthenticated."}
    response = api.get(EVENTS, {"format": "xml"})
    assert response.status_code == 401
    assert etree.fromstring(response.content).findtext("message") == "Unauthenticated."


def test_each_credential_has_its_own_door(operator, token):
    assert operator.get(EVENTS).status_code == token.get("/api/events").status_code == 401
    assert token.post(EVENTS, {"name": both("Festa")}).status_code == 405


def test_deactivating_takes_effect_at_once(world, admin, operator, token):
    made = admin.create("/api/api-tokens", name="Sito", scope=["events:read"])
    admin.delete(f"/api/api-tokens/{made['id']}")
    assert Api(token=made["token"]).get(EVENTS).status_code == 401

    narrow, pk = partner(world.a.tenant, world.a.north), event(operator)["id"]
    domain = f"/api/admin/tenants/{world.a.tenant.pk}/domains/{world.a.north.pk}"
    admin.change(domain, is_active=False)
    assert (narrow.get(EVENTS).status_code, token.ids(EVENTS)) == (401, [])
    admin.change(domain, is_active=True)
    assert narrow.ids(EVENTS) == token.ids(EVENTS) == [pk]

    with all_tenants():
        world.a.tenant.is_active = False
        world.a.tenant.save()
    assert token.get(EVENTS).status_code == 401


def test_sixty_requests_a_minute(token, limits):
    answers = [token.get(EVENTS, headers={"X-Forwarded-For": f"10.0.0.{n}"}) for n in range(61)]
    assert [each.status_code for each in answers] == [200] * 60 + [429]
    assert answers[0]["X-RateLimit-Remaining"] == "59"
    assert int(answers[60]["Retry-After"]) > 0


def test_any_site_may_read(token):
    site = {"Origin": "https://example.org"}
    assert token.get(EVENTS, headers=site)["Access-Control-Allow-Origin"] == "*"
    asking = site | {"Access-Control-Request-Method": "GET"}
    assert "authorization" in Api().options(EVENTS, headers=asking)["Access-Control-Allow-Headers"]


def test_xml_keeps_keys_that_are_no_names(operator, token):
    pk = whole_catalogue(operator).venues
    for path in ("/api/public/venues", f"/api/public/venues/{pk}"):
        root = etree.fromstring(token.get(path, {"format": "xml"}).content)
        entries = {each.get("key"): each.text for each in root.find(".//accessibility")}
        assert entries == {"24h": "true", "posti auto": "2"}


def test_an_unknown_format_is_refused(token):
    assert "json, xml" in token.get(EVENTS, {"format": "pdf"}).json()["errors"]["format"][0]


def test_one_language(operator, token):
    pk = whole_catalogue(operator).events
    for record in (
        token.read(EVENTS, lang="en")["data"][0],
        token.read(f"{EVENTS}/{pk}", lang="en"),
    ):
        assert (record["name"], record["tags"]) == ("Town fair", ["history"])
        assert record["venues"][0]["name"] == "Town fair"
    assert token.get(EVENTS, {"lang": "de"}).status_code == 422


def test_tag_search_keeps_to_the_scopes(world, operator, token):
    made = whole_catalogue(operator)
    event(operator, tags=["preistoria"])
    found = partner(world.a.tenant, scopes=["events:read"]).read(
        "/api/public/search/tags", tag="STORIA"
    )
    assert [(each["type"], each["id"]) for each in found["data"]] == [("events", made.events)]
    assert (found["tag"], found["total"]) == ("STORIA", 1)

    everything = token.read("/api/public/search/tags", tag="history", limit=2)
    assert (everything["total"], len(everything["data"])) == (8, 2)
    assert token.get("/api/public/search/tags").status_code == 422
    xml = token.get("/api/public/search/tags", {"tag": "storia", "format": "xml"}).content
    assert etree.fromstring(xml).findtext("total") == "8"


def test_lists_of_categories_and_statuses(operator, token):
    fair = event(operator, categories=["Fiere, sagre"])["id"]
    music = event(operator, categories=both(["Musica"], ["Music"]), status="cancelled")["id"]
    assert token.ids(EVENTS, categories="fiere, sagre") == [fair]
    assert token.ids(EVENTS, categories="teatro,music") == [music]
    assert token.ids(EVENTS, status="cancelled,postponed,draft") == [music]


def test_sorting(operator, token):
    year = timezone.now().year

    def add(name, lat, start, **rule):
        pk = timed(operator, start, **rule)["id"]
        operator.change(
            f"/api/events/{pk}", name=both(name), venue_ids=[venue_at(operator, lat, 9)["id"]]
        )
        return pk

    nowhere = event(operator, "Zero")["id"]
    later = add("È tardi", 47, f"{year + 2}-01-01")
    past = add("antica", 45.1, f"{year - 1}-01-01")
    daily = add("Ogni giorno", 45.2, f"{year - 1}-01-01", frequency="daily")
    assert token.ids(EVENTS, sort="name") == [past, later, daily, nowhere]
    assert token.ids(EVENTS, sort="-id", per_page=2, page=2) == [later, nowhere]
    assert token.ids(EVENTS, sort="next_date") == [daily, later, nowhere, past]
    assert token.ids(EVENTS, sort="distance", lat=45, lon=9) == [past, daily, later, nowhere]
    assert token.ids(EVENTS, sort="-distance", lat=45, lon=9, radius=50) == [daily, past]
    assert token.get(EVENTS, {"sort": "distance"}).status_code == 422


def test_an_etag_holds_until_something_embedded_changes(world, operator, token):
    made = whole_catalogue(operator)
    reads = [
        (token, EVENTS),
        (token, f"{EVENTS}/{made.events}"),
        (token, "/api/public/search/tags?tag=storia"),
        (Api(), f"/api/e015/events?tenant_id={world.a.tenant.pk}"),
    ]
    for change in (
        lambda: operator.change(f"/api/addresses/{made.addresses}", street="Via Verdi"),
        lambda: operator.create(
            f"/api/schedules/{made.schedules}/occurrences", start_datetime="2027-01-01"
        ),
    ):
        held = [(api, path, {"If-None-Match": api.get(path)["ETag"]}) for api, path in reads]
        operator.change(f"/api/events/{made.events}", capacity=2000)  # As it was.
        assert {api.get(path, headers=etag).status_code for api, path, etag in held} == {304}
        change()
        assert {api.get(path, headers=etag).status_code for api, path, etag in held} == {200}


def test_gzip(world, operator, token):
    whole_catalogue(operator)
    for api, path in (
        (token, EVENTS),
        (Api(), f"/api/e015/events?tenant_id={world.a.tenant.pk}&period=all"),
    ):
        packed = api.get(path, headers={"Accept-Encoding": "gzip"})
        assert gzip.decompress(packed.getvalue()) == api.get(path).getvalue()
        assert "Accept-Encoding" in packed["Vary"]
