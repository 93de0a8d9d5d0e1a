from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class HaccpConfig(AppConfig):
    name = "haccp"
    verbose_name = _("Kitchens")

    def ready(self) -> None:
        import_module("haccp.services.erasure")
        import_module("haccp.services.security")  # Listens for failed sign-ins.
        for listener in ("services.admins", "services.history", "live.messages"):
            import_module(f"haccp.{listener}")  # Each listens to every batch.
