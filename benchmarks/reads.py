"""Partners' reads: against stock DRF, and as the catalogue grows tenfold."""

import secrets
import statistics
import subprocess
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from random import Random
from urllib.request import Request

import orjson

from benchmarks.installation import Installation, Server, installation, loopback
from benchmarks.load import Client, connect, requests_a_second
from benchmarks.results import Result

SECRET = secrets.token_urlsafe(32)
BEARER = {"Authorization": f"Bearer {SECRET}"}
OURS, STOCK = "/api/public/events?per_page=20", "/stock/events?per_page=20"
FEED = "/api/e015/events?tenant_id=1&period=all"
NO_CACHE = {"READ_CACHE_MB": "0"}
HOW = ("repeated", "not cached")

_SYLLABLES = (
    "ca",
    "ra",
    "be",
    "sa",
    "mon",
    "ve",
    "ri",
    "bo",
    "ta",
    "lu",
    "cer",
    "pi",
    "gal",
    "no",
    "se",
)
TOWNS = Random(0).sample(
    [f"{''.join(parts)}ate".title() for parts in product(_SYLLABLES, repeat=3)], 2000
)

#: All aimed at the first block of `benchmarks.content`.
SEARCHES = {
    "radius": [f"lat={45.3 + n / 30:.3f}&lon={8.3 + n % 9 / 10:.1f}&radius=10" for n in range(25)],
    "text": [f"q={town}" for town in TOWNS[:250:10]],
    "date window": [
        f"occurs_from=2027-06-{n:02}&occurs_to=2027-06-{n + 1:02}" for n in range(1, 26)
    ],
}


def run(quick: bool) -> list[Result]:
    size = 200 if quick else 10_000
    # Limits are counted, and set too high to refuse.
    env = {"DJANGO_SETTINGS_MODULE": "benchmarks.stock.settings", "API_RATE_LIMIT": "100000000/m"}
    with installation(**env, RATELIMIT_ENABLE="true") as site:
        _generate(site, f"set_up({SECRET!r}); add_blocks(range(1), {size}, {TOWNS})")
        with (
            site.serve() as cached,
            site.serve(**NO_CACHE) as server,
            connect(cached, BEARER) as repeating,
            connect(server, BEARER) as client,
        ):
            results = list(_first_reads(site, repeating))
            results += _pages(cached, server, repeating, size, 0.4 if quick else 5)
            repeated, feed_seconds = (
                statistics.median(each.seconds(FEED) for _ in range(3))
                for each in (repeating, client)
            )
            results += _feed(repeating, size, (repeated, feed_seconds))
            searches = _time_searches(client, 1 if quick else 8)
        _generate(site, f"add_blocks(range(1, 10), {size}, {TOWNS})")
        with site.serve(**NO_CACHE) as server, connect(server, BEARER) as client:
            results += _search_growth(searches, _time_searches(client, 1 if quick else 8), size)
            results += _feed_growth(server, client, feed_seconds, size)
        results.append(_cache_memory(site, size))
    return results


def _generate(site: Installation, calls: str) -> None:
    site.manage("shell", "--command", f"from benchmarks.content import *; {calls}")


def _first_reads(site: Installation, client: Client) -> Iterator[Result]:
    """Our very first page against the baseline's usual one, which is the harder comparison."""
    firsts = {"restart": client.seconds(OURS)}
    rows = [f"Nuovo evento {number};01/01/2030" for number in range(20)]
    (site.folder / "events.csv").write_text("\n".join(["nome;data", *rows]))
    site.manage("import_catalog", "events", "events.csv", "--tenant", "benchmark")
    firsts["import"] = client.seconds(f"{OURS}&sort=-id")
    stock = statistics.median(client.seconds(STOCK) for _ in range(7))
    for after, seconds in firsts.items():
        yield Result(
            f"first_read_after_{after}_vs_stock",
            f"The first page after {'an' if after == 'import' else 'a'} {after}, against stock DRF",
            stock / seconds,
            at_least=1,
            figures={"ms": seconds * 1000, "stock ms": stock * 1000},
        )


def _pages(
    server: Server, uncached: Server, client: Client, size: int, seconds: float
) -> Iterator[Result]:
    chance, queries = Random(1), []
    for _ in range(10):
        # Each filter, with the share of the events that it keeps at least: every page is full.
        for query, share in (
            ("", 1),
            ("", 1),
            ("status=published", 0.8),
            ("date_from=2026-06-15", 0.4),
            ("q=sagra", 0.1),
        ):
            queries.append(f"&{query}&page={chance.randint(1, int(size * share / 20))}")
    for query in queries[:5]:
        ours, stock = (orjson.loads(client.get(path + query)) for path in (OURS, STOCK))
        if not ours["data"] or (ours["data"], ours["total"]) != (stock["data"], stock["total"]):
            raise RuntimeError(f"The baseline's answer differs from ours for {query}.")
    loopback.open(Request(f"{server.url}/floor", client.get(OURS))).close()

    turns = ((server, OURS), (uncached, OURS), (server, STOCK), (server, "/floor?"))
    rounds = [  # In turns, so that a busy moment slows them all alike.
        [requests_a_second(at, [path + q for q in queries], BEARER, seconds) for at, path in turns]
        for _ in range(3 if seconds > 1 else 1)
    ]
    *ours, stock, floor = map(statistics.median, zip(*rounds, strict=True))
    for rate, key, how, target in zip(ours, ("", "_uncached"), HOW, (30, 10), strict=True):
        yield Result(
            f"public_events{key}_vs_stock",
            f"Pages of 20 among {size:,} events, {how}, against stock DRF",
            rate / stock,
            at_least=target,
            figures={
                "a second": rate,
                "stock": stock,
                "floor": floor,
                "of the floor": rate / floor,
            },
        )


def _feed(client: Client, size: int, times: tuple[float, float]) -> Iterator[Result]:
    start = time.perf_counter()
    stock_feed = client.get("/stock/feed")
    stock = time.perf_counter() - start
    # The second line is the root, whose attributes differ.
    if client.get(FEED).split(b"\n", 2)[2] != stock_feed.split(b"\n", 2)[2]:
        raise RuntimeError("The baseline's feed differs from ours.")
    for seconds, key, how, target in zip(times, ("", "_uncached"), HOW, (30, 15), strict=True):
        yield Result(
            f"e015_feed{key}_vs_stock",
            f"The whole XML feed of {size:,} events, {how}, against stock DRF",
            stock / seconds,
            at_least=target,
            figures={"s": seconds, "stock s": stock, "MB": len(stock_feed) / 2**20},
        )


def _time_searches(client: Client, repeats: int) -> dict[str, tuple[float, float]]:
    """For each kind of search: its median time, and the mean number of events that it finds."""
    measured = {}
    for name, queries in SEARCHES.items():
        paths = [f"{OURS}&{query}" for query in queries]
        found = statistics.mean(orjson.loads(client.get(path))["total"] for path in paths)
        measured[name] = statistics.median(map(client.seconds, paths * repeats)), found
    return measured


def _search_growth(
    before: dict[str, tuple[float, float]], after: dict[str, tuple[float, float]], size: int
) -> Iterator[Result]:
    for name, (seconds, found) in before.items():
        later, found_later = after[name]
        yield Result(
            f"{name.replace(' ', '_')}_search_growth",
            f"A page by {name}, {size * 10:,} events against {size:,}",
            later / seconds,
            at_most=3,
            figures={"ms before": seconds * 1000, "ms after": later * 1000}
            | {"found before": found, "found after": found_later},
        )


def _feed_growth(server: Server, client: Client, before: float, size: int) -> Iterator[Result]:
    start = peak = _resident_megabytes(server)
    for number, _ in enumerate(client.chunks(FEED)):
        if number % 20 == 0:
            peak = max(peak, _resident_megabytes(server))
    seconds = statistics.median(client.seconds(FEED) for _ in range(3))
    label = f"The whole feed of {size * 10:,} events"
    yield Result(
        "e015_feed_growth",
        f"{label} against {size:,}, where linear is 10",
        seconds / before,
        at_most=12,
        figures={"s before": before, "s after": seconds},
    )
    yield Result(
        "e015_feed_memory", f"{label}, the server's growth", peak - start, " MB", at_most=100
    )


def _cache_memory(site: Installation, size: int) -> Result:
    """After several times the cache's 64 MB has gone through each of its halves."""
    with site.serve() as server, connect(server, BEARER) as client:
        client.get(OURS)
        start = _resident_megabytes(server)
        client.seconds(FEED)
        for page in range(1, size // 25):
            client.seconds(f"/api/public/events?per_page=100&page={page}")
        growth = _resident_megabytes(server) - start
    return Result("cache_memory", "The server's growth with a full cache", growth, " MB", None, 150)


def _resident_megabytes(server: Server) -> float:
    status = Path(f"/proc/{server.process.pid}/status")
    if status.exists():
        return int(status.read_text().partition("VmRSS:")[2].split()[0]) / 1024
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(server.process.pid)])) / 1024
