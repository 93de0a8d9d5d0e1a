from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class TenantsConfig(AppConfig):
    name = "tenants"
    verbose_name = _("Organisation")

    def ready(self) -> None:
        import_module("tenants.writes.audit")  # Connects the trail to every batch.
        import_module("tenants.credentials.backend")  # Ties each cookie to a session.
