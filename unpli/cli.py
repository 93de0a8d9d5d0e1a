"""The command line, as `manage.py` in a checkout and as `unpli` once installed."""

import os

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "unpli.settings")
    execute_from_command_line()
