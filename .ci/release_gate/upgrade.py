"""Fill a release on one kind of database, then open all that it made with the working tree."""

import gzip
import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.installation import ROOT, Installation, Server, unmigrated_installation
from benchmarks.releases import Release, running
from release_gate import files
from release_gate.allowed import ALLOWED
from release_gate.client import Clients
from release_gate.compare import Value, differences
from release_gate.fill import Kept, changes, fill, last_cursor
from release_gate.reads import discover, read

SETTINGS = {"RATELIMIT_ENABLE": "false", "LOG_REQUESTS": "false", "ACCESS_TTL_MIN": "120"}

#: A check's name, and the problems that it found.
Result = tuple[str, list[str]]


@dataclass(frozen=True)
class Recording:
    clients: Clients
    kept: Kept
    answers: dict[str, Value]
    changes: dict[str, Value]
    content: dict[str, Value]
    sheets: dict[str, bytes]
    backup: Path
    archive: Path


def check_upgrade(release: Release, source: Path, database_url: str) -> Iterator[Result]:
    with _empty(database_url) as site:
        old = _record(running(source, site), release)
        site.manage("migrate")
        with _serving(site) as server:
            clients = replace(old.clients, url=server.url)
            yield f"upgrade, {len(old.answers)} answers", _same_answers(clients, old)
            yield "exported sheets", list(_sheets_load(clients, old))
            yield "Postman collection", _postman(source, server.url, site.folder)
        with _empty(database_url) as restored:
            restored.manage("restore", str(old.backup))
            with _serving(restored) as server:
                yield "backup", _same_answers(replace(old.clients, url=server.url), old)
        with _empty(database_url) as loaded:
            yield "content archive", _archive_loads(loaded, old)


@contextmanager
def _empty(database_url: str) -> Iterator[Installation]:
    with unmigrated_installation(DATABASE_URL=database_url, **SETTINGS) as site:
        yield running(ROOT, site)


@contextmanager
def _serving(site: Installation) -> Iterator[Server]:
    with site.serve() as server:
        try:
            yield server
        except RuntimeError as error:
            raise RuntimeError(f"{error}\n{server.log.read_text()[-2000:]}") from error


def _record(site: Installation, release: Release) -> Recording:
    backup, archive = site.folder / "backup.gz", site.folder / "content.zip"
    site.manage("migrate")
    site.manage("seed")
    with _serving(site) as server:
        clients = Clients(server.url)
        kept = fill(clients)
        sheets, content = files.export_sheets(clients), files.content(clients, "admin")
        answers = read(clients, discover(clients), strict=True)
        changed = _changes(clients, kept)
    site.manage("backup", str(backup))
    site.manage("export_content", str(archive), "--tenant=unpli")
    with gzip.open(backup) as lines:
        if (version := json.loads(lines.readline())["version"]) != release.backup_format:
            raise RuntimeError(f"{release.commit} writes backups of format {version}.")
    return Recording(clients, kept, answers, changed, content, sheets, backup, archive)


def _changes(clients: Clients, kept: Kept) -> dict[str, Value]:
    return {
        f"changes since '{each}'": {**changes(clients, each)[0]} for each in ("", *kept.cursors)
    }


def _same_answers(clients: Clients, old: Recording) -> list[str]:
    answers = read(clients, old.answers)
    problems = differences(old.answers, answers, ALLOWED)
    problems += [
        f"{name} has GPS" for name, each in answers.items() if "'has_gps': True" in str(each)
    ]
    problems += differences(old.changes, _changes(clients, old.kept), ALLOWED)

    clients.post("scout", "/api/v1/auth/refresh")
    clients.post("anybody", "/auth/refresh", refreshToken=old.kept.kitchen_refresh_token)

    cursors = (*old.kept.cursors, last_cursor(clients))
    added = clients.post("admin", "/api/events", name={"it": "Dopo", "en": "After"}, domain_id=1)
    for cursor in cursors:
        if f"events/{added['id']}" not in changes(clients, cursor)[0]:
            problems.append(f"cursor {cursor} misses an event added afterwards")
    return problems


def _sheets_load(clients: Clients, old: Recording) -> Iterator[str]:
    yield from files.reimport(clients, old.sheets)
    for kind in ("csv", "xlsx"):
        try:
            copied = files.copy_to_new_domain(clients, old.sheets, kind)
            problems = differences(files.sheet_rows(old.sheets), copied, ALLOWED)
        except RuntimeError as error:
            problems = [str(error)]
        yield from (f"from {kind}: {problem}" for problem in problems)


def _archive_loads(site: Installation, old: Recording) -> list[str]:
    site.manage("migrate")
    site.manage("seed", "--superadmin-only")
    site.manage("import_content", str(old.archive))
    with _serving(site) as server:
        clients = Clients(server.url)
        clients.sign_in("superadmin", "superadmin@teknet.it")
        clients.headers["superadmin"]["X-Tenant-Id"] = "1"
        return differences(old.content, files.content(clients, "superadmin"), ALLOWED)


def _postman(source: Path, url: str, folder: Path) -> list[str]:
    collection, report = source / "postman/unpli-api.postman_collection.json", folder / "run.json"
    command = ["newman", "run", str(collection), "--env-var", f"base_url={url}"]
    command += ["--reporters", "json", "--reporter-json-export", str(report)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=900)
    failures = json.loads(report.read_text())["run"]["failures"] if report.exists() else []
    problems = [f"{each['source']['name']}: {each['error']['message']}" for each in failures]
    if done.returncode and not problems:
        return [f"newman failed: {done.stdout}{done.stderr}"]
    return problems
