"""Six sign-in paths answer for two APIs, by the shape of the request."""

import pytest

from tests.haccp.kitchens import CsrfClient
from tests.world import PASSWORD, Api
from unpli.shared_paths import SHARED_PATHS

HACCP_MARKS = [({}, {"API-Version": "1"}), ({"csrfToken": "x"}, {}), ({"refreshToken": "x"}, {})]


@pytest.mark.parametrize("slash", ["", "/"])
@pytest.mark.parametrize(("shared", "own"), SHARED_PATHS.items())
def test_the_request_picks_the_api(anonymous, shared, own, slash):
    def view(path, body, headers):
        return anonymous.post(path, body, headers=headers).renderer_context["view"].__module__

    assert view(shared + slash, {}, {}) == "structures.views.auth"
    for body, headers in HACCP_MARKS:
        assert view(shared + slash, body, headers) == view(own, {}, {}) == "haccp.views.auth"


@pytest.mark.parametrize("body", [b"", b"{", b'["csrfToken"]', b'{"note": "csrfToken"}'])
def test_any_other_body_gets_the_structures_shape(anonymous, body):
    response = anonymous.generic("POST", "/api/v1/auth/login", body, "application/json")
    assert (response.status_code, list(response.json())) == (422, ["detail"])


def test_the_token_of_either_shape_works_in_both_apis(world):
    visitor, body = CsrfClient(), {"email": world.a.guest.email, "password": PASSWORD}
    structures = visitor.post("/api/v1/auth/login", body)
    haccp = visitor.post("/api/v1/auth/login", body | {"csrfToken": visitor.csrf})
    assert ("refresh_token" in structures.cookies, "refresh_token" in haccp.cookies) == (
        True,
        False,
    )
    for token in (structures.json()["access_token"], haccp.json()["session"]["accessToken"]):
        assert Api(token=token).read("/api/v1/auth/me")["id"] == str(world.a.guest.uuid)
        assert Api(token=token).read("/api/v1/auth/session")["valid"] is True


def test_the_reference_describes_both_shapes(anonymous):
    login = anonymous.read("/api/schema", format="json")["paths"]["/api/v1/auth/login"]["post"]
    for part in (login["requestBody"], login["responses"]["200"]):
        assert len(part["content"]["application/json"]["schema"]["anyOf"]) == 2
