"""The import hook that keeps the old paths of `unpli.moved` working.

A hook, so that no module has to carry its own past, and mypy still refuses an old name in our code.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

from unpli.moved import MOVED
from unpli.old_names import OldName, RenamedMember, RetiredMember, warn, with_old_keyword


def _add_old_names(module: ModuleType) -> None:
    on_module = {}
    for old, new in MOVED.items():
        home, _, path = old.partition(":")
        if not (path and home == module.__name__ and isinstance(new, str)):
            continue
        path, _, keyword = path.removesuffix(")").partition("(")
        class_name, _, name = path.rpartition(".")
        owner = getattr(module, class_name) if class_name else module
        if keyword:
            if isinstance(vars(owner)[name], type):
                owner, name = vars(owner)[name], "__init__"
            setattr(owner, name, with_old_keyword(vars(owner)[name], keyword, new))
        elif not class_name:
            on_module[name] = OldName(old, new)
        elif ":" in new:
            setattr(owner, name, RetiredMember(old, new))
        else:
            RenamedMember(old, new).add_to(owner, name)
    if on_module:
        module.__class__ = type("Module", (ModuleType,), on_module)
        public = [name for name in vars(module) if not name.startswith("_")]
        vars(module)["__all__"] = [*vars(module).get("__all__", public), *on_module]  # `import *`


class MovedModuleLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        old, new = module.__name__, MOVED[module.__name__]
        paths = [new] if isinstance(new, str) else new
        warn(old, ", ".join(paths))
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
