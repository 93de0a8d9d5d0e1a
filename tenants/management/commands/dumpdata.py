from django.core.management.commands import dumpdata

from tenants.management.base import AllTenantsCommand


class Command(AllTenantsCommand, dumpdata.Command):
    pass
