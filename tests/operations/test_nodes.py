"""The stack of docker-compose.yml, run directly: its environment, its commands, no containers."""

import re
import secrets
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import orjson
import pytest
import yaml

from benchmarks.installation import redis_server, unmigrated_installation
from drill.calls import OPERATOR, call, event

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
PASSWORD = "a long demo password"


def compose_environment():
    """With its defaults, and without the two addresses that name other containers."""
    given = {"SECRET_KEY": secrets.token_hex(32), "METRICS_TOKEN": "scraper"}
    declared = SERVICES["app"]["environment"].items()
    defaults = {name: re.sub(r"\$\{\w+:-(.*)\}", r"\1", value) for name, value in declared}
    return {name: value for name, value in (defaults | given).items() if "_URL" not in name}


def test_the_deployment_check_is_clean():
    environment = compose_environment()
    del environment["SECURE_SSL_REDIRECT"]
    with unmigrated_installation(**environment) as site:
        report = site.manage("check", "--deploy", "--fail-level", "WARNING")
    assert "no issues (0 silenced)" in report


@pytest.mark.postgresql
@pytest.mark.redis
def test_workers_share_their_limits_their_data_and_their_metrics():
    more = {"API_RATE_LIMIT": "40/d", "LOG_REQUESTS": "true"}
    with (
        redis_server() as url,
        unmigrated_installation(**compose_environment(), **more, REDIS_URL=url) as site,
    ):
        site.manage(*SERVICES["migrate"]["command"][1:])
        site.manage("seed", "--password", PASSWORD)
        # Its options, but on loopback; and a second node, so that we know which one answers.
        options = [each.replace("0.0.0.0", "127.0.0.1") for each in SERVICES["app"]["command"][2:]]
        with site.serve(*options) as one, site.serve() as other:
            check = [sys.executable, *SERVICES["app"]["healthcheck"]["test"][2:]]
            subprocess.run([*check, one.url.rpartition(":")[2]], env=site.env, cwd=ROOT, check=True)
            token = call(one, "/api/auth/login", body=OPERATOR | {"password": PASSWORD}).json[
                "token"
            ]
            for writer, reader in ((one, other), (other, one)):
                made = call(writer, "/api/events", token, event("nodes")).json
                feed = call(reader, f"/api/e015/events?tenant_id=1&format=json&id={made['id']}")
                assert feed.json["data"] == [made]

            with ThreadPoolExecutor(8) as threads:
                answers = threads.map(lambda node: call(node, "/api/me", token), [one, other] * 25)
            assert sorted(each.status for each in answers) == [200] * 38 + [429] * 12
            metrics = call(one, "/metrics", "scraper").body.decode()
            assert sum(map(float, re.findall(r'requests_total.*"api/me".* (.*)', metrics))) == 25

        assert (one.process.returncode, other.process.returncode) == (0, 0)
        log = one.log.read_text()
        assert token not in log
        assert all(orjson.loads(line)["request_id"] for line in log.splitlines()[1:])
