"""The releases, and how to run one."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib.metadata import distributions
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.installation import ROOT, Installation


@dataclass(frozen=True)
class Release:
    commit: str
    backup_format: int


RELEASES = [
    Release("0cbb3bf", backup_format=1),
]

#: An editable install would lend a release the modules that only the working tree has.
_WITHOUT_WORKING_TREE = """
import sys
sys.meta_path[:] = [each for each in sys.meta_path if "__editable__" not in each.__module__]
"""


@contextmanager
def checked_out(release: Release) -> Iterator[Path]:
    """The release's source, beside those of its pinned libraries that we no longer have."""
    with TemporaryDirectory(prefix="unpli-release-") as folder:
        source = Path(folder, "source").resolve()
        source.mkdir()
        archive = subprocess.check_output(["git", "archive", release.commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
        _libraries(source).mkdir()
        (_libraries(source) / "sitecustomize.py").write_text(_WITHOUT_WORKING_TREE)
        if pins := _pins_not_installed(source):
            install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
            subprocess.run([*install, "--target", _libraries(source), *pins], check=True)
        yield source


def running(source: Path, site: Installation) -> Installation:
    """The same data folder and database, under the code in `source`."""
    path = [source] if source == ROOT else [source, _libraries(source)]
    env = site.env | {"PYTHONPATH": os.pathsep.join(map(str, path))}
    return replace(site, source=source, env=env)


def _libraries(source: Path) -> Path:
    return source.with_name("libraries")


def _pins_not_installed(source: Path) -> list[str]:
    def plain(pin: str) -> str:
        return re.sub(r"[-_.]+", "-", pin).lower()

    installed = {plain(f"{each.name}=={each.version}") for each in distributions()}
    pins = re.findall(r"^[\w.-]+==\S+", (source / "constraints.txt").read_text(), re.MULTILINE)
    return [pin for pin in pins if plain(pin) not in installed]
