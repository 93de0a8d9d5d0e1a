import pytest

from tests.world import partner


@pytest.fixture
def token(world):
    return partner(world.a.tenant)


@pytest.fixture
def fetch(token):
    """The bytes of a public route in a format."""

    def fetch(path, format, **params):
        response = token.get(f"/api/public/{path}", {"format": format, **params})
        assert response.status_code == 200, response.getvalue()
        return response.getvalue()

    return fetch
