"""`python -m drill [NAME ...]`. It stops, and fails, at the first promise that is broken."""

import argparse

from drill import crashes, outages, schemas, waits
from drill.postgresql import own_postgresql

ON_BOTH = {"kill": crashes.kill, "writers": waits.writers, "import": waits.long_import}
ON_POSTGRESQL = {"postgresql": outages.postgresql_stops, "redis": outages.redis_stops}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m drill")
    known = [*ON_BOTH, *ON_POSTGRESQL, "schema"]
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    names = parser.parse_args().names or known
    if unknown := set(names) - set(known):
        parser.error(f"no such drill: {', '.join(sorted(unknown))}")
    with own_postgresql() as postgresql:
        for name in names:
            if name in ON_BOTH:
                print(f"{name}, SQLite: {ON_BOTH[name]('')}", flush=True)
                print(f"{name}, PostgreSQL: {ON_BOTH[name](postgresql.url)}", flush=True)
            elif name == "schema":
                print(f"{name}: {schemas.fuzz()}", flush=True)
            else:
                print(f"{name}: {ON_POSTGRESQL[name](postgresql)}", flush=True)


if __name__ == "__main__":
    main()
