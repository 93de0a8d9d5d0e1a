from typing import Any

from django.core.management.commands import loaddata

from tenants.management.base import AllTenantsCommand
from tenants.writes import write_batch


class Command(AllTenantsCommand, loaddata.Command):
    def loaddata(self, fixture_labels: Any) -> None:
        with write_batch():
            super().loaddata(fixture_labels)
