"""Importing accommodation, publishing included: the time should grow as the rows do."""

import json
import random
import resource
import time
from typing import NamedTuple

from benchmarks.installation import installation
from benchmarks.results import Result

HEADER = (
    "id;tipologia;denominazione;indirizzo;cap;comune;provincia;stelle;camere;posti letto;"
    "email;sito web;telefono;latitudine;longitudine"
)
MAKE_DOMAIN = """
from tenants.models import Domain, Tenant
from tenants.scoping import all_tenants
with all_tenants():
    tenant = Tenant.objects.create(name="Benchmark", slug="benchmark")
    Domain.objects.create(tenant=tenant, name="Region", slug="region")
"""


class Cost(NamedTuple):
    """Of the whole command. On PostgreSQL, the server's own work is in the wall time alone."""

    wall_seconds: float
    cpu_seconds: float


def run(quick: bool) -> list[Result]:
    if quick:
        return [_result(1000, _cost_of(1000), at_most=None)]
    few, many = 15_000, 150_000
    small, large = _cost_of(few), _cost_of(many)
    growth = Result(
        "import_growth",
        f"Import of {many:,} accommodations against {few:,}",
        large.wall_seconds / small.wall_seconds,
        at_most=12,
        figures={"s": large.wall_seconds, "s of CPU": large.cpu_seconds},
    )
    return [_result(few, small, at_most=30), growth]


def _result(rows: int, cost: Cost, at_most: float | None) -> Result:
    label = f"Import of {rows:,} accommodations"
    figures = {"s of CPU": cost.cpu_seconds}
    return Result("import_seconds", label, cost.wall_seconds, " s", None, at_most, figures)


def table_of(size: int) -> str:
    """Each row makes seven records: itself, its store, address and position, and three contacts."""
    chance = random.Random(size)
    lines = [
        f"{n};{chance.choice(['Albergo', 'Agriturismo', 'B&B'])};Locanda del Sole {n};"
        f"Via Garibaldi, {n % 300 + 1};{50000 + n % 900};Borgo {n % 270};FI;{n % 5 + 1};"
        f"{n % 40 + 1};{n % 80 + 2};info@locanda{n}.example.org;www.locanda{n}.example.org;"
        f"055 {100000 + n};{chance.uniform(43.5, 44.1):.6f};{chance.uniform(10.9, 11.6):.6f}"
        for n in range(size)
    ]
    return "\n".join([HEADER, *lines])


def _cost_of(size: int) -> Cost:
    with installation() as site:
        site.manage("shell", "--command", MAKE_DOMAIN)
        (site.folder / "rows.csv").write_text(table_of(size))
        arguments = ["accommodations", "rows.csv", "--tenant=benchmark", "--domain=region"]
        wall, cpu = time.perf_counter(), _cpu_of_children()
        report = json.loads(site.manage("import_catalog", *arguments, "--json"))
        cost = Cost(time.perf_counter() - wall, _cpu_of_children() - cpu)
    if report["created"] != size or report["warnings"]:
        raise RuntimeError(f"The import of {size} rows gave: {report}")
    return cost


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
