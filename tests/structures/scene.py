"""One row of every model, for the tests that walk the whole product."""

from tests.structures.planner import SUMMER, Planner, price


def fill(side):
    """`side` is `world.a` or `world.b`."""
    admin, mark = Planner(side.admin), side.tenant.name
    house = admin.structure(f"House of {mark}", [SUMMER], [price(10)])
    camp = admin.camp(title=f"Camp of {mark}")
    admin.shortlist(camp, house)
    admin.create(f"{camp}/tasks", structure_id=house["id"], notes=f"Task of {mark}")
    admin.create(f"{camp}/quotes", structure_id=house["id"])
