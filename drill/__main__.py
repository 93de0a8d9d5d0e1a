"""`python -m drill [NAME ...]`. It stops, and fails, at the first promise that is broken."""

import argparse

from drill import (
    clients,
    crashes,
    domains,
    downloads,
    memory,
    outages,
    proxies,
    schemas,
    sockets,
    upgrades,
    waits,
)
from drill.postgresql import own_postgresql

ON_BOTH = {
    "kill": crashes.kill,
    "writers": waits.writers,
    "import": waits.long_import,
    "downloads": downloads.paused,
    "upgrade": upgrades.killed_midway,
}
ON_POSTGRESQL = {
    "domains": domains.all_at_once,
    "postgresql": outages.postgresql_stops,
    "redis": outages.redis_stops,
    "sockets": sockets.redis_stops,
    "proxies": proxies.behind_proxies,
}
ON_SQLITE = {
    "neighbours": sockets.shared_redis,
    "memory": memory.sign_ins,
    "client": clients.generated,
    "schema": schemas.fuzz,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m drill")
    known = [*ON_BOTH, *ON_POSTGRESQL, *ON_SQLITE]
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    names = parser.parse_args().names or known
    if unknown := set(names) - set(known):
        parser.error(f"no such drill: {', '.join(sorted(unknown))}")
    with own_postgresql() as postgresql:
        for name in names:
            if name in ON_BOTH:
                print(f"{name}, SQLite: {ON_BOTH[name]('')}", flush=True)
                print(f"{name}, PostgreSQL: {ON_BOTH[name](postgresql.url)}", flush=True)
            elif name in ON_SQLITE:
                print(f"{name}: {ON_SQLITE[name]()}", flush=True)
            else:
                print(f"{name}: {ON_POSTGRESQL[name](postgresql)}", flush=True)


if __name__ == "__main__":
    main()
