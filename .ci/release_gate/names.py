"""A release's Python names, commands, flags and settings must all still be there to use."""

import ast
import json
import os
import re
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.installation import ROOT, Installation, unmigrated_installation
from benchmarks.releases import running
from release_gate.breaks import breaks
from release_gate.compare import differences


def check_names(source: Path) -> list[str]:
    config = tomllib.loads((source / "pyproject.toml").read_text())
    packages = [
        each.rstrip("*") for each in config["tool"]["setuptools"]["packages"]["find"]["include"]
    ]
    names = sorted({*_in_code(source, packages), *_in_manual(source, packages)})
    with unmigrated_installation(DATABASE_URL="") as site:
        old, new = (_probe(running(tree, site), names) for tree in (source, ROOT))
    return [*breaks(old["names"], new["names"]), *differences(old["others"], new["others"])]


def defined(code: str, *, with_imports: bool) -> Iterator[str]:
    """A module's public top-level names."""
    for node in ast.parse(code).body:
        found: list[str] = []
        match node:
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                found = [node.name]
            case ast.Assign() | ast.AnnAssign():
                names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
                found = [name.id for name in names if isinstance(name.ctx, ast.Store)]
            case ast.ImportFrom() if with_imports:
                found = [alias.asname or alias.name for alias in node.names]
        yield from (name for name in found if not name.startswith("_"))


def _in_code(source: Path, packages: list[str]) -> Iterator[str]:
    for file in (file for package in packages for file in (source / package).rglob("*.py")):
        module = ".".join(file.relative_to(source).with_suffix("").parts).removesuffix(".__init__")
        yield module
        for name in defined(file.read_text(), with_imports=file.stem == "__init__"):
            yield f"{module}:{name}"


def _in_manual(source: Path, packages: list[str]) -> Iterator[str]:
    """Whatever looks like a name. The probe leaves out what the release itself does not have."""
    dotted = rf"\b(?:{'|'.join(packages)})(?:\.\w+)+"
    for page in (source / "README.md", *source.glob("docs/*.md")):
        text = page.read_text()
        for name in re.findall(dotted, text):
            yield from (name, ":".join(name.rsplit(".", 1)))
        for module, names in re.findall(rf"from ({dotted}) import ([\w, ]+)", text):
            yield from (f"{module}:{name.strip()}" for name in names.split(","))


def _probe(site: Installation, names: list[str]) -> dict[str, Any]:
    command = [sys.executable, "-P", "-m", "release_gate.probe", str(site.source)]
    env = site.env | {"PYTHONPATH": os.pathsep.join([site.env["PYTHONPATH"], str(ROOT / ".ci")])}
    output = subprocess.check_output(
        command, input=json.dumps(names), cwd=site.folder, env=env, text=True
    )
    return json.loads(output)
