"""Every kind of writer at once, on two workers, in a database that the first release made."""

import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from random import Random
from typing import Any

from benchmarks.installation import (
    Installation,
    Server,
    redis_server,
    unmigrated_installation,
)
from benchmarks.releases import RELEASES, checked_out, running
from drill.calls import ADMIN, call, event, require, sign_in
from drill.mirrors import Mirror
from drill.postgresql import PostgreSQL

DOMAINS, SECONDS, IMPORTED_ROWS = 4, 12, 1200
DEADLOCKS = "SELECT deadlocks FROM pg_stat_database WHERE datname = current_database()"
DIGESTS = """
    SELECT md5(string_agg(concat(id, digest, is_public), ' ' ORDER BY id)) FROM catalog_document
"""


class Federation:
    """Domains whose events use the tenant's venue and contact, and are used by its itinerary."""

    def __init__(self, server: Server) -> None:
        self.server, self.admin = server, sign_in(server, ADMIN)
        self.statuses: Counter[int] = Counter()
        self.domains = [
            self.send("admin/tenants/1/domains", {"name": f"Drill {n}", "slug": f"drill-{n}"})["id"]
            for n in range(DOMAINS)
        ]
        self.venue = self.send("venues", _named("Shared"))["id"]
        self.contact = self.send("contacts", {"type": "phone", "value": "0362 000000"})["id"]
        self.itinerary = self.send("itineraries", _named("Shared"))["id"]
        self.events: list[int] = []

    def send(self, path: str, body: Any, method: str = "POST") -> Any:
        answer = call(self.server, f"/api/{path}", self.admin, body, method)
        self.statuses[answer.status] += 1
        return answer.json if answer.status in (200, 201) else None

    def in_a_domain(self, domain_id: int, chance: Random) -> None:
        links = {"venue_ids": [self.venue], "contact_ids": [self.contact]}
        body = event(str(chance.random())) | chance.choice([links, {}]) | {"domain_id": domain_id}
        self.events.append(self.send("events", body)["id"])
        path = f"events/{chance.choice(self.events)}"
        if chance.random() < 0.2:
            self.send(path, None, "DELETE")
        else:
            status = chance.choice(["draft", "published", "cancelled"])
            self.send(
                path, {"status": status, **chance.choice([links, {"venue_ids": []}])}, "PATCH"
            )

    def in_the_tenant(self, chance: Random) -> None:
        self.send(f"venues/{self.venue}", _named(f"Shared {chance.random()}"), "PATCH")
        self.send(f"contacts/{self.contact}", {"label": str(chance.random())}, "PATCH")
        if self.events:
            step = {"event_id": chance.choice(self.events)}
            self.send(f"itineraries/{self.itinerary}/steps", step)
        time.sleep(0.3)

    def moving(self, chance: Random) -> None:
        if self.events:
            wanted = {"domain_id": chance.choice([None, *self.domains])}
            self.send(f"events/{chance.choice(self.events)}", wanted, "PATCH")
        time.sleep(0.3)


def _named(name: str) -> dict[str, Any]:
    return {"name": {"it": name, "en": name}}


def all_at_once(postgresql: PostgreSQL) -> str:
    settings = {"DATABASE_URL": postgresql.url, "RATELIMIT_ENABLE": "false"}
    with unmigrated_installation(**settings, WRITE_WAIT_SECONDS="60") as site:
        with checked_out(RELEASES[0]) as source:
            (release := running(source, site)).manage("migrate")
            release.manage("seed")
            with release.serve() as server:
                federation = Federation(server)
                mirrors = [
                    Mirror(server, federation.admin, d) for d in (None, federation.domains[0])
                ]
                for mirror in mirrors:
                    mirror.follow(server)
        site.manage("migrate")
        with redis_server() as url, site.serve("--workers", "2", REDIS_URL=url) as server:
            federation.server = server
            _write(site, federation, mirrors)
            for mirror in mirrors:
                mirror.require_exact(server)
            _require_fresh(site, server, mirrors[0])
            with site.serve(REDIS_URL=url) as other:
                _require_seen_at_once(federation, other, mirrors)
        require(site.query(DEADLOCKS) == 0, "there was a deadlock")
    statuses = federation.statuses
    # A record may have been deleted, or moved from what it links to, by another writer.
    require(statuses.keys() <= {200, 201, 204, 404, 422}, f"the answers were {statuses}")
    return f"{statuses.total()} writes and 3 imports, no deadlock; both mirrors are exact"


def _write(site: Installation, federation: Federation, mirrors: list[Mirror]) -> None:
    def repeat(seed: int, work: Callable[[Random], Any]) -> None:
        chance, deadline = Random(seed), time.monotonic() + SECONDS
        while time.monotonic() < deadline or not all(each.done() for each in imports):
            work(chance)

    def follow(_: Random) -> None:
        for mirror in mirrors:
            mirror.follow(federation.server)

    works: list[Callable[[Random], Any]] = [federation.in_the_tenant, federation.moving, follow]
    works += [partial(federation.in_a_domain, each) for each in federation.domains]
    with ThreadPoolExecutor(len(works) + 3) as threads:
        imports = [threads.submit(_import, site, n, is_undone=n == 2) for n in range(3)]
        for each in [*(threads.submit(repeat, *work) for work in enumerate(works)), *imports]:
            each.result()
    for name, expected in (("Imported", 2 * IMPORTED_ROWS), ("Undone", 0)):
        total = mirrors[0].read(federation.server, f"events?q={name}")["total"]
        require(total == expected, f"{total} events are called {name}")


def _import(site: Installation, number: int, is_undone: bool) -> None:
    name = "Undone" if is_undone else "Imported"
    rows = [f"{name} {n};01/06/2040;Piazza {n % 50}" for n in range(IMPORTED_ROWS)]
    file = site.folder / f"{number}.csv"
    file.write_text("\n".join(["nome;data;luogo", *rows, *[";02/06/2040;Piazza"] * is_undone]))
    where = ("--tenant", "unpli", "--domain", f"drill-{number}")
    with suppress(*[RuntimeError] * is_undone):  # A row has no name, and the import is strict.
        site.manage("import_catalog", "events", file.name, "--strict", *where)


def _require_fresh(site: Installation, server: Server, mirror: Mirror) -> None:
    before = site.query(DIGESTS)
    site.manage("rebuild_documents")
    require(site.query(DIGESTS) == before, "a document differed from a fresh rendering")
    require(mirror.listed(server) == mirror.records, "a served record differed from a fresh one")


def _require_seen_at_once(federation: Federation, other: Server, mirrors: list[Mirror]) -> None:
    """By a process that has just kept the page, and has not seen the write."""
    domain_id, page = federation.domains[0], "events?sort=-id&per_page=1"
    for number in range(10):
        made = federation.send("events", event(f"late {number}") | {"domain_id": domain_id})
        for mirror in mirrors * 2:
            require(mirror.read(other, page)["data"][0]["id"] == made["id"], "a read was stale")
    federation.send(f"api-tokens/{mirrors[0].token_id}", {"enabled": False}, "PATCH")
    federation.send(f"admin/tenants/1/domains/{domain_id}", {"is_active": False}, "PATCH")
    statuses = {call(other, f"/api/public/{page}", mirror.token).status for mirror in mirrors}
    require(statuses == {401}, f"a disabled token and a disabled domain gave {statuses}")
