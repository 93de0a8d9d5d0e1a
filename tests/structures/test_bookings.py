"""Nobody takes a house for ever, and an admin can free one."""

import pytest

from tests.office.pages import Office
from tests.structures.planner import Planner
from tests.world import Api


@pytest.fixture
def house(world):
    return Planner(world.a.admin).structure("Baita")


def test_a_confirmed_stay_is_a_year_at_most(world, house):
    guest = Planner(world.a.guest)
    camp = guest.camp(start_date="2027-01-01", end_date="2999-12-31")
    listed = guest.create(f"{camp}/candidates", structure_id=house["id"])
    candidate, confirm = f"{camp}/candidates/{listed['id']}", {"status": "confirmed"}
    assert "a year at most" in guest.patch(candidate, confirm).json()["detail"][0]["msg"]
    assert guest.patch(camp, {"end_date": "2028-01-01"}).status_code == 200
    assert guest.patch(candidate, confirm).status_code == 200
    for longer in ({"end_date": "2999-12-31"}, {"start_date": "2020-01-01"}):
        assert guest.patch(camp, longer).status_code == 422


@pytest.mark.parametrize("way", ["API", "back office"])
def test_an_admin_sees_the_bookings_and_releases_one(world, admin, operator, house, way):
    guest, path = Planner(world.a.guest), f"/api/v1/structures/{house['id']}"
    guest.book(guest.camp(title="Campo estivo"), house)
    [booking] = admin.read(f"{path}/bookings")
    assert booking["title"] == "Campo estivo"
    own = f"{path}/bookings/{booking['id']}"
    assert [each.delete(own).status_code for each in (guest, operator, Api(world.b.admin))] == [
        403,
        403,
        404,
    ]
    page = f"structures/structure/{house['id']}/change/"
    assert "Campo estivo" not in Office(world.a.north_user).text(page)
    if way == "API":
        assert admin.delete(own).status_code == 204
    else:
        office = Office(world.a.admin)
        [switch] = office.page(page).xpath("//input[contains(@name, '-0-release')]/@name")
        office.save(page, {switch: "on"})
    assert admin.read(f"{path}/busy") == admin.read(f"{path}/bookings") == []
