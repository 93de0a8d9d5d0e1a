"""Run under the code in the folder given: prints its commands, its settings, and which of the
names on standard input it has."""

import json
import sys
import warnings
from importlib import import_module
from pathlib import Path

import django
import environ
from django.core.management import get_commands, load_command_class


class WatchedEnvironment(dict[str, str]):
    asked: set[str] = set()

    def __getitem__(self, name: str) -> str:
        self.asked.add(name)
        return super().__getitem__(name)


def exists(name: str, source: Path) -> bool:
    path, _, attribute = name.partition(":")
    try:
        module = import_module(path)
    except ImportError:
        return False
    # An editable install of another checkout would supply the modules that this one lacks.
    if (file := getattr(module, "__file__", None)) and not Path(file).is_relative_to(source):
        return False
    return not attribute or hasattr(module, attribute)


def arguments(app: str, command: str) -> dict[str, bool]:
    actions = load_command_class(app, command).create_parser("", command)._actions
    flags = [flag for action in actions for flag in action.option_strings]
    positions = [action for action in actions if not action.option_strings]
    return dict.fromkeys([*flags, *(f"argument {n + 1}" for n in range(len(positions)))], True)


def main(source: Path) -> None:
    warnings.simplefilter("ignore", DeprecationWarning)
    environ.Env.ENVIRON = WatchedEnvironment(environ.Env.ENVIRON)
    django.setup()
    if not exists("unpli.settings", source):
        raise SystemExit(f"The code that runs is not that in {source}.")
    found: dict[str, object] = {
        f"import {name}": True for name in json.load(sys.stdin) if exists(name, source)
    }
    found |= {f"command {name}": arguments(app, name) for name, app in get_commands().items()}
    found |= {f"setting {name}": True for name in WatchedEnvironment.asked}
    print(json.dumps(found))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
