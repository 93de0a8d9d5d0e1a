import os
import re
import shutil
from argparse import ArgumentParser
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from benchmarks.releases import RELEASES, Release, checked_out
from release_gate.names import check_names
from release_gate.upgrade import check_upgrade

DATABASES = {
    "sqlite": "",
    "postgresql": os.environ.get("CI_DATABASE_URL") or "postgres:///postgres",
}
SHOWN = 40


def report(title: str, problems: list[str]) -> bool:
    """Print one example of each problem, however many records have it."""
    alike = defaultdict(list)
    for problem in problems:
        alike[re.sub(r"\d+", "", problem.partition(": was ")[0])].append(problem)
    lines = [f"{'FAILED' if problems else 'ok':<7}{title}"]
    for first, *others in list(alike.values())[:SHOWN]:
        lines.append(f"         {first}" + (f" (and {len(others)} like it)" if others else ""))
    if len(alike) > SHOWN:
        lines.append(f"         and {len(alike) - SHOWN} more")
    print("\n".join(lines), flush=True)
    return not problems


def today() -> date:
    return datetime.now(ZoneInfo(os.environ.get("TIME_ZONE", "Europe/Rome"))).date()


def passes_on(database: str, release: Release, source: Path) -> bool:
    title, started = f"{release.commit} on {database}", today()
    try:
        checks = check_upgrade(release, source, DATABASES[database])
        results = [report(f"{title}: {name}", problems) for name, problems in checks]
    except RuntimeError as error:
        results = [report(title, [str(error)])]
    if not all(results) and today() != started:
        print(f"{title}: midnight has moved what is due today, so starting again.")
        return passes_on(database, release, source)
    return all(results)


def main() -> None:
    parser = ArgumentParser(prog="release_gate", description="See docs/upgrading.md.")
    parser.add_argument("--only", choices=[*DATABASES, "names"], help="run this part alone")
    only = parser.parse_args().only
    databases = [name for name in DATABASES if only in (None, name)]
    if databases and not shutil.which("newman"):
        parser.error("newman is not on the PATH.")
    results = []
    for release in RELEASES:
        with checked_out(release) as source, ThreadPoolExecutor() as pool:
            upgrades = [pool.submit(passes_on, name, release, source) for name in databases]
            title = f"{release.commit}: names, signatures, commands and settings"
            results += [report(title, check_names(source)), *(each.result() for each in upgrades)]
    raise SystemExit(0 if all(results) else "See “The release gate” in docs/upgrading.md.")


main()
