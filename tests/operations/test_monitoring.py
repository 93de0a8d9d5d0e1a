import logging
import re
import time
from pathlib import Path
from unittest.mock import patch

import orjson
import pytest
import yaml
from django.core.mail.backends.base import BaseEmailBackend
from django.db import OperationalError

from unpli.core import mail
from unpli.logs import JsonFormatter

ROOT = Path(__file__).parents[2]


def test_ready_follows_the_database(anonymous):
    assert anonymous.read("/health/ready") == {"status": "ok", "database": "ok"}
    with patch("django.db.backends.utils.CursorWrapper.execute", side_effect=OperationalError):
        assert anonymous.get("/health/ready").status_code == 503
        assert anonymous.read("/health") == {"status": "ok"}


def test_metrics_need_their_token_and_feed_the_alerts(anonymous, operator, settings, limits):
    assert anonymous.get("/metrics").status_code == 404
    settings.METRICS_TOKEN, settings.API_RATE_LIMIT = "scraper", "1/m"
    assert anonymous.get("/metrics").status_code == operator.get("/metrics").status_code == 401
    assert [operator.get(f"/api/events/{n}").status_code for n in (4711, 4712)] == [404, 429]

    text = anonymous.get("/metrics", headers={"Authorization": "Bearer scraper"}).content.decode()
    assert re.search(r'unpli_requests_total\{method="GET",route="api/events/.*",status="429"', text)
    assert "events/4711" not in text
    [group] = yaml.safe_load((ROOT / "deploy/alerts.yml").read_text())["groups"]
    used = {name for rule in group["rules"] for name in re.findall(r"unpli_\w+", rule["expr"])}
    assert len(used) == 3
    assert all(f"{name}{{" in text for name in used)


def test_a_log_line_has_the_request_id_and_no_secret(operator, caplog):
    caplog.set_level(logging.INFO, "unpli.requests")
    caplog.handler.setFormatter(JsonFormatter())
    response = operator.get("/reset-password?token=hush-hush")
    named = operator.get("/api/me", headers={"X-Request-Id": "from-the-proxy"})
    first, second = map(orjson.loads, caplog.text.splitlines())
    assert (first["request_id"], first["message"]) == (
        response["X-Request-Id"],
        "GET /reset-password",
    )
    assert second["request_id"] == named["X-Request-Id"] == "from-the-proxy"
    assert "hush" not in caplog.text
    assert operator.token not in caplog.text


def test_an_oversized_request_is_refused_unread(operator):
    response = operator.post("/api/events/import", CONTENT_LENGTH=str(10**9))
    assert (response.status_code, "50 MB" in response.json()["message"]) == (413, True)


class FlakyBackend(BaseEmailBackend):
    attempts = []

    def send_messages(self, messages):
        self.attempts.append(messages[0].to)
        if len(self.attempts) < 3:
            raise ConnectionRefusedError
        return 1


@pytest.mark.parametrize(
    ("waits", "attempts"), [((0, 0, 0, 0), 3), ((0, 0, 600, 600), 3), ((0, 0), 2)]
)
def test_mail_is_tried_again_outside_the_request(
    world, anonymous, settings, monkeypatch, django_capture_on_commit_callbacks, waits, attempts
):
    settings.EMAIL_BACKEND = f"{__name__}.FlakyBackend"
    monkeypatch.setattr(FlakyBackend, "attempts", [])
    monkeypatch.setattr(mail, "WAITS", waits)
    with django_capture_on_commit_callbacks(execute=True):
        response = anonymous.post("/api/auth/forgot-password", {"email": world.a.admin.email})
    assert response.status_code == 200
    while len(FlakyBackend.attempts) < waits[:3].count(0):
        time.sleep(0.01)
    mail.finish()  # What is still waiting gets its last attempt at once.
    assert FlakyBackend.attempts == [[world.a.admin.email]] * attempts
