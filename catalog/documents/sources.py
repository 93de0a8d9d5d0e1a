"""A digest of what a module's code does, with all the code of ours that it imports."""

import ast
from collections.abc import Iterator
from functools import cache
from hashlib import sha256
from importlib.util import resolve_name
from pathlib import Path

_ROOT = Path(__file__).parents[2]
#: Once installed, other people's packages stand beside ours.
_PACKAGES = ("unpli", "tenants", "catalog")


@cache
def code_digest(module: str) -> str:
    """Comments, docstrings and layout make no difference to it."""
    packages = {*_PACKAGES, module.partition(".")[0]}
    digests: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in digests and name.partition(".")[0] in packages:
            digests[name], imported = _read(name)
            pending += imported
    return sha256(" ".join(sorted(filter(None, digests.values()))).encode()).hexdigest()


@cache
def _read(module: str) -> tuple[str, list[str]]:
    """The digest of one module, and what it imports. Nothing, for a name that is no module."""
    stem = _ROOT.joinpath(*module.split("."))
    for path, package in (
        (stem / "__init__.py", module),
        (stem.with_suffix(".py"), module.rpartition(".")[0]),
    ):
        if path.is_file():
            tree = _WithoutDocstrings().visit(ast.parse(path.read_bytes()))
            return sha256(ast.dump(tree).encode()).hexdigest(), list(_imports(tree, package))
    return "", []


def _imports(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield source
            yield from (f"{source}.{alias.name}" for alias in node.names)


class _WithoutDocstrings(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.Expr | None:
        return None if isinstance(node.value, ast.Constant) else node
