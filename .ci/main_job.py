"""From an empty folder, with the installed `unpli` alone: migrate, seed, import, serve and read."""

import json
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from lxml import etree

UNPLI = str(Path(sys.executable).with_name("unpli"))
os.environ.update(DATABASE_URL="", REDIS_URL="", UNPLI_DATA_DIR="var", LOG_REQUESTS="false")
with socket.create_server(("127.0.0.1", 0)) as probe:
    PORT = probe.getsockname()[1]


def unpli(*arguments: str) -> str:
    return subprocess.check_output([UNPLI, *arguments], text=True)


def get(path: str) -> bytes:
    request = Request(f"http://127.0.0.1:{PORT}{path}", headers={"Accept-Language": "it"})
    return build_opener(ProxyHandler({})).open(request, timeout=60).read()


if folder := os.environ.get("UNPLI_REAL_DATA"):
    source, expected = Path(folder, "lombardia_sagre_2024.csv"), 2640
else:
    source, expected = Path("eventi.csv"), 2
    source.write_text("Titolo;Data;Comune\nSagra;15/08/2027;Besana\nPalio;16/08/2027;Carate\n")

unpli("migrate")
unpli("loaddata", "demo")
unpli("seed")
new_domain = "with scope(1): print(Domain.objects.create(name='New', slug='new').pk)"
domain = int(unpli("shell", "--verbosity", "0", "--command", new_domain))
importing = ("import_catalog", "events", str(source), "--tenant=unpli", "--domain=new", "--json")
assert [json.loads(unpli(*importing))["created"] for _ in range(2)] == [expected, 0]

with subprocess.Popen([UNPLI, "serve", "--port", str(PORT)]) as server:
    try:
        for _ in range(300):
            with suppress(OSError):
                get("/health/ready")
                break
            time.sleep(0.2)
        feed = etree.fromstring(get(f"/api/e015/events?tenant_id=1&domain_id={domain}"))
        assert etree.XMLSchema(etree.fromstring(get("/api/e015/schema.xsd"))).validate(feed)
        assert len(feed) == expected
        assert "Prossimi eventi" in get("/agenda/unpli/besana").decode()
        for page in ("/", "/admin/login/", "/api/docs", "/cucina", "/agenda/unpli/besana"):
            assets = re.findall(r'"(/static/[^"]+)"', get(page).decode())
            assert assets and all(map(get, assets)), page  # noqa: PT018
    finally:
        server.terminate()
assert server.returncode == 0
print(f"The installed package served {expected} imported events.")
