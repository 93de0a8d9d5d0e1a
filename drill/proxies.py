"""Two workers behind the shipped nginx file, with TLS, and PgBouncer in transaction mode."""

import os
import shutil
import socket
import ssl
import subprocess
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import psycopg
import requests
from lxml import etree

from benchmarks.installation import ROOT, Server, free_port, redis_server, unmigrated_installation
from drill import sockets
from drill.calls import FEED, OPERATOR, call, event, events_file, require, seconds_until, sign_in
from drill.postgresql import USER, PostgreSQL

PRODUCTION = {
    **{"APP_ENV": "production", "SECRET_KEY": "drill" * 12, "ALLOWED_HOSTS": "localhost"},
    **{"TRUSTED_PROXY_COUNT": "1", "RATELIMIT_ENABLE": "false", "LOG_REQUESTS": "false"},
}
WAITING_WRITES = 8


def behind_proxies(postgresql: PostgreSQL) -> str:
    with (
        unmigrated_installation(DATABASE_URL=postgresql.url) as direct,
        _pgbouncer(postgresql) as port,
        redis_server() as redis,
    ):
        url = direct.env["DATABASE_URL"]
        pooled = url.replace(f":{postgresql.port}/", f":{port}/")
        site = replace(direct, env=direct.env | {"DATABASE_URL": pooled, "REDIS_URL": redis})
        site.manage("migrate")
        site.manage("seed")
        with (
            site.serve("--workers", "2", **PRODUCTION) as server,
            _nginx(server) as (origin, trusted),
        ):
            count = _use(origin, trusted, events_file(site.folder))
        site.manage("backup", "backup.gz")
        with site.serve(
            DATABASE_POOL_SIZE="8", WRITE_WAIT_SECONDS="2", RATELIMIT_ENABLE="false"
        ) as server:
            _writes_wait_and_reads_go_on(server, url)
    return (
        f"{count:,} events imported and fed, a sign-in, If-Match, a 40 MB upload and a WebSocket "
        f"over TLS; with a pool of 8, {WAITING_WRITES} waiting writes timed out and reads went on"
    )


def _use(origin: str, certificate: Path, events: Path) -> int:
    client = requests.Session()
    client.trust_env, client.verify = False, str(certificate)

    def ask(method: str, path: str, status: int = 200, **options: object) -> requests.Response:
        answer = client.request(method, origin + path, timeout=600, **options)  # type: ignore[arg-type]
        require(
            answer.status_code == status,
            f"{method} {path}: {answer.status_code} {answer.text:.300}",
        )
        return answer

    def sign_in_as(person: dict[str, str]) -> str:
        token = ask("POST", "/api/auth/login", json=person).json()["token"]
        client.headers["Authorization"] = f"Bearer {token}"
        return token

    sign_in_as(OPERATOR)
    whole = "/api/e015/events?tenant_id=1&period=all"
    before = len(etree.fromstring(ask("GET", whole).content))
    created = ask("POST", "/api/events/import", files={"file": events.read_bytes()}).json()[
        "created"
    ]
    require(len(etree.fromstring(ask("GET", whole).content)) == before + created > 2000, "no feed")
    require(ask("GET", "/api/events").json()["path"].startswith(origin), "a link is not https")
    ask("GET", "/api/v1/structures")  # It is read through a cursor.

    path = f"/api/events/{ask('POST', '/api/events', 201, json=event('proxy')).json()['id']}"
    read = {"If-Match": ask("GET", path).headers["ETag"]}
    ask("PUT", path, json={"capacity": 1}, headers=read)
    ask("PUT", path, 412, json={"capacity": 2}, headers=read)

    rows = (f"Luogo {number};{'parole ' * 5900}" for number in range(1020))
    large = "\n".join(["nome;descrizione", *rows]).encode()
    answer = ask("POST", "/api/venues/import", files={"file": large}, data={"dry_run": "true"})
    require(len(large) > 40 * 2**20 and answer.json()["created"] == 1020, "the upload was cut")

    token, tls = sign_in_as(sockets.MANAGER), ssl.create_default_context(cafile=certificate)
    point = ask("GET", "/api/conservation-points").json()["points"][0]
    with sockets.listening(origin, token, ssl=tls) as live:
        reading = {"conservationPointId": point["id"], "temperature": point["targetTemperature"]}
        ask("POST", "/api/temperature-readings", 201, json=reading)
        require(sockets.hears(live, 10), "the WebSocket heard nothing")
    return created


def _writes_wait_and_reads_go_on(server: Server, database_url: str) -> None:
    token = sign_in(server)
    with psycopg.connect(database_url) as holder, ThreadPoolExecutor(WAITING_WRITES) as threads:
        holder.execute("LOCK TABLE catalog_event IN EXCLUSIVE MODE")
        writes = [
            threads.submit(call, server, "/api/events", token, event("late"))
            for _ in range(WAITING_WRITES)
        ]
        reads = []
        while not all(each.done() for each in writes):
            reads.append(call(server, FEED).status)
    require(all(each.result().is_clean_503 for each in writes), "a write did not time out")
    require(set(reads) == {200}, f"reads got {set(reads)}")


@contextmanager
def _running(program: str, *arguments: str, port: int, user: str | None = None) -> Iterator[None]:
    if not (found := shutil.which(program, path=f"{os.environ['PATH']}:/usr/sbin")):
        raise SystemExit(f"The drill needs {program}.")

    def is_up() -> bool:
        require(process.poll() is None, f"{program} did not start")
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen([found, *arguments], user=user) as process:
        try:
            seconds_until(is_up)
            yield
        finally:
            process.terminate()


@contextmanager
def _pgbouncer(postgresql: PostgreSQL) -> Iterator[int]:
    port, config = free_port(), Path(postgresql.folder, "pgbouncer.ini")
    config.write_text(
        f"[databases]\n* = host=127.0.0.1 port={postgresql.port} user=drill\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        "auth_type = any\npool_mode = transaction\ndefault_pool_size = 6\nserver_round_robin = 1\n"
    )
    with _running("pgbouncer", "--quiet", str(config), port=port, user=USER):
        yield port


@contextmanager
def _nginx(server: Server) -> Iterator[tuple[str, Path]]:
    """The shipped file, with only its addresses and paths changed."""
    with TemporaryDirectory(prefix="unpli-nginx-") as name:
        (folder := Path(name)).chmod(0o755)
        key, certificate, port = folder / "privkey.pem", folder / "fullchain.pem", free_port()
        request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost"
        request += " -addext subjectAltName=DNS:localhost"
        command = ["openssl", *request.split(), "-keyout", str(key), "-out", str(certificate)]
        subprocess.run(command, check=True, capture_output=True)
        site = (ROOT / "deploy/nginx.conf").read_text()
        for shipped, ours in {
            "127.0.0.1:8000": urlsplit(server.url).netloc,
            "listen 80": f"listen 127.0.0.1:{free_port()}",
            "listen 443": f"listen 127.0.0.1:{port}",
            "/etc/ssl/unpli": name,
            "/var/log/nginx": name,
        }.items():
            site = site.replace(shipped, ours)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        spools = "".join(f"{kind}_temp_path {name}/{kind};" for kind in kinds)
        config = folder / "nginx.conf"
        config.write_text(f"daemon off; pid {name}/pid; events {{}} http {{ {spools}\n{site} }}")
        with _running("nginx", "-e", f"{name}/errors", "-c", str(config), port=port):
            yield f"https://localhost:{port}", certificate
