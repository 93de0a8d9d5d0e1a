from django.core.management.commands import shell


class Command(shell.Command):
    """The shell starts with no scope, like any script, and with the means to enter one."""

    def get_auto_imports(self) -> list[str]:
        scoping = ["tenants.scoping.scope", "tenants.scoping.all_tenants"]
        return [*(super().get_auto_imports() or []), *scoping]
