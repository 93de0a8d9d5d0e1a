import pytest
from lxml import etree

from tests.routes import all_routes
from tests.world import Api, partner


def message_of(response, status):
    assert (response.status_code, "xml" in response["Content-Type"]) == (status, True)
    return etree.fromstring(response.content).findtext("message")


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("get", "/api/public/stores?", 403),
        ("get", "/api/public/events/1?", 404),
        ("get", "/api/public/events/abc?", 404),
        ("get", "/api/public/nothing?", 404),
        ("get", "/api/e015/nothing?", 404),
        ("post", "/api/public/events?", 405),
        ("get", "/api/public/events?radius=%3Cabc%26&", 422),
        ("get", "/api/public/search/tags?", 422),
    ],
)
def test_every_error_comes_as_xml_when_asked(world, method, path, status):
    send = getattr(partner(world.a.tenant, scopes=["events:read"]), method)
    assert message_of(send(f"{path}format=xml"), status)
    assert send(f"{path}format=json").json()["message"]


def test_an_unknown_feed_is_refused_in_the_feeds_own_format(anonymous):
    assert message_of(anonymous.get("/api/e015/nothing"), 404)


def test_a_rate_limit_comes_as_xml_too(world, limits, settings):
    settings.API_RATE_LIMIT = "1/m"
    token = partner(world.a.tenant)
    _, second = (token.get("/api/public/events?format=xml") for _ in range(2))
    assert message_of(second, 429)


def test_an_enormous_id_in_any_tourism_path_is_404(world):
    clients = dict.fromkeys(
        ["tenants", "catalog"], Api(world.superadmin, x_tenant_id=world.a.tenant.pk)
    )
    clients["public_api"] = partner(world.a.tenant)
    statuses = {
        str(route): clients[route.app]
        .generic(route.method, route.path.format(**dict.fromkeys(route.arguments, 10**30)))
        .status_code
        for route in all_routes()
        if route.app in clients and route.arguments
    }
    assert len(statuses) > 100
    assert {route: status for route, status in statuses.items() if status != 404} == {}
