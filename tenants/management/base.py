"""What the commands share: the whole installation as their scope, or one that they name."""

from argparse import ArgumentParser
from contextlib import AbstractContextManager
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from tenants.models import Domain, Tenant
from tenants.persons import Person, find_person
from tenants.scoping import all_tenants, scope


class AllTenantsCommand(BaseCommand):
    def execute(self, *args: Any, **options: Any) -> Any:
        with all_tenants():
            return super().execute(*args, **options)


def add_scope_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--tenant", required=True, metavar="SLUG")
    parser.add_argument("--domain", metavar="SLUG", help="without it, the tenant as a whole")


def named_scope(tenant_slug: str, domain_slug: str | None = None) -> AbstractContextManager[None]:
    with all_tenants():
        tenant = _by_slug(Tenant.objects.all(), "tenant", tenant_slug)
        if domain_slug is None:
            return scope(tenant)
        return scope(tenant, _by_slug(Domain.objects.filter(tenant=tenant), "domain", domain_slug))


def _by_slug(rows: Any, kind: str, slug: str) -> Any:
    if (row := rows.filter(slug=slug).first()) is None:
        slugs = ", ".join(rows.order_by("slug").values_list("slug", flat=True)[:20])
        raise CommandError(f"There is no {kind} “{slug}”. There are: {slugs or 'none yet'}.")
    return row


class PersonCommand(BaseCommand):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL")

    def find(self, email: str) -> Person:
        if (person := find_person(email)) is None:
            raise CommandError(f"No account or staff list has the address {email}.")
        return person
