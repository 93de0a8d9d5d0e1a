"""The federation's real shape: thousands of Pro Loco in one tenant, on PostgreSQL."""

import os
import sys
from collections.abc import Iterator

from benchmarks.federation import agenda, reads, writes
from benchmarks.federation.setting import SETTINGS, database_bytes, fill, run_in
from benchmarks.installation import installation
from benchmarks.results import Result


def run(quick: bool) -> Iterator[Result]:
    if not os.environ.get("DATABASE_URL", "").startswith("postgres"):
        print("The federation is left out: it needs PostgreSQL in DATABASE_URL.", file=sys.stderr)
        return
    domains, events = (600, 11_000) if quick else (6000, 110_000)
    with installation(**SETTINGS) as site, installation(**SETTINGS) as alone:
        empty = database_bytes(site)
        fill(site, domains, events)
        size = (database_bytes(site) - empty) / events / 1000
        yield Result(
            "kb_an_event", f"Stored for each of {events:,} events", size, " KB", at_most=15
        )
        fill(alone, 1, 0)
        yield from reads.searches(site)
        yield from agenda.weekend_near_a_town(site)
        yield from reads.one_domain(site, alone)
        yield from writes.creating(site)
        yield from writes.side_by_side(site, 3 if quick else 10)
        yield from writes.beside_an_import(site, 1056 if quick else 10_560)
        yield writes.start_after_an_upgrade(site)
        pages = reads.tenant_pages(site)
        run_in(site, "merge_into_two_domains()")
        yield from reads.against_two_domains(pages, reads.tenant_pages(site))
