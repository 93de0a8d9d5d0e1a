from importlib import import_module

from django.apps import AppConfig
from django.contrib.auth import apps as auth
from django.contrib.auth.signals import user_logged_in
from django.utils.translation import gettext_lazy as _

from tenants.writes import guard


class TenantsConfig(AppConfig):
    name = "tenants"
    verbose_name = _("Organisation")

    def ready(self) -> None:
        guard.install()
        import_module("tenants.writes.audit")  # Connects the trail to every batch.
        import_module("tenants.credentials.backend")  # Ties each cookie to a session.


class AuthConfig(auth.AuthConfig):
    """Django's, less the receiver that saves `last_login` with no scope. Our sessions set it."""

    default = False

    def ready(self) -> None:
        super().ready()
        user_logged_in.disconnect(dispatch_uid="update_last_login")
