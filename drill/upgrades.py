"""The server is killed while it renders the documents of an upgrade that hides a field."""

import shutil
from dataclasses import replace
from pathlib import Path

from benchmarks.installation import ROOT, Installation, Server
from drill.calls import ADMIN, call, demo, require, seconds_until, sign_in
from drill.mirrors import Mirror

EVENTS = 2500
HIDING = ("    capacity = ", '    internal_fields = frozenset({"capacity"})\n    capacity = ')
PROGRESS = "print(*DocumentFingerprint.objects.values_list('resource', 'record_id').get())"


def killed_midway(database_url: str) -> str:
    with demo(database_url) as site:
        rows = (f"Sagra {n};01/06/2040" for n in range(EVENTS))
        (site.folder / "events.csv").write_text("\n".join(["nome;data", *rows]))
        site.manage("import_catalog", "events", "events.csv", "--tenant", "unpli")
        with site.serve() as server:
            (mirror := Mirror(server, sign_in(server, ADMIN))).follow(server)
            require(_serves_capacity(server), "the field was not there to hide")
        count, upgraded = len(mirror.records), _with_capacity_hidden(site)
        upgraded.manage("migrate")
        with upgraded.serve() as server:
            require(not _serves_capacity(server), "a hidden field was served before its turn")
            # Until the first events have been rendered.
            seconds_until(lambda: bool(mirror.read(server, _changes(mirror))["data"]), 120)
            server.process.kill()
        reached = upgraded.manage("shell", "--verbosity", "0", "--command", PROGRESS).split()
        require(reached[0] != "None", "it ended too soon to tell")
        with upgraded.serve() as server:
            require(not _serves_capacity(server), "a hidden field was served after the restart")
            seconds_until(lambda: "All documents are up to date" in server.log.read_text(), 120)
            first = next(line for line in server.log.read_text().splitlines() if " left" in line)
            left, of = (int(n.replace(",", "")) for n in first.split(": ")[1].split()[:3:2])
            require(left < of / 2, f"it began again, with {left} of {of} left")
            require(not _serves_capacity(server), "a hidden field was stored")
            mirror.require_exact(server)
        require(len(mirror.records) == count, "records were lost")
    return f"killed with {left} of {of} documents left, and resumed; the field was never served"


def _changes(mirror: Mirror) -> str:
    return f"changes?limit=1&cursor={mirror.cursor}"


def _serves_capacity(server: Server) -> bool:
    feed = call(server, "/api/e015/events?tenant_id=1&period=all&format=json").json
    return any("capacity" in record for record in feed["data"])


def _with_capacity_hidden(site: Installation) -> Installation:
    source = Path(site.folder, "source")
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "var", "tests", "build"))
    model = source / "catalog/models/events.py"
    model.write_text(model.read_text().replace(*HIDING))
    return replace(site, source=source)
