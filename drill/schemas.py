"""Schemathesis, seeded and signed in, over every operation of the OpenAPI document."""

import os
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from benchmarks.installation import Installation, Server
from drill.calls import call, demo, require

CHECKS = "not_a_server_error,response_schema_conformance,content_type_conformance"
EXAMPLES = os.environ.get("UNPLI_EXAMPLES", "3")

KITCHEN = (
    "^/onboarding|^/api/(audit|company|conservation|departments|graphql|non-conf|product|security"
    "|shopping|staff|task|temperature|vocabularies)"
)
#: These can end a session or shut a tenant, so they come last.
ACCOUNTS = "/auth/|^/api/(admin|users|tenant)"
SUPERADMIN = "superadmin@teknet.it"
#: The paths of each turn, and who calls them. Each turn takes what earlier ones have left.
TURNS = {
    "^/api/public": None,
    "^/api/v1/(?!auth)": "capo@scout.unpli.test",
    KITCHEN: "responsabile@carate-brianza.unpli.test",
    f"^(?!.*({ACCOUNTS}))": SUPERADMIN,
    ".": SUPERADMIN,
}
APIS = {
    "public": "^/api/public",
    "E015": "^/api/e015",
    "structures": "^/api/v1",
    "HACCP": f"^/auth|{KITCHEN}",
    "tourism": ".",
}
CONFIG = '[parameters]\n"query.tenant_id" = 1\n"query.domain_id" = 1\n'


def fuzz() -> str:
    with demo("", LOG_REQUESTS="false", ALLOW_NON_ADMIN_STRUCTURE_EDIT="true") as site:
        (site.folder / "schemathesis.toml").write_text(CONFIG)
        site.manage("spectacular", "--format", "openapi-json", "--file", "openapi.json")
        with site.serve() as server:
            done, reports = ["^$"], []
            for paths, email in TURNS.items():
                # Deletions come after the calls that need the rows.
                for methods in ("DELETE", "^(?!DELETE)"):
                    chosen = ("--include-path-regex", f"^(?!.*({'|'.join(done)})).*({paths})")
                    reports.append(
                        _run(site, server, email, *chosen, "--exclude-method-regex", methods)
                    )
                done.append(paths)
        statuses = (site.folder / "statuses.txt").read_text()
    tested = sum(map(int, re.findall(r"Tested: (\d+)", "".join(reports))))
    total = int(re.findall(r"Selected: \d+/(\d+)", reports[0])[0])
    require(tested == total, f"only {tested} of {total} operations were tested")
    shares = "; ".join(_shares(statuses))
    return f"{tested} operations, {EXAMPLES} examples each: no 500, no answer off schema. {shares}"


def _run(site: Installation, server: Server, email: str | None, *chosen: str) -> str:
    token = _token(server, email)
    command = [
        *(str(Path(sys.executable).with_name("st")), "run", "openapi.json", *chosen),
        *("--url", server.url, "--checks", CHECKS, "--phases", "fuzzing"),
        *("--seed", "1", "--max-examples", EXAMPLES, "--no-shrink", "--no-color"),
        *("--suppress-health-check", "all", "--generation-database", "none"),
        *("--generation-with-security-parameters", "false", "--warnings", "off"),
        *("-H", f"Authorization: Bearer {token}", "-H", "X-Tenant-Id: 1", "-H", "X-Domain-Id: 1"),
    ]
    hooks = {"SCHEMATHESIS_HOOKS": "drill.schema_hooks", "PYTHONPATH": str(site.source)}
    environment = (
        site.env | hooks | {"no_proxy": "*", "DRILL_URL": server.url, "DRILL_TOKEN": token}
    )
    run = subprocess.run(command, cwd=site.folder, env=environment, capture_output=True, text=True)
    require(run.returncode == 0 or "Selected: 0/" in run.stdout, run.stdout + run.stderr)
    return run.stdout


def _shares(statuses: str) -> Iterator[str]:
    """A call that is refused for its token or its ids has tested nothing of its handler."""
    by_api = defaultdict(list)
    for status, _method, path in map(str.split, statuses.splitlines()):
        by_api[next(api for api, paths in APIS.items() if re.search(paths, path))].append(status)
    for api, found in by_api.items():
        succeeded = sum(status.startswith("2") for status in found) / len(found)
        reached = sum(status not in ("401", "403", "404") for status in found) / len(found)
        require(reached > 0.5, f"only {reached:.0%} of the calls to {api} reached a handler")
        yield f"{api} {succeeded:.0%} 2xx, {reached:.0%} reached"


def _token(server: Server, email: str | None) -> str:
    """A session for `email`; with none, a public token."""
    person = {"email": email or "admin@besana.unpli.test", "password": "password"}
    session = call(server, "/api/auth/login", body=person).json["token"]
    if email:
        return session
    scopes = call(server, "/api/api-tokens", session).json["data"][0]["scope"]
    return call(server, "/api/api-tokens", session, {"name": "Fuzz", "scope": scopes}).json["token"]
