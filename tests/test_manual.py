"""The README's commands and the manual's examples, run as they are written."""

import re
import shlex
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from benchmarks.installation import free_port, loopback, unmigrated_installation

ROOT = Path(__file__).parent.parent
README, PAGES = ROOT / "README.md", sorted((ROOT / "docs").glob("*.md"))


@pytest.fixture(scope="module")
def running():
    """`make run`, on a new data folder. Its install step is what has set up these tests."""
    assert re.search(r"^make run .*\nmake test$", README.read_text(), re.MULTILINE)
    port = free_port()
    manage = shlex.join([sys.executable, str(ROOT / "manage.py")])
    plan = ["make", "-sn", "--assume-old=install", "run", f"PORT={port}", f"MANAGE={manage}"]
    *steps, serve = subprocess.check_output(plan, cwd=ROOT, text=True).splitlines()
    with unmigrated_installation(RATELIMIT_ENABLE="false") as site:
        where = {"cwd": site.folder, "env": site.env | {"no_proxy": "*"}, "text": True}
        assert "Sign-in" in subprocess.check_output(" && ".join(steps), shell=True, **where)

        def run_examples(page):
            script = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL))
            script = script.replace(":8000", f":{port}").replace(
                ".venv/bin/python manage.py", manage
            )
            strict = f'set -eo pipefail; curl() {{ command curl -sSf "$@"; }}\n{script}'
            return subprocess.check_output(["bash", "-c", strict], **where)

        with subprocess.Popen(shlex.split(serve), **where) as server:
            try:
                for _ in range(600):
                    with suppress(OSError), loopback.open(f"http://127.0.0.1:{port}/"):
                        break
                    time.sleep(0.1)
                yield run_examples
            finally:
                server.terminate()


def needs(*tools):
    missing = [tool for tool in ("make", "curl", *tools) if not shutil.which(tool)]
    return pytest.mark.skipif(bool(missing), reason=f"not installed: {missing}")


@needs()
def test_the_readme(running):
    output = running(README)
    for expected in ("1 created", '<Name xml:lang="it">Sagra della polenta', "20371003T193000"):
        assert expected in output


@needs("jq")
@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("api-conventions", '"role":"admin"'),
        ("tourism", '"total":1'),
        ("public-api", '"action":"upsert"'),
        ("e015", "<xs:schema"),
        ("formats", "<trkpt"),
    ],
)
def test_an_api_page(running, page, expected):
    assert expected in running(ROOT / "docs" / f"{page}.md")


def test_every_page_is_listed_and_every_link_leads_somewhere():
    assert [page.name for page in PAGES if f"docs/{page.name}" not in README.read_text()] == []
    for page in (README, *PAGES):
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
