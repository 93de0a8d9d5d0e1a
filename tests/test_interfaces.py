"""What the release gate takes for a break in a function or a class."""

import re
from importlib import import_module
from itertools import count

import pytest

from release_gate.breaks import breaks
from release_gate.interfaces import interfaces_of
from unpli.old_names import with_old_keyword

NUMBERS = count()
IMPORTS = "from dataclasses import dataclass\nfrom typing import NamedTuple\n"


@pytest.fixture
def compared(tmp_path, monkeypatch):
    def described(code):
        package = tmp_path / f"release_{next(NUMBERS)}"
        package.mkdir()
        (package / "__init__.py").write_text(IMPORTS + code)
        monkeypatch.syspath_prepend(tmp_path)
        module = vars(import_module(package.name))
        return interfaces_of({name: module[name] for name in "fAB" if name in module}, tmp_path)

    return lambda old, new: [
        re.sub(r"release_\d+:", "", each) for each in breaks(described(old), described(new))
    ]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("a, b=1", "a, b=1, c=2, *, d=3", None),
        ("a, *, b", "a, b=1", None),
        ("a, /", "b", None),
        ("a, b", "*args, **kwargs", None),
        ("a, *args, **kwargs", "a, b", None),
        ("a", "b", "has `b` where `a` was"),
        ("a", "a, /", "has an unnamed argument where `a` was"),
        ("a, b", "a", "no longer takes `b`"),
        ("a, *, b", "a, *args", "no longer takes `b`"),
        ("a=1", "*, a=1", "no longer takes `a`"),
        ("a=1", "a", "now needs `a`"),
        ("a", "a, *, b", "now needs `b`"),
        ("*args", "a=1, *args", "now needs `a`"),
        ("a=1", "a=2", "`a` no longer defaults to 1"),
        ("a, **more", "a", "no longer takes **kwargs"),
    ],
)
def test_arguments(compared, old, new, expected):
    found = compared(f"def f({old}): ...", f"def f({new}): ...")
    assert found == ([f"f: {expected}"] if expected else [])


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("def f(): ...", "", "f: is gone"),
        ("def f(): ...", "async def f(): ...", "f: was a function, is a coroutine"),
        ("class A:\n def m(self): ...", "class A: ...", "A.m: is gone"),
        ("class A:\n def m(self): self.x = 1", "class A:\n def m(self): ...", "A.x: is gone"),
        ("class A:\n x = 1\nclass B(A): ...", "class A: ...\nclass B(A): ...", "A.x: is gone"),
        ("class A:\n x: int", "class A: ...", "A.x: is gone"),
        ("class A:\n x = 1", "class A:\n def x(self): ...", "A.x: was a value, is a function"),
        ("class A:\n x = 1", "class A:\n @property\n def x(self): ...", None),
        ("class A:\n def _m(self): ...", "class A: ...", None),
        ("class A:\n x = 1", "class _Base:\n x = 1\nclass A(_Base): ...", None),
        (
            "class A(KeyError): ...",
            "class A(LookupError): ...",
            "A: is no longer a builtins:KeyError",
        ),
        ("class B: ...\nclass A(B): ...", "class B: ...\nclass A: ...", "A: is no longer a B"),
        ("class B: ...\nclass A(B): ...", "class C: ...\nB = C\nclass A(C): ...", None),
        (
            "class A:\n def m(self): ...",
            "class A:\n def m(self, a=1): ...",
            "A.m: gained `a`, which a subclass's override would refuse",
        ),
        ("@dataclass\nclass A:\n x: int", "@dataclass\nclass A:\n x: int\n y: int = 0", None),
        (
            "@dataclass\nclass A:\n x: int = 0",
            "@dataclass\nclass A:\n y: int = 0\n x: int = 0",
            "A: has `y` where `x` was",
        ),
        (
            "class A(NamedTuple):\n x: int",
            "class A(NamedTuple):\n x: int\n y: int = 0",
            "A: no longer unpacks into x",
        ),
    ],
)
def test_names_and_members(compared, old, new, expected):
    assert compared(old, new) == ([expected] if expected else [])


def test_a_keyword_in_the_table_of_moves_is_no_break(tmp_path):
    old = interfaces_of({"f": lambda a: a}, tmp_path)
    new = interfaces_of({"f": with_old_keyword(lambda b: b, "a", "b")}, tmp_path)
    assert breaks(old, new) == []
