"""A throwaway installation with real processes, for the benchmarks and the end-to-end tests."""

import os
import socket
import sqlite3
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener
from uuid import uuid4

import psycopg

ROOT = Path(__file__).resolve().parent.parent
SQLITE_FILE = "unpli.sqlite3"

#: Opens loopback URLs directly, whatever proxy the environment names.
loopback = build_opener(ProxyHandler({}))


@dataclass(frozen=True)
class Server:
    url: str
    process: subprocess.Popen
    log: Path


@dataclass(frozen=True)
class Installation:
    folder: Path
    env: dict[str, str]
    source: Path = ROOT

    def manage(self, *arguments: str, **env: str) -> str:
        """Run a management command, and return what it printed."""
        done = subprocess.run(
            [sys.executable, str(self.source / "manage.py"), *arguments],
            cwd=self.folder,
            env=self.env | env,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise RuntimeError(f"{arguments[0]} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    def query(self, statement: str) -> Any:
        """Run SQL on its PostgreSQL database. The first value that it gives, if any."""
        with psycopg.connect(self.env["DATABASE_URL"], autocommit=True) as database:
            cursor = database.execute(statement)
            return cursor.fetchall()[0][0] if cursor.description else None

    @contextmanager
    def serve(self, *arguments: str, **env: str) -> Iterator[Server]:
        """`manage.py serve` on a free loopback port, stopped when the block ends."""
        port = free_port()
        log = self.folder / f"server-{port}.log"
        command = [
            sys.executable,
            str(self.source / "manage.py"),
            "serve",
            "--port",
            str(port),
            *arguments,
        ]
        with log.open("w") as output:
            process = subprocess.Popen(
                command, cwd=self.folder, env=self.env | env, stdout=output, stderr=output
            )
        try:
            yield _once_up(Server(f"http://127.0.0.1:{port}", process, log))
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(30)
            process.kill()


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def _once_up(server: Server) -> Server:
    deadline = time.monotonic() + 120
    while server.process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), loopback.open(f"{server.url}/health", timeout=30):
            return server
        time.sleep(0.1)
    raise RuntimeError(f"The server did not start:\n{server.log.read_text()}")


@contextmanager
def redis_server(port: int | None = None) -> Iterator[str]:
    """The URL of a Redis of our own, which keeps nothing on disk."""
    port = port or free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            if not any("Ready to accept" in line for line in process.stdout or ()):
                raise RuntimeError("redis-server did not start.")
            yield f"redis://127.0.0.1:{port}"
        finally:
            process.terminate()


@contextmanager
def unmigrated_installation(**env: str) -> Iterator[Installation]:
    """An empty installation, on the kind of database that `DATABASE_URL` names."""
    with TemporaryDirectory(prefix="unpli-") as folder, _own_database(env) as database_url:
        own = {
            "UNPLI_DATA_DIR": folder,
            "DATABASE_URL": database_url,
        }
        defaults = {"DJANGO_SETTINGS_MODULE": "unpli.settings", "REDIS_URL": ""}
        yield Installation(Path(folder), os.environ | defaults | env | own)


@contextmanager
def installation(**env: str) -> Iterator[Installation]:
    with unmigrated_installation(**env) as fresh:
        if fresh.env["DATABASE_URL"]:
            fresh.manage("migrate")
        else:
            (fresh.folder / SQLITE_FILE).write_bytes(_migrated_sqlite())
        yield fresh


@cache
def _migrated_sqlite() -> bytes:
    """Migrating takes seconds, so it is done once and copied."""
    with unmigrated_installation(DATABASE_URL="") as blank:
        blank.manage("migrate")
        with closing(sqlite3.connect(blank.folder / SQLITE_FILE)) as database:
            return database.serialize()


@contextmanager
def _own_database(env: dict[str, str]) -> Iterator[str]:
    url = (os.environ | env).get("DATABASE_URL", "")
    if not url.startswith("postgres"):
        yield ""
        return
    name, parts = f"unpli_{uuid4().hex}", urlsplit(url)
    _administer(url, f"CREATE DATABASE {name}")
    try:
        yield f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}"
    finally:
        _administer(url, f"DROP DATABASE {name} WITH (FORCE)")


def _administer(url: str, statement: str) -> None:
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(statement)
