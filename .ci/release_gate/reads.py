"""The GETs whose answers must last: each one in the release's OpenAPI document, and more."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from release_gate.answers import parsed
from release_gate.client import Clients
from release_gate.compare import Value

FEED = "tenant_id=1&period=all"
#: A route's queries, by the first pattern that it matches.
QUERIES = {
    r"/e015/events$": [f"{FEED}&format={each}" for each in ("xml", "json", "ics", "jsonld")],
    r"/e015/routes$": [f"{FEED}&format={each}" for each in ("xml", "json", "gpx", "geojson")],
    r"/e015/schedules$": [FEED, f"{FEED}&format=json", f"{FEED}&per_page=16"],
    r"/e015/": [FEED, f"{FEED}&format=json"],
    r"/public/changes$": [],  # An upgrade may add changes, so `fill.changes` reads them by record.
    r"/public/search/": ["tag=storia"],
    r"/dates$": ["occurs_from=2025-01-01&occurs_to=2037-12-31&limit=20"],
    r"/public/events$": [
        *("per_page=100", "per_page=100&format=xml", "format=ics", "per_page=3&page=2&sort=-name"),
        *("q=citta&lang=en", "occurs_from=2037-03-01&occurs_to=2037-03-31"),
        "lat=45.68&lon=9.24&radius=3&sort=distance",
    ],
    r"/public/[\w-]+$": ["per_page=100", "per_page=100&format=xml"],
    r"/audit/(compliance|register)$": [
        "startDate=2025-06-01&endDate=2025-06-08",
        "startDate=2025-06-01&endDate=2025-06-30",
        "",
    ],
    r"/quotes/.*/export$": ["format=html", "format=xlsx"],
    r"/export$": ["format=csv"],
    r"/structures/search$": ["", "season=summer&unit=EG&sort=distance&order=asc"],
    r"/suggest$": ["", "fit=true"],
    r"/v1/events/\{event_id\}$": ["include=candidates,tasks"],
    r"\}$": [""],
    r"": ["per_page=100"],
}
#: Who calls a route that is not a kitchen's.
CALLERS = {
    "/api/public/": "partner",
    "/api/e015/": "anybody",
    "/api/admin/": "superadmin",
    "/api/v1/": "scout",
    "/": "admin",
}
#: Where the ids come from, for the routes that have no list above them.
LISTS = {
    "/api/v1/quotes": "/api/v1/events/1/quotes",
    "/api/v1/structures/by-slug": "/api/v1/structures",
}
PAGES = ["browser /admin/", "anybody /agenda/unpli/besana", "anybody /cucina", "anybody /health"]


def discover(clients: Clients) -> list[str]:
    """Requests, each as `caller path`, that the release answers."""
    requests = list(PAGES)
    for route, methods in clients.get("anybody", "/api/schema?format=json")["paths"].items():
        if "get" not in methods:
            continue
        queries = next(each for pattern, each in QUERIES.items() if re.search(pattern, route))
        for who in _callers(route, methods["get"]["tags"]):
            for path in _paths(clients, who, route):
                requests += [f"{who} {path}?{query}".removesuffix("?") for query in queries]
    media = json.dumps(clients.get("admin", "/api/media-resources?per_page=100"))
    files = sorted(set(re.findall(r'"http://127\.0\.0\.1(/media/[^"]+)"', media)))
    return requests + [f"admin {path}" for path in files]


def read(clients: Clients, requests: Iterable[str], *, strict: bool = False) -> dict[str, Value]:
    answers, refused = {}, []
    for request in requests:
        who, path = request.split()
        response = clients.send(who, "GET", path)
        if strict and response.status_code != 200:
            refused.append(f"{request}: {response.status_code} {response.text:.200}")
        answers[request] = parsed(response)
    if refused:
        raise RuntimeError("\n".join(refused))
    return answers


def _callers(route: str, tags: list[str]) -> list[str]:
    if any(tag.lower().startswith("haccp") for tag in tags):
        return ["kitchen", "demo-kitchen"]
    return [next(who for prefix, who in CALLERS.items() if route.startswith(prefix))]


def _paths(clients: Clients, who: str, route: str) -> Iterator[str]:
    """The route, filled in with the first two and the last two records of each list above it."""
    if not (match := re.match(r"(.*?)/\{(\w+)\}(.*)", route)):
        yield route
        return
    above, parameter, below = match.groups()
    records = _records(clients.get(who, f"{LISTS.get(above, above)}?per_page=100"))
    for record in records[:2] + records[2:][-2:]:
        key = record["slug" if parameter == "slug" else "id"]
        yield from _paths(clients, who, f"{above}/{key}{below}")


def _records(page: Any) -> list[dict[str, Value]]:
    if isinstance(page, list):
        return page
    lists = (value for value in page.values() if isinstance(value, list))
    # The conservation points come after a list of departments.
    return page.get("points") or next((each for each in lists if all(map(_is_stored, each))), [])


def _is_stored(record: Value) -> bool:
    """A page may list a vocabulary too, whose ids are words."""
    return isinstance(record, dict) and bool(re.fullmatch(r"\d+|[\w-]{36}", str(record.get("id"))))
