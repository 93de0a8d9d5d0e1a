"""What the commands that work on the whole installation share."""

from typing import Any

from django.core.management.base import BaseCommand

from tenants.scoping import all_tenants


class AllTenantsCommand(BaseCommand):
    def execute(self, *args: Any, **options: Any) -> Any:
        with all_tenants():
            return super().execute(*args, **options)
