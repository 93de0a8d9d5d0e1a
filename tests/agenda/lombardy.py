"""Lombardy's festivals of 2024, moved ahead and given to a Pro Loco for each comune."""

import csv
import io
from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path

from django.utils import timezone
from django.utils.text import slugify

from catalog.models import Event
from catalog.transfer import import_file
from haccp.models import Menu
from tenants.models import Domain, Tenant
from tenants.scoping import ALL_DOMAINS, scope
from unpli.core import comuni
from unpli.core.tables.importing import ImportOptions

#: It becomes this week's, so that the rest of the season falls in the coming year.
SATURDAY = datetime.fromisoformat("2024-07-13").date()


def load(path):
    today, tenant = timezone.localdate(), Tenant.default()
    shift = today + timedelta(5 - today.weekday()) - SATURDAY
    by_town = defaultdict(list)
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            for column in ("DATA_IN", "DATA_FINE"):
                day = datetime.strptime(row[column], "%d/%m/%Y") + shift  # noqa: DTZ007
                row[column] = f"{day:%d/%m/%Y}"
            by_town[row["COMUNE"], row["PROV"]].append(row | {"ANNO": day.year})
    for (name, province), rows in by_town.items():
        town = getattr(comuni.find(name, province), "name", name)
        profile = {"name": f"Pro Loco {town}", "city": town, "province": province}
        with scope(tenant):
            domain = town and Domain.objects.get_or_create(profile, slug=slugify(town))[0]
        writer = csv.DictWriter(sheet := io.StringIO(), rows[0])
        writer.writeheader()
        writer.writerows(rows)
        with scope(tenant, domain or ALL_DOMAINS):
            import_file("events", io.BytesIO(sheet.getvalue().encode()), ImportOptions(), "a.csv")


def add_menus(town):
    """The demo's menu, for that town's events."""
    with scope(Tenant.default()):
        Event.objects.filter(domain__slug=slugify(town)).update(menu=Menu.objects.get().key)
