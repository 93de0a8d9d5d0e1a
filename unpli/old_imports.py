"""The import hook that keeps the old paths of `unpli.moved` working.

A hook, so that no module has to carry its own past, and mypy still refuses an old name in our code.
"""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from unpli.moved import MOVED


class MovedWarning(DeprecationWarning):
    """A released name was used under its old path."""


class OldName:
    """An attribute of a module or a class that stands for another."""

    def __init__(self, old: str, new: str) -> None:
        self.old, self.new = old, new

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is None:  # Frameworks look through every attribute of a class.
            return getattr(owner, self.new, self)
        warnings.warn(f"{self.old} is now {self.new}.", MovedWarning, stacklevel=2)
        return resolve_name(self.new) if ":" in self.new else getattr(instance, self.new)

    def __set__(self, instance: object, value: object) -> None:
        # Importing `package.site` sets `package.site`, which must not hide a name that moved.
        if ":" not in self.new:
            setattr(instance, self.new, value)


def _add_old_names(module: ModuleType) -> None:
    on_module = {}
    for old, new in MOVED.items():
        home, _, path = old.partition(":")
        if path and home == module.__name__:
            owner, _, name = path.rpartition(".")
            if owner:
                setattr(getattr(module, owner), name, OldName(old, str(new)))
            else:
                on_module[name] = OldName(old, str(new))
    if on_module:
        module.__class__ = type("Module", (ModuleType,), on_module)


class MovedModuleLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        old, new = module.__name__, MOVED[module.__name__]
        paths = [new] if isinstance(new, str) else new
        warnings.warn(f"{old} is now {', '.join(paths)}.", MovedWarning, stacklevel=2)
        if isinstance(new, str):
            sys.modules[old] = import_module(new)
            return
        for part in map(import_module, new):
            vars(module).update({k: v for k, v in vars(part).items() if not k.startswith("__")})
        _add_old_names(module)


class OldNamesLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module)


class Finder(MetaPathFinder):
    with_old_names = frozenset(old.partition(":")[0] for old in MOVED if ":" in old)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, MovedModuleLoader())
        if name in self.with_old_names and (spec := PathFinder.find_spec(name, path)):
            spec.loader = OldNamesLoader(name, str(spec.origin))
            return spec
        return None


def install() -> None:
    sys.meta_path.insert(0, Finder())
