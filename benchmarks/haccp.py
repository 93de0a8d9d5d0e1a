"""The HACCP API against the times that it promises, in a company with a long history."""

import asyncio
import json
import statistics
import time
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

import psycopg
from websockets.asyncio.client import connect

from benchmarks.haccp_kitchen import PASSWORD, Kitchen, day, steps
from benchmarks.installation import installation
from benchmarks.load import p95
from benchmarks.results import Result

POINTS = 10
SUBSCRIBERS = 50
UPDATES_A_MINUTE = 1000
#: A fifth of each response time that the API promises, in milliseconds.
TARGETS = {"authentication": 400, "onboarding": 400, "business": 200, "audit": 100}

Calls = dict[str, Callable[[], Any]]


def run(quick: bool) -> list[Result]:
    audit_rows, readings, repeats, updates = (
        (5000, 5000, 2, 10) if quick else (100_000, 500_000, 40, UPDATES_A_MINUTE)
    )
    with installation(RATELIMIT_ENABLE="false") as site:
        prepare = f"from benchmarks.haccp_history import prepare; prepare({audit_rows})"
        email = site.manage("shell", "--no-imports", "-c", prepare).strip()
        with site.serve() as server:
            kitchen = Kitchen(server.url, email, **_large_steps())
            imported = _import_a_year(kitchen, readings)
            _vacuum(site.env["DATABASE_URL"])
            return [
                imported,
                *(
                    _slowest(group, calls, repeats, audit_rows)
                    for group, calls in _calls(kitchen).items()
                ),
                _compliance(kitchen, readings),
                *asyncio.run(_live(kitchen, updates)),
            ]


def _large_steps() -> dict[str, Any]:
    """Ten points and twenty people, open every day for the past year."""
    data = steps()
    fridge, cook = data["conservation"]["points"][0], data["staff"]["staff"][0]
    data["conservation"]["points"] = [
        fridge | {"id": f"fridge{n or ''}", "name": f"Frigo {n}"} for n in range(POINTS)
    ]
    data["staff"]["staff"] = [cook | {"id": n, "email": f"{n}@example.org"} for n in range(20)]
    data["calendar"]["fiscalYearStart"] = day(-365)
    return data


def _vacuum(database_url: str) -> None:
    """Over a real year autovacuum would have done this. Without it, no scan is index-only."""
    if database_url:
        with psycopg.connect(database_url, autocommit=True) as database:
            database.execute("VACUUM ANALYZE")


def _seconds(call: Callable[[], Any]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def _import_a_year(kitchen: Kitchen, readings: int) -> Result:
    """A logger for each point, too warm for three readings in every thousand."""
    each, now = readings // POINTS, datetime.now(UTC)
    moments = (now - timedelta(days=364) * (n + 1) / each for n in range(each))
    rows = (f"{at:%Y-%m-%d %H:%M},{12 if n % 1000 < 3 else 4}" for n, at in enumerate(moments))
    text = "\n".join(["Time (UTC),Temperature", *rows])
    taken = sum(_seconds(partial(kitchen.import_readings, p, text)) for p in kitchen.points)
    stored = kitchen.call("GET", "/api/temperature-readings?limit=1")["totalCount"]
    if stored != readings:
        raise RuntimeError(f"{stored} readings were stored, of {readings}.")
    return Result("haccp_import", "HACCP logger import", readings / taken, " readings/s")


def _calls(kitchen: Kitchen) -> dict[str, Calls]:
    def get(*paths: str) -> Calls:
        return {path.rpartition("/")[2]: partial(kitchen.call, "GET", path) for path in paths}

    login = partial(kitchen.post, "/auth/login", email=kitchen.email, password=PASSWORD)
    refresh_token = login()["session"]["refreshToken"]
    staff = [row | {"departmentId": kitchen.department} for row in kitchen.steps["staff"]["staff"]]
    reading = {"conservationPointId": kitchen.fridge, "temperature": 4}
    filters = ("", "?action=UPDATE", "?tableName=products", f"?userId={kitchen.user_id}")
    return {
        "authentication": get("/auth/session")
        | {
            "login": login,
            "refresh": partial(kitchen.post, "/auth/refresh", refreshToken=refresh_token),
        },
        "onboarding": get("/onboarding/progress")
        | {
            "step 1": partial(kitchen.post, "/onboarding/step/1", **kitchen.steps["businessInfo"]),
            "step 3, twenty people": partial(kitchen.post, "/onboarding/step/3", staff=staff),
        },
        "business": get(
            *("/api/departments?includeStaff=true", "/api/staff", "/api/conservation-points"),
            *("/api/tasks", "/api/temperature-readings"),
        )
        | {"new reading": partial(kitchen.post, "/api/temperature-readings", **reading)},
        "audit": get(
            *(f"/api/audit/logs{query}" for query in (*filters, f"?startDate={day(-400)}"))
        ),
    }


def _slowest(group: str, calls: Calls, repeats: int, audit_rows: int) -> Result:
    figures = {
        f"{name.partition('=')[0]} ms": 1000 * p95([_seconds(call) for _ in range(repeats)])
        for name, call in calls.items()
    }
    label = f"HACCP {group}, p95 of the slowest call, {audit_rows:,} audit rows"
    slowest = max(figures.values())
    return Result(f"haccp_{group}_p95", label, slowest, " ms", None, TARGETS[group], figures)


def _compliance(kitchen: Kitchen, readings: int) -> Result:
    report = partial(kitchen.call, "GET", f"/api/audit/compliance?startDate={day(-365)}")
    taken = statistics.median(_seconds(report) for _ in range(5))
    label = f"HACCP compliance report of a year, {readings:,} readings"
    return Result("haccp_compliance", label, taken, " s", at_most=1)


async def _live(kitchen: Kitchen, updates: int) -> list[Result]:
    """Each delay runs from just before the write's request to one subscriber's receipt."""
    sent: dict[str, float] = {}
    delays: dict[tuple[int, str], float] = {}

    def write(note: str) -> None:
        sent[note] = time.perf_counter()
        body = {"conservationPointId": kitchen.fridge, "temperature": 4, "notes": note}
        kitchen.post("/api/temperature-readings", **body)

    async def listen(number: int, socket: Any) -> None:
        for _ in range(updates):
            note = json.loads(await socket.recv())["payload"]["notes"]
            delays[number, note] = time.perf_counter() - sent[note]

    url, headers = kitchen.socket_url("temperature"), {"Authorization": f"Bearer {kitchen.token}"}
    async with AsyncExitStack() as stack:
        sockets = [
            await stack.enter_async_context(connect(url, additional_headers=headers, proxy=None))
            for _ in range(SUBSCRIBERS)
        ]
        listeners = asyncio.gather(*(listen(n, socket) for n, socket in enumerate(sockets)))
        start, writes = time.perf_counter(), []
        for number in range(updates):
            await asyncio.sleep(start + number * 60 / UPDATES_A_MINUTE - time.perf_counter())
            writes.append(asyncio.create_task(asyncio.to_thread(write, str(number))))
        await asyncio.gather(*writes)
        rate = 60 * updates / (time.perf_counter() - start)
        with suppress(TimeoutError):
            await asyncio.wait_for(listeners, 10)
    label = f"HACCP live, {UPDATES_A_MINUTE:,} updates a minute to {SUBSCRIBERS} subscribers"
    figures = {"updates a minute": rate, "median ms": 1000 * statistics.median(delays.values())}
    slow, lost = 1000 * p95(list(delays.values())), SUBSCRIBERS * updates - len(delays)
    return [
        Result("haccp_live_p95", f"{label}, p95", slow, " ms", at_most=100, figures=figures),
        Result("haccp_live_lost", f"{label}, lost", lost, " messages", at_most=0),
    ]
