"""The parts of what `python -m drill` tries on real servers."""

from datetime import timedelta
from unittest.mock import patch

import pytest
from django.core.management import call_command
from django.db import OperationalError
from django.utils import timezone
from knox.models import AuthToken

from benchmarks.installation import free_port
from tenants.credentials import sessions
from tenants.models import PasswordReset, RefreshToken, Session
from tests.world import Api
from unpli.core.counters import SharedCounters


def test_prune_deletes_what_has_ended_and_nothing_else(world, operator):
    user, past = world.a.admin, timezone.now() - timedelta(1)
    Api(user), sessions.open_session(user)
    user.sessions.update(expires_at=past)
    Api(world.a.south_user).post("/api/auth/logout")
    _, refresh = sessions.open_session(user)
    for digest, end in (("old", past), ("new", past + timedelta(2))):
        PasswordReset.objects.create(digest=digest, user=user, email=user.email, expires_at=end)

    call_command("prune", verbosity=0)
    counts = [model.objects.count() for model in (Session, AuthToken, RefreshToken, PasswordReset)]
    assert counts == [2, 1, 1, 1]
    assert operator.get("/api/me").status_code == 200
    assert sessions.from_refresh_token(refresh)


def test_an_expired_bearer_is_refused_without_a_write(operator):
    AuthToken.objects.update(expiry=timezone.now() - timedelta(1))
    assert operator.get("/api/me").status_code == 401
    assert AuthToken.objects.count() == 1


@pytest.mark.parametrize(
    "path", ["/admin/", "/media/00000000-0000-4000-8000-000000000000", "/api/me"]
)
def test_any_route_answers_503_without_its_database(world, operator, path):
    operator.force_login(world.a.admin)
    operator.raise_request_exception = False
    with patch("django.db.backends.utils.CursorWrapper.execute", side_effect=OperationalError):
        response = operator.get(path)
    assert (response.status_code, response["Retry-After"]) == (503, "5")


def test_a_write_that_queued_too_long_is_not_run(operator):
    late = operator.post("/api/tags", {"name": "Storia"}, **{"asgi.scope": {"queued_at": -1000.0}})
    assert (late.status_code, operator.ids("/api/tags")) == (503, [])


def test_limits_are_still_counted_without_redis(monkeypatch):
    monkeypatch.setattr(SharedCounters, "_retry_at", 0.0)
    counters = SharedCounters(f"redis://127.0.0.1:{free_port()}", {})
    assert counters.add("guesses", 1, 60)
    assert counters.incr("guesses") == counters.get("guesses") == 2
