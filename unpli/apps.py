from importlib import import_module

from django.apps import AppConfig


class UnpliConfig(AppConfig):
    name = "unpli"

    def ready(self) -> None:
        for module in (
            "bulk",
            "database",
            "search",
        ):  # They register lookups, checks and receivers.
            import_module(f"unpli.core.{module}")
        import_module("unpli.checks")
