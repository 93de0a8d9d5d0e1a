"""One row of every model, for the tests that walk the whole product."""

from benchmarks.haccp_kitchen import day
from tests.haccp.kitchens import hire, measure, set_up, upload


def fill(side):
    """`side` is `world.a` or `world.b`."""
    return stocked(side.tenant, f"Kitchen of {side.tenant.name}")


def stocked(tenant, name):
    kitchen = set_up(tenant, name)
    admin = kitchen.admin
    measure(admin, kitchen.fridge, 12, notes=name)
    upload(admin, kitchen.fridge, "Data;T\n20/06/2025 13:00;4")
    admin.post(f"/api/tasks/{admin.read('/api/tasks')['tasks'][0]['id']}/complete", {"notes": name})
    admin.create("/api/shopping-lists", name=name, items=[{"id": "1", "name": "Riso"}])
    admin.create("/api/amendments", startDate=day(-1), reason=name)
    admin.create("/api/menus", name={"it": name}, startDate=day(), endDate=day())
    admin.change(f"/api/conservation-points/{kitchen.fridge}", name="Frigo grande")
    hire(kitchen.company, "dipendente").get("/api/audit/logs")  # Refused, so a security event.
    return kitchen
