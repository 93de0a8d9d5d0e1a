from functools import partial

import pytest

from structures.models import Member
from tenants.scoping import all_tenants
from tests.structures.planner import STRUCTURES, Planner, price
from tests.world import at_once

pytestmark = pytest.mark.django_db(transaction=True)


def test_twenty_confirmations_at_once_give_one_booking(world, leader, house):
    candidates = [
        leader.shortlist(leader.camp(f"2027-07-{day:02}", "2027-07-20"), house)
        for day in range(1, 21)
    ]
    statuses = at_once([partial(Planner(world.a.guest).confirm, each) for each in candidates])
    assert sorted(statuses) == [200] + [409] * 19
    assert len(leader.read(f"{STRUCTURES}/{house['id']}/busy")) == 1


@pytest.mark.parametrize("method", ["delete", "patch"])
def test_two_owners_who_remove_each_other_leave_one(world, leader, method):
    for _ in range(5):
        camp = leader.camp()
        first = f"{camp}/members/{leader.read(f'{camp}/members')[0]['id']}"
        rival, second = leader.invite(camp, world.a.admin, "owner")
        calls = [(leader, second), (rival, first)]
        answers = at_once([partial(getattr(c, method), p, {"role": "viewer"}) for c, p in calls])
        assert sorted(each.status_code for each in answers) in ([204, 403], [200, 403])
    with all_tenants():
        assert Member.objects.filter(role="owner").count() == 5


def test_two_owners_accounts_deleted_at_once_leave_one(world, leader, camp):
    leader.invite(camp, world.a.south_user, "owner")
    paths = [f"/api/users/{user.pk}" for user in (world.a.guest, world.a.south_user)]
    answers = at_once([partial(Planner(world.a.admin).delete, path) for path in paths])
    assert sorted(each.status_code for each in answers) == [204, 409]


def test_camps_of_one_title_made_at_once_get_their_own_slugs(world, leader):
    camps = at_once([Planner(world.a.guest).camp for _ in range(5)])
    assert len({leader.read(camp)["slug"] for camp in camps}) == 5


def test_sets_replaced_at_once_do_not_mix(world, keeper, house):
    path = f"{STRUCTURES}/{house['id']}"
    put = [Planner(world.a.admin).put for _ in range(4)]
    at_once([partial(put[n], f"{path}/cost-options", [price(n + 1)] * 2) for n in range(4)])
    first, second = keeper.read(path)["cost_options"]
    assert first["amount"] == second["amount"]
