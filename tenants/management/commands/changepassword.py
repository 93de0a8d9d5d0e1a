from django.contrib.auth.management.commands import changepassword

from tenants.management.base import AllTenantsCommand


class Command(AllTenantsCommand, changepassword.Command):
    pass
