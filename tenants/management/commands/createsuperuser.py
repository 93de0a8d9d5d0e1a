from django.contrib.auth.management.commands import createsuperuser

from tenants.management.base import AllTenantsCommand


class Command(AllTenantsCommand, createsuperuser.Command):
    pass
