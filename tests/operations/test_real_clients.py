"""What proxies, probes, browsers and mail servers do, against a real server."""

import gzip
import os
import re
import socket
import socketserver
import threading
import time
from dataclasses import replace
from http.client import HTTPConnection
from urllib.parse import urlsplit

import orjson
import psycopg
import pytest

from benchmarks.installation import SQLITE_FILE, installation, unmigrated_installation
from drill.calls import OPERATOR, call, event, events_file, seconds_until, sign_in

FRONT_END = "https://app.example.org"
LEADER = {"email": "capo@scout.unpli.test", "password": "password"}


class RefusingMailServer(socketserver.StreamRequestHandler):
    attempts = 0

    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            is_recipient = line.lower().startswith(b"rcpt")
            RefusingMailServer.attempts += is_recipient
            self.wfile.write(b"550 no such box\r\n" if is_recipient else b"250 ok\r\n")


@pytest.fixture(scope="module")
def site():
    with installation(DATABASE_URL="") as made:
        made.manage("seed")
        yield made


@pytest.fixture(scope="module")
def server(site):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), RefusingMailServer) as mail:
        threading.Thread(target=mail.serve_forever, daemon=True).start()
        settings = {
            **{"TRUSTED_PROXY_COUNT": "1", "METRICS_TOKEN": "secret", "SLOW_CLIENT_SECONDS": "2"},
            **{"CROSS_SITE_COOKIES": "true", "CORS_ALLOWED_ORIGINS": FRONT_END},
            **{"KEEP_ALIVE_SECONDS": "8", "API_RATE_LIMIT": "1000/h"},
            "EMAIL_URL": f"smtp://127.0.0.1:{mail.server_address[1]}",
        }
        with site.serve(**settings) as running:
            yield running
        mail.shutdown()


def connect(server):
    return HTTPConnection(urlsplit(server.url).netloc, timeout=60)


def ask(server, path, body=None, method=None, connection=None, **headers):
    connection = connection or connect(server)
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    content = None if body is None else orjson.dumps(body)
    method = method or ("GET" if body is None else "POST")
    connection.request(method, path, content, named | {"Content-Type": "application/json"})
    response = connection.getresponse()
    response.body = response.read()
    return response


def cookies(response):
    return "; ".join(each.partition(";")[0] for each in response.headers.get_all("Set-Cookie"))


@pytest.mark.parametrize("address", ["192.0.2.1:{}", "[2001:db8::1]:{}"])
def test_an_address_with_a_port_has_one_limit_of_its_own(server, address):
    def left(forwarded):
        answer = ask(server, "/api/e015/contacts?tenant_id=1", X_Forwarded_For=forwarded)
        return answer.headers["X-RateLimit-Remaining"]

    assert [left(address.format(port)) for port in (50001, 50002)] == ["999", "998"]


@pytest.mark.parametrize("path", ["/api/auth/login", "/api/v1/auth/login"])
def test_others_typos_do_not_lock_out_a_device_that_has_signed_in(server, path):
    wifi = {"X_Forwarded_For": f"192.0.2.{len(path)}"}
    device, wrong = cookies(ask(server, path, OPERATOR, **wifi)), OPERATOR | {"password": "typo"}

    def guess_until_refused(**headers):
        # A minute may end in between.
        assert any(ask(server, path, wrong, **headers).status == 429 for _ in range(12))

    guess_until_refused(**wifi)
    assert ask(server, path, OPERATOR, Cookie=device, **wifi).status == 200
    guess_until_refused(Cookie=device, X_Forwarded_For="192.0.2.99")


def test_a_front_end_on_another_site_signs_in_and_no_other_site_can_ride_on_it(server):
    front = {"Origin": FRONT_END, "X_Forwarded_For": "192.0.2.7"}
    csrf = ask(server, "/auth/csrf", **front)
    signed_in = ask(server, "/api/v1/auth/login", LEADER, **front)
    for cookie in (*csrf.headers.get_all("Set-Cookie"), *signed_in.headers.get_all("Set-Cookie")):
        assert "SameSite=None" in cookie
        assert "Secure" in cookie
    body = LEADER | {"csrfToken": orjson.loads(csrf.body)["csrfToken"]}
    assert ask(server, "/auth/login", body, Cookie=cookies(csrf), **front).status == 200
    for path in ("/api/v1/auth/refresh", "/api/v1/auth/logout"):
        forged = ask(server, path, {}, Cookie=cookies(signed_in), Origin="https://evil.example")
        assert forged.status == 403
    assert ask(server, "/api/v1/auth/refresh", {}, Cookie=cookies(signed_in), **front).status == 200


@pytest.mark.parametrize("written", ['"{}-gzip"', 'W/"{}"', '"x", "{}-zstd"', "{}"])
def test_if_match_holds_after_a_proxy_has_compressed(server, written):
    token = sign_in(server)
    made = call(server, "/api/events", token, event("tag"))
    headers = {
        "Authorization": f"Bearer {token}",
        "If_Match": written.format(made.headers["ETag"][1:-1]),
    }
    path = f"/api/events/{made.json['id']}"
    assert [ask(server, path, {"capacity": n}, "PUT", **headers).status for n in (1, 2)] == [
        200,
        412,
    ]


def test_the_schema_has_an_etag_and_describes_if_match_and_the_start_page_has_a_limit(server):
    first = ask(server, "/api/schema?format=json")
    put = orjson.loads(first.body)["paths"]["/api/events/{id}"]["put"]
    assert "If-Match" in [each["name"] for each in put["parameters"]]
    assert ask(server, "/api/schema?format=json", If_None_Match=first.headers["ETag"]).status == 304
    assert ask(server, "/api/schema").body.startswith(b"openapi: 3.1")
    kept = {"connection": connect(server), "X_Forwarded_For": "192.0.2.8"}
    assert any(ask(server, "/", **kept).status == 429 for _ in range(601))


@pytest.mark.parametrize("host", ["app:8000", "10.0.0.7", "my_app"])
def test_probes_answer_whatever_the_host(server, host):
    for path in ("/health", "/health/ready/", "/metrics"):
        assert ask(server, path, Host=host, Authorization="Bearer secret").status == 200
    assert ask(server, "/metrics", Host=host).status == 401
    assert ask(server, "/api/me", Host=host).status == 400


def test_static_files_are_compressed_and_cached_for_long(server):
    urls = re.findall(
        r'"(/static/[^"]+\.(?:css|js)[^"]*)"', ask(server, "/admin/login/").body.decode()
    )
    assert urls
    for url in urls:
        packed = ask(server, url, Accept_Encoding="gzip")
        assert "max-age=31536000" in packed.headers["Cache-Control"], url
        assert gzip.decompress(packed.body) == ask(server, url.partition("?")[0]).body


def test_a_permanent_refusal_of_a_mail_is_logged_with_its_code_and_dropped(server):
    call(server, "/api/auth/forgot-password", body={"email": OPERATOR["email"]})
    seconds_until(lambda: "refused for good, with code 550" in server.log.read_text())
    time.sleep(2.5)  # Past the first retry.
    assert RefusingMailServer.attempts == 1


def test_a_connection_is_kept_for_as_long_as_is_set_and_a_stalled_upload_is_not(server):
    ask(server, "/health", connection=(connection := connect(server)))
    with socket.create_connection(("127.0.0.1", connection.port), timeout=30) as stalled:
        stalled.sendall(
            b"POST /api/events HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{"
        )
        time.sleep(5.5)  # Past uvicorn's own five seconds.
        assert ask(server, "/health", connection=connection).status == 200
        assert stalled.recv(12) == b"HTTP/1.1 408"


def test_after_an_import_the_log_is_small_and_a_paused_download_is_dropped(site, server):
    feed = "/api/e015/events?tenant_id=1&period=all"
    assert ask(server, feed).status == 200  # SQLite keeps its log only while someone is connected.
    site.manage("import_catalog", "events", str(events_file(site.folder)), "--tenant", "unpli")
    assert (site.folder / f"{SQLITE_FILE}-wal").stat().st_size <= 4 * 2**20
    head = ask(server, feed, method="HEAD")
    assert (head.status, head.body, head.headers["ETag"]) == (
        200,
        b"",
        ask(server, feed).headers["ETag"],
    )
    (paused := connect(server)).request("GET", feed)
    response = paused.getresponse()
    time.sleep(4)
    with pytest.raises(Exception, match=r"IncompleteRead|reset"):
        response.read()


@pytest.mark.postgresql
@pytest.mark.parametrize("cause", ["encoding is SQL_ASCII", "lacks CREATE"])
def test_a_database_that_cannot_serve_is_named_before_migrating(cause):
    with unmigrated_installation() as fresh:
        url = fresh.env["DATABASE_URL"]
        name = urlsplit(url).path[1:]
        with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as owner:
            if cause == "lacks CREATE":
                owner.execute(f"CREATE ROLE {name} LOGIN PASSWORD '{name}'")
                url += f"&user={name}&password={name}"
            else:
                owner.execute(f"DROP DATABASE {name}")
                owner.execute(
                    f"CREATE DATABASE {name} ENCODING SQL_ASCII LOCALE 'C' TEMPLATE template0"
                )
            try:
                with pytest.raises(RuntimeError, match=cause):
                    replace(fresh, env=fresh.env | {"DATABASE_URL": url}).manage("migrate")
            finally:
                owner.execute(f"DROP ROLE IF EXISTS {name}")
