"""What a program can rely on in a function or a class, as JSON that `breaks` compares."""

import ast
import inspect
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from inspect import Parameter
from pathlib import Path
from textwrap import dedent
from types import NoneType
from typing import Any, TypedDict


class Argument(TypedDict):
    #: Its name, and those that it had. Empty if it cannot be given by name.
    names: list[str]
    is_positional: bool
    is_required: bool
    #: Only a plain value is recorded: another's `repr` says little.
    default: str | None


class Call(TypedDict):
    arguments: list[Argument]
    #: `*args` and `**kwargs`, if it takes them.
    rest: list[str]


class Interface(TypedDict, total=False):
    kind: str
    #: For a member: the class that defines it.
    home: str
    call: Call
    bases: list[str]
    #: What a named tuple unpacks into.
    fields: list[str]
    members: dict[str, "Interface"]


def interfaces_of(things: Mapping[str, Any], source: Path) -> dict[str, Interface]:
    """By name. A base class goes by its name among `things`, which holds though it moves."""
    names: dict[int, list[str]] = {}
    for name, thing in things.items():
        names.setdefault(id(thing), []).append(name)
    found: dict[str, Interface] = {}
    for name, thing in things.items():
        # Not `isinstance`, which would make a lazy object do its work.
        if issubclass(type(thing), type) and _is_ours(thing, source):
            found[name] = _of_class(thing, source, names)
        else:
            found[name] = _of_member(thing)
    return found


def _is_ours(cls: type, source: Path) -> bool:
    file = getattr(sys.modules.get(cls.__module__), "__file__", None)
    package = source / cls.__module__.partition(".")[0]  # `source` may hold the libraries too.
    return bool(file and Path(file).is_relative_to(package))


def _of_class(cls: type, source: Path, names: dict[int, list[str]]) -> Interface:
    """The members that a library gives it are left out: its bases stand for them."""
    found: Interface = {"kind": "class", "bases": [], "members": {}}
    for base in reversed(cls.__mro__):
        path = f"{base.__module__}:{base.__qualname__}"
        if not _is_ours(base, source):
            found["bases"].append(path)
            continue
        found["bases"] += names.get(id(base), [])
        for name in _names_in(base):
            found["members"][name] = _of_member(getattr(cls, name, None)) | {"home": path}
    if issubclass(cls, tuple):
        found["fields"] = list(getattr(cls, "_fields", ()))
    with suppress(ValueError):  # A built-in's constructor has no signature.
        found["call"] = _call_of(cls)
    return found


@cache
def _names_in(cls: type) -> list[str]:
    """The public ones that it defines, declares, or assigns to `self`."""
    names = {*vars(cls), *vars(cls).get("__annotations__", ())}
    with suppress(OSError):  # A class that a function made has no source.
        for node in ast.walk(ast.parse(dedent(inspect.getsource(cls)))):
            match node:
                case ast.Attribute(ast.Name("self"), name, ast.Store()):
                    names.add(name)
    return sorted(name for name in names if not name.startswith("_"))


def _of_member(thing: Any) -> Interface:
    if not callable(thing) or issubclass(type(thing), type):
        return {"kind": "value"}
    if not (inspect.ismethod(thing) or inspect.isfunction(inspect.unwrap(thing))):
        return {"kind": "value"}
    kind = "coroutine" if inspect.iscoroutinefunction(inspect.unwrap(thing)) else "function"
    return {"kind": kind, "call": _call_of(thing)}


def _call_of(function: Any) -> Call:
    call: Call = {"arguments": [], "rest": []}
    called = (
        inspect.getattr_static(function, "__init__") if isinstance(function, type) else function
    )
    renamed = getattr(called, "old_keywords", {})
    for each in inspect.signature(function).parameters.values():
        if each.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            call["rest"].append("*args" if each.kind is Parameter.VAR_POSITIONAL else "**kwargs")
            continue
        names = [each.name, *(old for old, new in renamed.items() if new == each.name)]
        is_plain = type(each.default) in (NoneType, bool, int, float, str)
        call["arguments"].append(
            {
                "names": [] if each.kind is Parameter.POSITIONAL_ONLY else names,
                "is_positional": each.kind is not Parameter.KEYWORD_ONLY,
                "is_required": each.default is Parameter.empty,
                "default": repr(each.default) if is_plain else None,
            }
        )
    return call
