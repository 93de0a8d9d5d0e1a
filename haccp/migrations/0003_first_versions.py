"""The present plan becomes the first version, which holds from the beginning."""

import json
from collections.abc import Iterator
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import migrations
from django.utils import timezone

SCHEDULE = ("is_active", "starts_on", "pauses")
COLUMNS = {
    "workingyear": (
        *("fiscal_year_start", "fiscal_year_end", "open_weekdays", "closure_dates"),
        "business_hours",
    ),
    "conservationpoint": ("name", "point_type", "categories", *SCHEDULE),
    "task": ("name", "frequency", *SCHEDULE),
    "staffmember": ("first_name", "last_name", "role", "categories", "haccp_expiry", "is_active"),
    "product": (
        *("name", "category_id", "department_id", "conservation_point_id", "quantity", "unit"),
        *("lot", "supplier", "allergens", "received_date", "expiry_date", "expiry_type"),
        *("status", "notes", "created_at"),
    ),
}


def states(kind: str, row: dict[str, Any]) -> Iterator[dict[str, Any]]:
    data = json.loads(json.dumps({key: row[key] for key in COLUMNS[kind]}, cls=DjangoJSONEncoder))
    if kind == "product" and data["status"] != "in_stock":
        # The register has always had a finished lot in the kitchen until it was last changed.
        yield {"number": 1, "data": data | {"status": "in_stock"}}
        yield {"number": 2, "data": data, "since": timezone.localdate(row["updated_at"])}
    else:
        yield {"number": 1, "data": data}


def add_first_versions(apps: Any, schema_editor: Any) -> None:
    version = apps.get_model("haccp", "PlanVersion")
    for kind in COLUMNS:
        versions = (
            version(
                tenant_id=row["tenant_id"],
                company_id=row["company_id"],
                kind=kind,
                subject_id=row["id"],
                **state,
            )
            for row in apps.get_model("haccp", kind)._base_manager.values()
            for state in states(kind, row)
        )
        version._base_manager.bulk_create(versions, batch_size=500)


def remove_versions(apps: Any, schema_editor: Any) -> None:
    apps.get_model("haccp", "PlanVersion")._base_manager.all().delete()


class Migration(migrations.Migration):
    dependencies = [("haccp", "0002_plan_versions")]
    operations = [migrations.RunPython(add_first_versions, remove_versions)]
