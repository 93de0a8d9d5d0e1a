"""The command line, as `manage.py` in a checkout and as `unpli` once installed."""

import gc
import os
import sys
from importlib import import_module

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "unpli.settings")
    try:
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
    except ImproperlyConfigured as error:
        raise SystemExit(f"Cannot start: {error}") from None
    if sys.argv[1:2] not in (["serve"], ["runserver"]):
        # A command that ends by itself keeps most of what it makes, so looking often finds nothing.
        gc.set_threshold(100_000)
    execute_from_command_line()
