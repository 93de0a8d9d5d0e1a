"""A search sorted by distance should cost little more over 5,000 structures than over 100."""

import random
import statistics
from collections.abc import Iterator
from contextlib import contextmanager

import orjson

from benchmarks.installation import Server, installation
from benchmarks.load import connect
from benchmarks.results import Result

SEARCH = "/api/v1/structures/search?sort=distance&order=asc"
LOAD = """
from django.core.management import call_command
from tenants.models import Tenant
from tenants.scoping import all_tenants
with all_tenants():
    Tenant.objects.create(name="Benchmark", slug="benchmark")
call_command("import_structures", "structures.csv", "--tenant=benchmark")
"""


def run(quick: bool) -> list[Result]:
    few, many = 100, 1000 if quick else 5000
    with (
        _catalogue_of(few) as small_server,
        _catalogue_of(many) as large_server,
        connect(small_server) as small,
        connect(large_server) as large,
    ):
        # In turns, so that a busy moment slows both alike, and from a new base each time.
        paths = [f"{SEARCH}&lat={40 + turn / 50}&lon=10" for turn in range(20 if quick else 300)]
        turns = [(small.seconds(path), large.seconds(path)) for path in paths]
    few_ms, many_ms = (statistics.median(times) * 1000 for times in zip(*turns, strict=True))
    return [
        Result(
            "structure_search_growth",
            f"Search by distance, {many:,} structures against {few}",
            many_ms / few_ms,
            at_most=4,
            figures={f"ms over {few}": few_ms, f"ms over {many:,}": many_ms},
        )
    ]


@contextmanager
def _catalogue_of(size: int) -> Iterator[Server]:
    """A server of its own, whose structures each have a place, two seasons and a price."""
    chance = random.Random(size)
    lines = [
        f"Casa {n};casa;{chance.uniform(37, 47):.5f};{chance.uniform(7, 18):.5f};"
        f"estate, inverno;{chance.randint(4, 20)}"
        for n in range(size)
    ]
    with installation(RATELIMIT_ENABLE="false") as site:
        header = "name;type;latitude;longitude;seasons;amount"
        (site.folder / "structures.csv").write_text("\n".join([header, *lines]))
        site.manage("shell", "--command", LOAD)
        with site.serve() as server, connect(server) as client:
            if (total := orjson.loads(client.get(SEARCH))["total"]) != size:
                raise RuntimeError(f"The search found {total} structures of {size}.")
            yield server
