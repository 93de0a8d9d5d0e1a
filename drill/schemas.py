"""Schemathesis, seeded and signed in, over every operation of the OpenAPI document."""

import os
import re
import subprocess
import sys
from pathlib import Path

from benchmarks.installation import Server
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
CONFIG = '[parameters]\n"query.tenant_id" = 1\n"path.parent_id" = 1\n'


def fuzz() -> str:
    with demo("", LOG_REQUESTS="false", ALLOW_NON_ADMIN_STRUCTURE_EDIT="true") as site:
        (site.folder / "schemathesis.toml").write_text(CONFIG)
        site.manage("spectacular", "--format", "openapi-json", "--file", "openapi.json")
        with site.serve() as server:
            done, reports = ["^$"], []
            for paths, email in TURNS.items():
                command = [
                    *(str(Path(sys.executable).with_name("st")), "run", "openapi.json"),
                    *("--url", server.url, "--checks", CHECKS, "--phases", "fuzzing"),
                    *("--seed", "1", "--max-examples", EXAMPLES, "--no-shrink", "--no-color"),
                    *("--suppress-health-check", "all", "--generation-database", "none"),
                    *("--include-path-regex", paths, "--exclude-path-regex", "|".join(done)),
                    *("--generation-with-security-parameters", "false", "--warnings", "off"),
                    *("-H", f"Authorization: Bearer {_token(server, email)}"),
                    *("-H", "X-Tenant-Id: 1", "-H", "X-Domain-Id: 1"),
                ]
                environment = site.env | {"no_proxy": "*"}
                run = subprocess.run(
                    command, cwd=site.folder, env=environment, capture_output=True, text=True
                )
                require(run.returncode == 0, run.stdout + run.stderr)
                done.append(paths)
                reports.append(run.stdout)
    tested = sum(map(int, re.findall(r"Tested: (\d+)", "".join(reports))))
    total = int(re.findall(r"Selected: \d+/(\d+)", reports[0])[0])
    require(tested == total, f"only {tested} of {total} operations were tested")
    return (
        f"{tested} operations, {EXAMPLES} examples each: no 500, and every answer fits its schema"
    )


def _token(server: Server, email: str | None) -> str:
    """A session for `email`; with none, a public token."""
    person = {"email": email or "admin@besana.unpli.test", "password": "password"}
    session = call(server, "/api/auth/login", body=person).json["token"]
    if email:
        return session
    scopes = call(server, "/api/api-tokens", session).json["data"][0]["scope"]
    return call(server, "/api/api-tokens", session, {"name": "Fuzz", "scope": scopes}).json["token"]
