"""The generated federation from outside: its people, and their writes."""

import secrets
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.cookiejar import CookieJar
from threading import Event
from typing import Any
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import orjson

from benchmarks.installation import Installation, Server
from benchmarks.load import connect

SECRET = secrets.token_urlsafe(32)
PARTNER = {"Authorization": f"Bearer {SECRET}"}
DOMAIN_PARTNER = {"Authorization": f"Bearer domain-{SECRET}"}
ADMIN = "admin@example.org"
#: Limits are counted, and set too high to refuse.
SETTINGS = {"DJANGO_SETTINGS_MODULE": "benchmarks.stock.settings", "API_RATE_LIMIT": "100000000/m"}
WRITE_EVERY_SECONDS = 0.3


def run_in(site: Installation, call: str) -> str:
    imports = "from benchmarks.content import *; from benchmarks.federation.content import *"
    return site.manage("shell", "--verbosity", "0", "--command", f"{imports}; {call}")


def fill(site: Installation, domains: int, events: int) -> None:
    run_in(site, f"set_up({SECRET!r}); add_federation({domains}, {events}, {SECRET!r})")


def database_bytes(site: Installation) -> int:
    return site.query("SELECT pg_database_size(current_database())")


def volunteer(domain_id: int) -> str:
    return f"volunteer{domain_id}@example.org"


def bearer(server: Server, email: str) -> dict[str, str]:
    with connect(server) as client:
        answer = client.post("/api/auth/login", {"email": email, "password": SECRET})
    return {"Authorization": f"Bearer {answer['token']}"}


def back_office_cookie(server: Server, email: str) -> dict[str, str]:
    jar, url = CookieJar(), f"{server.url}/admin/login/"
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(jar))
    browser.open(url).close()
    form = {"username": email, "password": SECRET, "csrfmiddlewaretoken": next(iter(jar)).value}
    browser.open(url, urlencode(form).encode()).close()
    return {"Cookie": "; ".join(f"{cookie.name}={cookie.value}" for cookie in jar)}


def event_at(venue_id: int) -> dict[str, Any]:
    evenings = [
        {"start_datetime": f"2040-06-{day}T19:00", "end_datetime": f"2040-06-{day}T23:00"}
        for day in (15, 16)
    ]
    return {
        "name": {"it": "Festa d'estate", "en": "Summer feast"},
        "categories": {"it": ["Festa"], "en": ["Feast"]},
        "venue_ids": [venue_id],
        "schedule": {"event_occurrences": evenings},
    }


@contextmanager
def saver(server: Server, email: str) -> Iterator[Callable[[], float]]:
    """A function that creates an event as that person, and says how many seconds it took."""
    with connect(server, bearer(server, email)) as client:
        venue_id, saved = 0, 0

        def save() -> float:
            nonlocal venue_id, saved
            if saved % 20 == 0:  # A venue lists its events, and few have thousands.
                venue_id = client.post("/api/venues", {"name": {"it": "Piazza", "en": "Square"}})[
                    "id"
                ]
            start, saved = time.perf_counter(), saved + 1
            client.post("/api/events", event_at(venue_id))
            return time.perf_counter() - start

        yield save


@contextmanager
def saving(server: Server, domain_ids: range, pause: float) -> Iterator[list[float]]:
    """A volunteer of each domain saves again and again, until the block ends. Their times."""
    seconds: list[float] = []
    stop, ready = Event(), [Event() for _ in domain_ids]

    def keep_saving(domain_id: int, has_begun: Event) -> None:
        try:
            with saver(server, volunteer(domain_id)) as save:
                while not stop.wait(pause):
                    seconds.append(save())
                    has_begun.set()
        finally:
            has_begun.set()

    with ThreadPoolExecutor(len(domain_ids)) as threads:
        savers = []
        try:
            for domain_id, has_begun in zip(domain_ids, ready, strict=True):
                savers.append(threads.submit(keep_saving, domain_id, has_begun))
                has_begun.wait()
            seconds.clear()
            yield seconds
        finally:
            stop.set()
        for each in savers:
            each.result()


@contextmanager
def busy(site: Installation) -> Iterator[Server]:
    """A server at which the second domain is being written all the while."""
    with site.serve() as server, saving(server, range(2, 3), WRITE_EVERY_SECONDS):
        yield server


def medians(rounds: int, *timed: Callable[[], float]) -> list[float]:
    """In milliseconds. They take turns, so that a busy moment slows them all alike."""
    samples = [[each() for each in timed] for _ in range(rounds + 1)]
    return [1000 * statistics.median(column) for column in zip(*samples[1:], strict=True)]


def total_of(body: bytes) -> int:
    return orjson.loads(body)["total"]
