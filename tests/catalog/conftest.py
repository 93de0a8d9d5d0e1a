import pytest

from tests.world import Api, partner


@pytest.fixture(params=["private", "public", "feed"])
def find(request, world, operator):
    """The ids that a search finds, or the parameters that it refuses, on each of the APIs."""
    api, prefix, usual = {
        "private": (operator, "/api", {}),
        "public": (partner(world.a.tenant, world.a.north), "/api/public", {}),
        "feed": (Api(), "/api/e015", {"tenant_id": world.a.tenant.pk, "format": "json"}),
    }[request.param]

    def ids(resource="events", **params):
        response = api.get(f"{prefix}/{resource}", usual | params)
        if response.status_code == 422:
            return set(response.json()["errors"])
        return api.ids(f"{prefix}/{resource}", **usual | params)

    return ids
