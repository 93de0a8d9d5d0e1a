"""What a write costs, and what it costs the others."""

import statistics
import time
from collections.abc import Iterator

from benchmarks.federation import setting
from benchmarks.federation.reads import PAGE
from benchmarks.federation.setting import SECRET, medians, saver, saving, volunteer
from benchmarks.installation import Installation, redis_server, unmigrated_installation
from benchmarks.load import connect
from benchmarks.releases import RELEASES, checked_out, running
from benchmarks.results import Result

#: In words that the first release knows.
ADD_VOLUNTEER = f"""
with all_tenants():
    tenant = Tenant.objects.create(name="Benchmark", slug="benchmark")
with scope(tenant):
    domain = Domain.objects.create(name="Pro Loco", slug="pro-loco")
    User.objects.create_user({volunteer(1)!r}, {SECRET!r}, domain=domain)
"""
NO_LIMITS = {"RATELIMIT_ENABLE": "false"}  # So many sign in from one address.


def creating(site: Installation) -> Iterator[Result]:
    count = int(setting.run_in(site, "print(statements_to_create_an_event())"))
    yield Result("create_statements", "Statements to create an event", count, "", at_most=35)
    with checked_out(RELEASES[0]) as source, unmigrated_installation() as empty:
        (release := running(source, empty)).manage("migrate")
        release.manage("shell", "--command", ADD_VOLUNTEER)
        with (
            site.serve(**NO_LIMITS) as ours,
            release.serve(**NO_LIMITS) as theirs,
            saver(ours, volunteer(3)) as now,
            saver(theirs, volunteer(1)) as then,
        ):
            ms, released = medians(100, now, then)
    label = "Creating an event, against the first release with an empty database"
    figures = {"ms": ms, "against": released}
    yield Result("create_time", label, ms / released, at_most=0.5, figures=figures)


def side_by_side(site: Installation, seconds: float) -> Iterator[Result]:
    rates = {}
    with redis_server() as url, site.serve("--workers", "2", REDIS_URL=url, **NO_LIMITS) as server:
        for writers in (8, 1, 8):  # The first round warms both workers.
            with saving(server, range(2, 2 + writers), pause=0) as saved:
                time.sleep(seconds)
                rates[writers] = len(saved) / seconds
    label = "Eight writers in eight domains, against one, with two workers"
    figures = {"a second": rates[8], "against": rates[1]}
    yield Result("eight_writers", label, rates[8] / rates[1], at_least=1.5, figures=figures)


def beside_an_import(site: Installation, rows: int) -> Iterator[Result]:
    """With one worker, so that the import and the saves share one interpreter too."""
    lines = (f"Sagra {n};{n % 28 + 1}/06/2040;Piazza {n % 2000};Monza" for n in range(rows))
    sheet = "\n".join(["nome;data;luogo;comune", *lines]).encode()
    with (
        site.serve(**NO_LIMITS) as server,
        connect(server, setting.bearer(server, volunteer(10))) as importer,
        saving(server, range(2, 9), pause=1) as saved,
    ):
        time.sleep(3)
        usual = statistics.median(saved)
        for key, is_dry in (("dry_run", True), ("import", False)):
            saved.clear()
            start = time.perf_counter()
            report = importer.upload("/api/events/import", sheet, dry_run=str(is_dry))
            took = time.perf_counter() - start
            time.sleep(1.5)  # For a save that was held up until the end.
            if report["created"] != rows:
                raise RuntimeError(f"The import gave: {report}")
            figures = {"usual ms": usual * 1000, "median ms": statistics.median(saved) * 1000}
            yield Result(
                f"save_beside_{key}",
                f"The slowest save beside another domain's {key} of {rows:,} rows, over the usual",
                (max(saved) - usual) * 1000,
                " ms",
                at_most=250,
                figures=figures | {"saves": len(saved), "its s": took},
            )


def start_after_an_upgrade(site: Installation) -> Result:
    site.query("UPDATE catalog_documentfingerprint SET fingerprint = 'of earlier code'")
    start = time.perf_counter()
    with site.serve() as server, connect(server, setting.PARTNER) as client:
        client.get(PAGE)
        seconds = time.perf_counter() - start
        (page,) = medians(15, lambda: client.seconds(f"{PAGE}&unused={time.perf_counter()}"))
    # The same code rendered them, so the rest of that work would change nothing.
    site.query("UPDATE catalog_documentfingerprint SET resource = NULL")
    label = "From the start after an upgrade to the first page"
    return Result(
        "start_seconds", label, seconds, " s", at_most=5, figures={"then a page, ms": page}
    )
