"""Run inside an installation: a registered company whose audit trail is already long."""

from datetime import timedelta
from itertools import cycle
from uuid import uuid4

from django.db import transaction
from django.utils import timezone

from benchmarks.haccp_kitchen import PASSWORD
from haccp.models import Company, StaffMember
from tenants.models import AuditEntry, Tenant
from tenants.scoping import all_tenants
from tenants.services import register_guest
from unpli.core.bulk import chunks, insert_rows

EMAIL = "owner@example.org"
COLUMNS = (
    *("tenant_id", "company_id", "table", "record_id", "action", "before", "after"),
    *("user_uuid", "user_email", "address", "created_at"),
)


def prepare(audit_rows: int) -> None:
    """Prints its admin's address."""
    with all_tenants():
        tenant = Tenant.objects.create(name="Benchmark", slug="benchmark")
    user = register_guest(tenant, "Prima Titolare", EMAIL, PASSWORD)
    company = Company(tenant=tenant, name="Sagra", business_type="sagra")
    with company.in_scope():
        company.save()
        StaffMember.objects.create(user=user, email=EMAIL, role="admin", joined_at=timezone.now())
    row = {f"column_{number}": str(uuid4()) for number in range(15)}
    tables = cycle(["haccp_temperature_readings"] * 4 + ["haccp_tasks", "haccp_products"])
    actions = cycle(["INSERT"] * 3 + ["UPDATE", "COMPLETE"])
    authors = cycle([user.uuid, *(uuid4() for _ in range(18))])
    start, step = timezone.now() - timedelta(days=365), timedelta(days=365) / audit_rows
    rows = (
        (
            *(tenant.id, company.id, next(tables), str(uuid4()), next(actions), row, row),
            *(next(authors), EMAIL, "127.0.0.1", start + step * number),
        )
        for number in range(audit_rows)
    )
    for chunk in chunks(rows, 10_000):
        with transaction.atomic():
            insert_rows(AuditEntry, COLUMNS, chunk)
    print(EMAIL)
