"""What holds across every route: headers, limits, errors."""

import pytest

from tests.haccp.kitchens import CsrfClient, refused
from tests.world import Api

HEADERS = {
    "API-Version": "v1",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "X-XSS-Protection": "1; mode=block",
    "Strict-Transport-Security": "max-age=31536000; includeSubDomains",
    "Content-Security-Policy": "default-src 'self'; script-src 'self' 'unsafe-inline'",
    "Referrer-Policy": "strict-origin-when-cross-origin",
    "Permissions-Policy": "geolocation=(), microphone=(), camera=()",
}


@pytest.mark.parametrize("path", ["/auth/csrf", "/api/staff", "/api/v1/onboarding/progress"])
def test_answers_and_refusals_carry_the_headers(fresh, path):
    for client in (fresh.admin, Api()):
        response = client.get(path)
        assert {name: response[name] for name in HEADERS} == HEADERS


def test_another_version_is_refused(fresh):
    assert "API-Version" in refused(fresh.admin.get("/api/staff", headers={"API-Version": "v2"}))


def test_every_failure_has_the_one_shape_in_italian(fresh):
    admin, english = fresh.admin, {"Accept-Language": "en"}
    refused(Api(token="è").get("/api/staff"), 401)
    refused(admin.post("/onboarding/progress"), 405)
    assert "body" in refused(admin.post("/api/departments", "{", content_type="application/json"))
    refused(admin.post("/api/departments", "name=Bar", content_type="text/plain"), 415)
    refused(admin.post("/api/departments", []))
    assert refused(admin.post("/api/departments", {}, headers=english)) == {
        "name": "Campo obbligatorio."
    }


@pytest.mark.parametrize(
    ("method", "path", "rate", "burst"),
    [
        ("post", "/auth/login", 5, 10),
        ("post", "/auth/register", 3, 5),
        ("post", "/auth/invite/accept", 5, 10),
        ("post", "/onboarding/step/1", 10, 20),
        ("get", "/api/departments", 100, 200),
        ("post", "/api/departments", 20, 40),
    ],
)
def test_the_burst_is_allowed_and_no_more(fresh, limits, method, path, rate, burst):
    call = getattr(fresh.admin, method)
    first, *others, refusal = (call(path, {}) for _ in range(burst + 1))
    assert (first["X-RateLimit-Limit"], first["X-RateLimit-Remaining"]) == (
        f"{rate}",
        f"{rate - 1}",
    )
    assert int(first["X-RateLimit-Reset"]) > limits.now
    assert 429 not in [each.status_code for each in others]
    refused(refusal, 429)
    assert refusal.json()["error"] == "RATE_LIMITED"
    assert refusal["X-RateLimit-Retry-After"] == str(refusal.json()["retryAfter"])


def test_bursts_cannot_be_kept_up(fresh, limits, monkeypatch):
    # Windows begin on the clock's round figures rather than at each client's own offset.
    monkeypatch.setattr("django_ratelimit.core.zlib.crc32", lambda value: 0)
    limits.now = limits.now // 300 * 300 + 1
    statuses = []
    for _ in range(3):
        statuses += [fresh.admin.post("/api/v1/onboarding/step/1").status_code for _ in range(20)]
        limits.now += 60
    assert statuses == [400] * 50 + [429] * 10


def test_the_sixth_failed_sign_in_is_429_within_the_burst(fresh, limits):
    visitor = CsrfClient()
    statuses = [visitor.login(fresh.admin.user.email, "nope").status_code for _ in range(5)]
    sixth = visitor.login(fresh.admin.user.email)
    assert (statuses, sixth.status_code) == ([401] * 5, 429)
    assert sixth.json()["message"] == "Troppi tentativi di login. Riprova tra 1 minuti"
