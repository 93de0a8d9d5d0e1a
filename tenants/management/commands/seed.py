from importlib import import_module
from typing import Any

from django.apps import apps
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils.module_loading import module_has_submodule

from tenants.demo import SUPERADMIN_EMAIL, seed_superadmin, seed_tenant
from tenants.models import User
from tenants.scoping import all_tenants, scope
from tenants.writes import write_batch

DEMO_PASSWORD = "password"


class Command(BaseCommand):
    help = "Create the demo: a federation, two Pro Loco and their content. Safe to repeat."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--superadmin-only", action="store_true", help="create nothing else")
        parser.add_argument("--if-empty", action="store_true", help="only if there is no user yet")
        parser.add_argument("--password", help="for the new users; required in production")

    def handle(self, *args: Any, password: str | None, **options: Any) -> None:
        with all_tenants():
            if options["if_empty"] and User.objects.exists():
                self.stdout.write(
                    f"The database has users already (the demo's: {SUPERADMIN_EMAIL})."
                )
                return
        chosen = self._checked(password)
        notes = [f"Sign-in (superadmin): {SUPERADMIN_EMAIL}"]
        with write_batch():
            seed_superadmin(chosen)
            if not options["superadmin_only"]:
                notes += self._seed_apps(chosen)
        shown = "the one you gave" if password else DEMO_PASSWORD
        self.stdout.write("\n".join([*sorted(set(notes)), f"Password of new users: {shown}"]))

    def _checked(self, password: str | None) -> str:
        if settings.PRODUCTION and password in (None, DEMO_PASSWORD):
            raise CommandError("In production, give a password of your own with --password.")
        try:
            validate_password(password or DEMO_PASSWORD)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        return password or DEMO_PASSWORD

    def _seed_apps(self, password: str) -> list[str]:
        demo = seed_tenant(password)
        for app in apps.get_app_configs():
            if app.name != "tenants" and module_has_submodule(app.module, "demo"):
                with scope(demo.tenant):
                    import_module(f"{app.name}.demo").seed(demo)
        return demo.notes
