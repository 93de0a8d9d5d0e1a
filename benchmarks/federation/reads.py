"""What partners, visitors and volunteers read, while another domain is being written."""

from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import count
from typing import NamedTuple
from urllib.request import Request

from benchmarks.federation import setting
from benchmarks.federation.setting import ADMIN, back_office_cookie, busy, medians, volunteer
from benchmarks.installation import Installation, loopback
from benchmarks.load import Client, connect
from benchmarks.results import Result

PAGE = "/api/public/events?per_page=20"
TODAY = f"occurs_from={datetime.now(UTC).date()}"
SEARCHES = {
    "next_date": "sort=next_date",
    "from_today": TODAY,
    "distance": "sort=distance&lat=45.7&lon=9.3",
    "next_from_today": f"{TODAY}&sort=next_date",
}
#: A week or two ahead, so that it is all still to come.
SATURDAY = (_today := datetime.now(UTC).date()) + timedelta(12 - _today.weekday())
WEEKEND = f"occurs_from={SATURDAY}&occurs_to={SATURDAY + timedelta(1)}"
TOURISTS_SEARCHES = {
    "ranked_sagra": "q=sagra&sort=relevance",
    "ranked_festa": "q=festa&sort=relevance",
    "weekend_near": f"{WEEKEND}&near=Bergamo&radius=50&sort=next_date",
}
PRIVATE = {"by_name": "/api/events?name=polenta", "classifications": "/api/classifications"}
TENANT_PAGES = {
    "home": "/admin/",
    "event_list": "/admin/catalog/event/",
    "event_form": "/admin/catalog/event/add/",
    "root": "/",
}

_serial = count()


class Cost(NamedTuple):
    ms: float
    kb: float


def _uncached(client: Client, path: str) -> Callable[[], float]:
    return lambda: client.seconds(f"{path}&unused={next(_serial)}")


def _ratio(key: str, label: str, times: Sequence[float], at_most: float | None) -> Result:
    ms, against = times
    return Result(key, label, ms / against, at_most=at_most, figures={"ms": ms, "against": against})


def searches(site: Installation) -> Iterator[Result]:
    with busy(site) as server:
        with connect(server, setting.PARTNER) as client:
            for key, query in (SEARCHES | TOURISTS_SEARCHES).items():
                if not setting.total_of(client.get(path := f"{PAGE}&{query}")):
                    raise RuntimeError(f"{path} finds nothing.")
                times = medians(15, _uncached(client, path), _uncached(client, PAGE))
                most = 8 if key in SEARCHES else 10
                yield _ratio(key, f"{query}, against a plain page, neither cached", times, most)
            loopback.open(Request(f"{server.url}/floor", client.get(PAGE))).close()
        for key, headers in (("tenant", setting.PARTNER), ("domain", setting.DOMAIN_PARTNER)):
            with connect(server, headers) as client:
                cached, floor = medians(
                    500, *(partial(client.seconds, path) for path in (PAGE, "/floor"))
                )
                label = f"A {key}'s public page, %s, against the floor"
                yield _ratio(f"{key}_page_cached", label % "repeated", (cached, floor), 1.5)
                (uncached,) = medians(30, _uncached(client, PAGE))
                yield _ratio(f"{key}_page_uncached", label % "not cached", (uncached, floor), None)
        with connect(server, setting.bearer(server, ADMIN)) as client:
            for key, path in PRIVATE.items():
                times = medians(9, *(partial(client.seconds, p) for p in (path, "/api/events")))
                yield _ratio(key, f"{path}, against the plain private list", times, 4)


def one_domain(site: Installation, alone: Installation) -> Iterator[Result]:
    with busy(site) as among_all, alone.serve() as by_itself:
        cookies = [back_office_cookie(each, volunteer(1)) for each in (among_all, by_itself)]
        with connect(among_all, cookies[0]) as first, connect(by_itself, cookies[1]) as second:
            for key, path in (("agenda", "/agenda/benchmark/pro-loco-1"), ("home", "/admin/")):
                times = medians(25, *(partial(each.seconds, path) for each in (first, second)))
                yield _ratio(f"domain_{key}", f"A domain's {key}, against it alone", times, 1.5)


def tenant_pages(site: Installation) -> dict[str, Cost]:
    with busy(site) as server, connect(server, back_office_cookie(server, ADMIN)) as client:
        return {
            key: Cost(medians(5, partial(client.seconds, path))[0], len(client.get(path)) / 1000)
            for key, path in TENANT_PAGES.items()
        }


def against_two_domains(many: dict[str, Cost], two: dict[str, Cost]) -> Iterator[Result]:
    for key, path in TENANT_PAGES.items():
        label = f"A tenant admin's {path}"
        yield _ratio(
            f"admin_{key}", f"{label}, against two domains", (many[key].ms, two[key].ms), 3
        )
        yield Result(f"admin_{key}_kb", label, many[key].kb, " KB", at_most=250)
