import inspect
import subprocess
import sys
from importlib import import_module
from pkgutil import resolve_name
from types import ModuleType
from unittest.mock import patch

import pytest

from benchmarks.installation import ROOT
from release_gate.interfaces import interfaces_of
from unpli.moved import MOVED
from unpli.old_imports import _add_old_names
from unpli.old_names import MovedWarning

MODULES = [old for old in MOVED if ":" not in old]
KEYWORDS = [old for old in MOVED if "(" in old]
MEMBERS = [old for old in MOVED if "." in old.partition(":")[2] and old not in KEYWORDS]
NAMES = [old for old in MOVED if old not in MODULES + KEYWORDS + MEMBERS]
ATTRIBUTES = [old for old in MEMBERS if ":" not in MOVED[old]]


@pytest.mark.parametrize("old", MODULES)
def test_a_moved_module_imports_with_a_warning(old):
    sys.modules.pop(old, None)
    with pytest.warns(MovedWarning, match=f"{old} is now"):
        module = import_module(old)
    for new in [MOVED[old]] if isinstance(MOVED[old], str) else MOVED[old]:
        defined = [v for v in vars(import_module(new)).values() if isinstance(v, type)]
        assert all(value in vars(module).values() for value in defined)


@pytest.mark.parametrize("old", NAMES)
def test_a_renamed_name_is_the_new_one(old):
    new = MOVED[old] if ":" in MOVED[old] else f"{old.partition(':')[0]}:{MOVED[old]}"
    with pytest.warns(MovedWarning):
        assert resolve_name(old) is resolve_name(new)


@pytest.mark.parametrize("old", ATTRIBUTES)
def test_a_renamed_attribute_is_the_new_one(old):
    path, _, name = old.rpartition(".")
    owner = resolve_name(path)
    assert MOVED[old] in interfaces_of({"": owner}, ROOT)[""]["members"]
    instance = object.__new__(type("Sub", (owner,), {MOVED[old]: "new"}))
    with pytest.warns(MovedWarning):
        assert getattr(instance, name) == "new"


@pytest.mark.parametrize("old", ATTRIBUTES)
def test_an_override_of_the_old_name_answers_for_the_new(old):
    path, _, name = old.rpartition(".")
    with pytest.warns(MovedWarning, match=f"{old}, which Sub overrides, is now {MOVED[old]}"):
        subclass = type("Sub", (resolve_name(path),), {name: "own"})
    instance = object.__new__(subclass)
    assert getattr(subclass, MOVED[old]) == getattr(instance, MOVED[old]) == "own"
    setattr(instance, MOVED[old], "set")
    assert getattr(instance, name) == "set"


@pytest.mark.parametrize("old", KEYWORDS)
def test_a_renamed_keyword_names_an_argument(old):
    function = resolve_name(old.partition("(")[0])
    assert MOVED[old] in inspect.signature(function).parameters


def test_a_moved_submodule_does_not_hide_the_name_that_its_package_exported():
    sys.modules.pop("tenants.admin.site", None)
    with pytest.warns(MovedWarning):
        import_module("tenants.admin.site")
    with pytest.warns(MovedWarning):
        assert resolve_name("tenants.admin:site") is resolve_name("tenants.backoffice:site")


def test_a_script_is_warned_at_its_own_line_with_no_django_set_up():
    script = "from catalog.recurrence import WEEKDAY_CODES; print(WEEKDAY_CODES[0])"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "MO\n"
    assert "<string>:1: MovedWarning: catalog.recurrence is now catalog.dates" in done.stderr


@pytest.mark.filterwarnings("ignore::unpli.old_names.MovedWarning")
@pytest.mark.parametrize("old", NAMES)
def test_a_patch_under_the_old_name_holds_and_is_undone(old):
    path, _, name = old.partition(":")
    module, real = import_module(path), resolve_name(old)
    with patch.object(module, name, "patched"):
        assert getattr(module, name) == "patched"
    assert getattr(module, name) is real


def test_a_star_import_brings_the_old_names():
    found = {}
    with pytest.warns(MovedWarning):
        exec("from agenda.entries import *", found)
    assert found["Entry"] is found["Listing"]


def test_a_constructors_keyword_is_renamed_and_the_class_stays_one(monkeypatch):
    module = ModuleType("made")
    exec("class A:\n def __init__(self, new): self.new = new", vars(module))
    monkeypatch.setitem(MOVED, "made:A(old)", "new")
    _add_old_names(module)
    with pytest.warns(MovedWarning):
        made = module.A(old=1)
    assert (type(made), made.new) == (module.A, 1)
