"""Run under the code in the folder given: prints its commands, its settings, and the interface of
each name on standard input that it has."""

import json
import sys
import warnings
from importlib import import_module
from pathlib import Path

import django
import environ
from django.core.management import get_commands, load_command_class

from release_gate.interfaces import interfaces_of

MISSING = object()


class WatchedEnvironment(dict[str, str]):
    asked: set[str] = set()

    def __getitem__(self, name: str) -> str:
        self.asked.add(name)
        return super().__getitem__(name)


def found(name: str, source: Path) -> object:
    path, _, attribute = name.partition(":")
    try:
        module = import_module(path)
    except ImportError:
        return MISSING
    # An editable install of another checkout would supply the modules that this one lacks.
    if (file := getattr(module, "__file__", None)) and not Path(file).is_relative_to(source):
        return MISSING
    return getattr(module, attribute, MISSING) if attribute else module


def arguments(app: str, command: str) -> dict[str, bool]:
    actions = load_command_class(app, command).create_parser("", command)._actions
    flags = [flag for action in actions for flag in action.option_strings]
    positions = [action for action in actions if not action.option_strings]
    return dict.fromkeys([*flags, *(f"argument {n + 1}" for n in range(len(positions)))], True)


def main(source: Path) -> None:
    warnings.simplefilter("ignore", DeprecationWarning)
    environ.Env.ENVIRON = WatchedEnvironment(environ.Env.ENVIRON)
    django.setup()
    if found("unpli.settings", source) is MISSING:
        raise SystemExit(f"The code that runs is not that in {source}.")
    things = {name: found(name, source) for name in json.load(sys.stdin)}
    names = interfaces_of({k: v for k, v in things.items() if v is not MISSING}, source)
    commands = {f"command {name}": arguments(app, name) for name, app in get_commands().items()}
    settings = {f"setting {name}": True for name in WatchedEnvironment.asked}
    print(json.dumps({"names": names, "others": commands | settings}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
