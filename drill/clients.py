"""A client that is generated from the OpenAPI document signs in and lists events."""

import subprocess
import sys
from pathlib import Path

from drill.calls import OPERATOR, demo, require

PROGRAM = """
import importlib, pkgutil, sys
import unpli_backend_client as package
from unpli_backend_client import AuthenticatedClient, Client, models
from unpli_backend_client.api.auth import auth_login_create
from unpli_backend_client.api.events import events_list

for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
    importlib.import_module(module.name)
url, email, password = sys.argv[1:]
signed_in = auth_login_create.sync(client=Client(url), body=models.LoginRequest(email, password))
print(len(events_list.sync(client=AuthenticatedClient(url, token=signed_in.token)).data))
"""


def generated() -> str:
    with demo("") as site, site.serve() as server:

        def run(*command: str) -> str:
            options = {"cwd": site.folder, "env": site.env | {"no_proxy": "*"}}
            done = subprocess.run(command, capture_output=True, text=True, **options)  # type: ignore[call-overload]
            require(done.returncode == 0, (done.stdout + done.stderr)[-6000:])
            return done.stdout

        (site.folder / "client.yml").write_text("post_hooks: []\n")
        run(
            str(Path(sys.executable).with_name("openapi-python-client")),
            *("generate", "--url", f"{server.url}/api/schema?format=json", "--meta", "none"),
            *("--config", "client.yml", "--fail-on-warning"),
        )
        listed = int(run(sys.executable, "-c", PROGRAM, server.url, *OPERATOR.values()))
    require(listed, "it listed no event")
    return f"every module of it imports; it signed in and listed {listed} events"
