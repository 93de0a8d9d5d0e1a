import os
import shutil
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.core.cache import cache
from django.urls import include, path
from django.utils import translation
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from benchmarks.installation import installation
from tenants import scoping
from tenants.writes import batch_closing
from tenants.writes.actor import Actor, acting, current_actor
from tenants.writes.turns import current_turn
from tests.world import Api, make_world

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
TOOLS = {
    "chromium": CHROMIUM,
    "newman": shutil.which("newman"),
    "redis": shutil.which("redis-server"),
}


def pytest_runtest_setup(item):
    for name, found in TOOLS.items():
        if item.get_closest_marker(name) and not found:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    if item.get_closest_marker("postgresql") and not os.environ["DATABASE_URL"].startswith(
        "postgres"
    ):
        pytest.skip("DATABASE_URL does not name a PostgreSQL server")
    if item.get_closest_marker("realdata") and not os.environ.get("UNPLI_REAL_DATA"):
        pytest.skip("UNPLI_REAL_DATA is not set")


@pytest.fixture(autouse=True)
def _own_context():
    """A scope or an actor left behind fails the test that left it, and reaches no other."""
    with scoping.entered(None), acting(Actor()):
        yield
        left = scoping.active(), current_actor()
    translation.deactivate()  # Django leaves a request's language on its thread.
    assert left == (None, Actor()), "A view that is called directly needs ScopeMiddleware."


@pytest.fixture
def world(db):
    """Two tenants, each with two domains and a user of every role."""
    return make_world()


@pytest.fixture
def anonymous(db):
    return Api()


@pytest.fixture
def admin(world):
    return Api(world.a.admin)


@pytest.fixture
def operator(world):
    """Signed in to the first domain of the first tenant."""
    return Api(world.a.north_user)


@pytest.fixture
def limits(settings, monkeypatch):
    """Rate limits on, with their clock stopped so that no window ends in mid-test."""
    settings.RATELIMIT_ENABLE = True
    cache.clear()
    clock = SimpleNamespace(now=time.time())
    monkeypatch.setattr("django_ratelimit.core.time", SimpleNamespace(time=lambda: clock.now))
    return clock


@pytest.fixture
def mount(settings):
    """Serve a view of the test's own, beside the project's."""

    def serve(route, view):
        routes = [path(route, view), path("", include("unpli.urls"))]
        settings.ROOT_URLCONF = type("urls", (), {"urlpatterns": routes})

    return serve


@pytest.fixture
def turns():
    """The domain whose turn each batch was closed in, or None for the whole tenant."""
    seen = []

    def note(**kwargs):
        if turn := current_turn():
            seen.append(turn.domain_id)

    batch_closing.connect(note)
    yield seen
    batch_closing.disconnect(note)


@pytest.fixture
def real_data():
    return Path(os.environ["UNPLI_REAL_DATA"])


@pytest.fixture(scope="session")
def demo_server():
    """A real server over the seeded demo, shared by the whole run: add to it, and delete little."""
    with installation(RATELIMIT_ENABLE="false") as demo:
        seed_output = demo.manage("seed")
        with demo.serve() as server:
            yield SimpleNamespace(
                url=server.url, log=server.log, installation=demo, seed_output=seed_output
            )


@pytest.fixture(scope="module")
def browser():
    """Playwright keeps an event loop running on this thread, so use it without the ORM."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)
