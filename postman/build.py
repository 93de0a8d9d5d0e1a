"""`python -m postman.build` writes the collection from the modules of `postman.folders`."""

import json
from importlib import import_module
from pathlib import Path

from postman.vocabulary import Folder, script

COLLECTION = Path(__file__).with_name("unpli-api.postman_collection.json")
SCHEMA = "https://schema.getpostman.com/json/collection/v2.1.0/collection.json"

#: In the order in which they run.
MODULES = [
    "auth",
    "administration",
    "tenant_api",
    "public_api",
    "e015",
    "agenda",
    "structures",
    "haccp",
    "service",
    "cleanup",
]

ABOUT = """\
Imposta `base_url`, esegui **Auth → Login (tenant admin)** e prova le altre cartelle: gli script \
salvano token e ID. Eseguita per intero sulla demo, la collezione elimina i contenuti turistici \
che ha creato. Dopo un 429 attende `Retry-After` e ripete la richiesta."""

NAME_THE_RUN = """\
// Keeps apart the names and addresses that each run creates.
if (!pm.variables.get("run")) pm.variables.set("run", Date.now().toString(36));"""

WAIT_OUT_LIMITS = """\
// Wait out a rate limit and send the request again, three times at most.
const repeats = pm.response.code === 429 ? ((pm.variables.get("repeats") || 0) + 1) % 4 : 0;
pm.variables.set("repeats", repeats);
if (repeats) {
    postman.setNextRequest(pm.info.requestId);
    setTimeout(() => {}, 1000 * pm.response.headers.get("Retry-After") + 500);
}"""


def build() -> str:
    folders = [import_module(f"postman.folders.{name}").FOLDER for name in MODULES]
    root = Folder("UNPLI Backend", *folders, token="tenant_access_token")
    variables = {"base_url": "http://127.0.0.1:8000"}
    for folder in folders:
        variables |= folder.settings
    variables |= {name: "" for name in root.variables() if name not in variables}
    contents = root.item({})
    collection = {
        "info": {"name": contents.pop("name"), "description": ABOUT, "schema": SCHEMA},
        "variable": [{"key": name, "value": value} for name, value in variables.items()],
        "event": [
            script("prerequest", NAME_THE_RUN.splitlines()),
            script("test", WAIT_OUT_LIMITS.splitlines()),
        ],
    }
    return json.dumps(collection | contents, ensure_ascii=False, indent=1) + "\n"


if __name__ == "__main__":
    COLLECTION.write_text(build(), encoding="utf-8")
