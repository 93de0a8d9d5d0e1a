"""PostgreSQL or Redis stops while the server runs, and comes back."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from redis import Redis

from benchmarks.installation import free_port, redis_server
from drill.calls import FEED, OPERATOR, Answer, call, demo, event, require, seconds_until, sign_in
from drill.postgresql import PostgreSQL

PUBLIC_TOKEN = "drill-" * 8


def postgresql_stops(postgresql: PostgreSQL) -> str:
    with demo(postgresql.url) as site, site.serve() as server, ThreadPoolExecutor(8) as threads:
        token = sign_in(server)
        partner = {"name": "Drill", "scope": ["events:read"], "token": PUBLIC_TOKEN}
        call(server, "/api/api-tokens", token, partner)
        requests = [
            (FEED,),
            ("/api/public/events", PUBLIC_TOKEN),
            ("/api/events", token),
            ("/api/events", token, event("outage")),
            ("/api/auth/login", "", OPERATOR),
            ("/api/v1/structures/search",),
            ("/api/v1/events", token),
            ("/agenda/unpli/besana",),
        ]

        def everything() -> list[Answer]:
            return list(threads.map(lambda request: call(server, *request), requests))

        def all_work() -> bool:
            return all(each.status in (200, 201) for each in everything())

        require(all_work(), "a route fails with PostgreSQL running")
        postgresql.stop()
        try:
            refusals = [*everything(), *everything(), call(server, "/api/departments", token)]
            require(call(server, "/health").status == 200, "the server itself should stay healthy")
        finally:
            postgresql.start()
        require(
            all(each.is_clean_503 for each in refusals),
            f"not all clean 503s: {[each.status for each in refusals]}",
        )
        recovery = seconds_until(all_work)
    slowest = max(each.seconds for each in refusals)
    return (
        f"{len(refusals)} clean 503s, the slowest in {slowest:.1f} s; recovered in {recovery:.1f} s"
    )


def redis_stops(postgresql: PostgreSQL) -> str:
    port = free_port()
    env = {"RATELIMIT_ENABLE": "true", "API_RATE_LIMIT": "1000/m"}
    with ExitStack() as redis, demo(postgresql.url) as site:
        url = redis.enter_context(redis_server(port))
        with site.serve("--workers", "2", REDIS_URL=url, **env) as server:
            token = sign_in(server)
            redis.close()
            reads = [call(server, *each) for each in [(FEED,), ("/api/events", token)] * 10]
            require({each.status for each in reads} == {200}, "reads stopped")
            require(call(server, "/api/events", token, event("1")).status == 201, "writes stopped")
            # Signing out also sends a live message, which must not fail the request.
            require(call(server, "/api/auth/logout", token, {"": 0}).status == 200, "no sign-out")
            wrong = OPERATOR | {"password": "a guess"}
            guesses = [call(server, "/api/auth/login", body=wrong).status for _ in range(30)]
            # Five for each of the two workers, and as many again if a new minute begins.
            require(set(guesses) == {401, 429} and guesses.count(401) <= 20, "guessing was free")
            with redis_server(port), Redis.from_url(url) as client:
                recovery = seconds_until(lambda: bool(call(server, FEED) and client.dbsize()))
    return (
        f"reads went on, the slowest in {max(each.seconds for each in reads):.2f} s; two workers "
        f"allowed {guesses.count(401)} of 30 guesses; Redis was in use again in {recovery:.1f} s"
    )
