"""A seeded installation, and requests to it whose every answer is of interest."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from urllib.error import HTTPError
from urllib.request import Request

import orjson

from benchmarks.installation import Installation, Server, installation, loopback

OPERATOR = {"email": "user@besana.unpli.test", "password": "password"}
ADMIN = {"email": "admin@besana.unpli.test", "password": "password"}
FEED = "/api/e015/events?tenant_id=1&period=all&per_page=5"


class Answer(NamedTuple):
    status: int
    headers: Any
    body: bytes
    seconds: float

    @property
    def json(self) -> Any:
        return orjson.loads(self.body)

    @property
    def is_clean_503(self) -> bool:
        return self.status == 503 and "Retry-After" in self.headers and b"database" in self.body


def call(
    server: Server, path: str, token: str = "", body: Any = None, method: str | None = None
) -> Answer:
    """By default GET, or POST with a body. Raises `OSError` or `HTTPException` with no answer."""
    headers = {"Content-Type": "application/json"}
    headers |= {"Authorization": f"Bearer {token}"} if token else {}
    request, start = (
        Request(server.url + path, body and orjson.dumps(body), headers, method=method),
        time.monotonic(),
    )
    try:
        response = loopback.open(request, timeout=90)
    except HTTPError as refusal:
        response = refusal
    with response:
        return Answer(response.status, response.headers, response.read(), time.monotonic() - start)


def sign_in(server: Server, person: dict[str, str] = OPERATOR) -> str:
    return call(server, "/api/auth/login", body=person).json["token"]


def event(label: str) -> dict[str, Any]:
    """It spans several tables, so that half of it could be told from the whole."""
    dates = [{"start_datetime": f"2040-06-0{day}T21:00"} for day in (1, 2, 3)]
    name = {"it": f"Drill {label}", "en": f"Drill {label}"}
    return {"name": name, "schedule": {"event_occurrences": dates}}


def require(holds: Any, failure: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {failure}")


def seconds_until(holds: Callable[[], bool], limit: float = 30) -> float:
    start = time.monotonic()
    while not holds():
        require(time.monotonic() - start < limit, f"it did not come about within {limit} seconds")
        time.sleep(0.2)
    return time.monotonic() - start


def events_file(folder: Path) -> Path:
    """Lombardy's if `UNPLI_REAL_DATA` has it, or else one of the same size."""
    if real := os.environ.get("UNPLI_REAL_DATA"):
        return Path(real, "lombardia_sagre_2024.csv")
    rows = (f"Sagra {n};01/06/2040;Piazza {n};{'parole ' * 150}" for n in range(2640))
    (path := folder / "events.csv").write_text("\n".join(["nome;data;luogo;descrizione", *rows]))
    return path


@contextmanager
def demo(database_url: str, **env: str) -> Iterator[Installation]:
    with installation(**{"DATABASE_URL": database_url, "RATELIMIT_ENABLE": "false"} | env) as site:
        site.manage("seed")
        yield site
