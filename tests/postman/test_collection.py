import json
import re
import subprocess

import pytest
from django.urls import Resolver404, resolve

from postman.build import COLLECTION, build
from tenants.views.base import ApiView
from tests.routes import all_routes, openapi

UUID = "00000000-0000-4000-8000-000000000000"


def requests_in(folder):
    for item in folder["item"]:
        yield from requests_in(item) if "item" in item else [item]


REQUESTS = list(requests_in(json.loads(COLLECTION.read_text(encoding="utf-8"))))
ROUTES = all_routes()


def is_api(route):
    return route.view is not None and issubclass(route.view, ApiView)


def view_called_by(request):
    path = request["url"].removeprefix("{{base_url}}").partition("?")[0].removesuffix("/") or "/"
    for value in ("1", UUID):
        try:
            return resolve(re.sub(r"\{\{\w+\}\}", value, path)).func
        except Resolver404:
            continue
    raise AssertionError(f"No route answers {path}")


def newman(url, tmp_path, *options):
    report = tmp_path / "report.json"
    command = ["newman", "run", COLLECTION, "--env-var", f"base_url={url}", *options]
    command += ["--reporters", "json", "--reporter-json-export", report]
    done = subprocess.run(command, capture_output=True, text=True, timeout=900)
    assert report.exists(), done.stdout + done.stderr
    run = json.loads(report.read_text())["run"]
    assert [(each["source"]["name"], each["error"]["message"]) for each in run["failures"]] == []
    assert done.returncode == 0
    return run


def test_the_committed_file_is_the_build():
    is_current = COLLECTION.read_text(encoding="utf-8") == build()
    assert is_current, "Run python -m postman.build"


def test_every_api_route_is_in_the_collection():
    called = {(item["request"]["method"], view_called_by(item["request"])) for item in REQUESTS}
    wanted = [r for r in ROUTES if is_api(r) or r.path.startswith(("/api/", "/media/", "/health"))]
    assert [str(route) for route in wanted if (route.method, route.callback) not in called] == []


def test_every_api_route_is_in_the_openapi_document():
    assert len(openapi()["paths"]) > 100
    assert [str(route) for route in ROUTES if is_api(route) and not route.operation] == []


@pytest.mark.newman
def test_it_runs_green_twice_in_a_row(demo_server, tmp_path):
    for _ in range(2):
        run = newman(demo_server.url, tmp_path)
        assert run["stats"]["requests"]["total"] == len(REQUESTS)
        assert all(execution["assertions"] for execution in run["executions"])


@pytest.mark.newman
def test_it_waits_out_a_rate_limit(demo_server, tmp_path):
    tight = {"RATELIMIT_ENABLE": "true", "API_RATE_LIMIT": "1/s"}
    with demo_server.installation.serve(**tight) as server:
        stats = newman(server.url, tmp_path, "--folder", "Auth")["stats"]
    [folder] = (f for f in json.loads(build())["item"] if f["name"] == "Auth")
    assert stats["requests"]["total"] > len(list(requests_in(folder)))
