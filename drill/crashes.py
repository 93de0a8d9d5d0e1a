"""The server is killed in the middle of its writes."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException
from typing import Any

from benchmarks.installation import Server
from drill.calls import call, demo, event, require, sign_in

WRITERS, KILLS = 8, 3
COUNT_AUDITED = """
with all_tenants():
    entries = AuditEntry.objects.filter(table="catalog_event")
    print(entries.filter(after__name__it__startswith="Drill").count())
"""


def kill(database_url: str) -> str:
    acknowledged: set[int] = set()
    with demo(database_url) as site:
        for _ in range(KILLS):
            with site.serve() as server:
                acknowledged |= _write_until_killed(server)
        with site.serve() as server:
            token = sign_in(server)
            stored = _everything(server, "/api/events?name=Drill", token)
            schedules = _everything(server, "/api/schedules?name=Drill", token)
            published = _everything(server, "/api/e015/events?tenant_id=1&q=Drill&format=json", "")
        audited = int(site.manage("shell", "--verbosity", "0", "--command", COUNT_AUDITED))
    require(acknowledged <= stored.keys(), f"writes were lost: {acknowledged - stored.keys()}")
    whole = [each for each in schedules.values() if len(each["event_occurrences"]) == 3]
    linked = {each["schedule_id"] for each in stored.values()}
    require(linked == {each["id"] for each in whole} == schedules.keys(), "a write is partial")
    require(published == stored, "the feed differs from the stored events")
    require(audited == len(stored), f"{audited} audit entries for {len(stored)} events")
    return f"{KILLS} kills; {len(acknowledged)} writes acknowledged, {len(stored)} stored whole"


def _write_until_killed(server: Server) -> set[int]:
    token, answers = sign_in(server), []

    def write(writer: int) -> None:
        with suppress(OSError, HTTPException):
            for number in range(1000):
                answers.append(call(server, "/api/events", token, event(f"{writer}.{number}")))

    with ThreadPoolExecutor(WRITERS) as threads:
        threads.map(write, range(WRITERS))
        deadline = time.monotonic() + 60
        while len(answers) < 25 and time.monotonic() < deadline:
            time.sleep(0.07)
        server.process.kill()
    require({each.status for each in answers} == {201}, "a write failed before the kill")
    return {each.json["id"] for each in answers}


def _everything(server: Server, path: str, token: str) -> dict[int, Any]:
    records: dict[int, Any] = {}
    while page := call(
        server, f"{path}&per_page=100&page={-(-len(records) // 100) + 1}", token
    ).json["data"]:
        records |= {record["id"]: record for record in page}
    return records
