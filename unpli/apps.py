from importlib import import_module

from django.apps import AppConfig


class UnpliConfig(AppConfig):
    name = "unpli"

    def ready(self) -> None:
        for module in ("bulk", "search"):  # They register lookups and SQLite functions.
            import_module(f"unpli.core.{module}")
