from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, call_command
from django.core.management.commands import loaddata

from tenants.management.base import AllTenantsCommand
from tenants.writes import write_batch


class Command(AllTenantsCommand, loaddata.Command):
    help = f"{loaddata.Command.help} The name `demo` installs what `seed` does."

    def loaddata(self, fixture_labels: Any) -> None:
        dumps = [label for label in fixture_labels if not _names_the_demo(label)]
        with write_batch():
            if dumps:
                super().loaddata(dumps)
            if len(dumps) < len(fixture_labels):
                self._load_demo()

    def _load_demo(self) -> None:
        """A dump's fixed ids would overwrite other rows, and its fixed dates would age."""
        if settings.PRODUCTION:
            raise CommandError(
                "The demo's users have a known password. In production, run seed --password."
            )
        if self.excluded_apps or self.excluded_models or self.app_label:
            raise CommandError("The demo loads whole: leave out --app and --exclude.")
        call_command("seed", stdout=self.stdout)


def _names_the_demo(label: str) -> bool:
    return label == "demo" or Path(label).resolve() == settings.DEMO_FIXTURES
