from importlib import import_module

from django.apps import AppConfig


class UnpliConfig(AppConfig):
    name = "unpli"

    def ready(self) -> None:
        import_module("unpli.core.search")  # Registers the lookups and the SQLite functions.
