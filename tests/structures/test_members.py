import pytest

from tests.structures.planner import EVENTS, Planner, faults, id_of
from tests.world import Api

ROLES = ["viewer", "collab", "owner"]


def own_membership(client, camp):
    return f"{camp}/members/{client.read(f'{camp}/members')[0]['id']}"


@pytest.mark.parametrize("role", [None, *ROLES])
def test_what_each_role_may_do(world, leader, camp, house, role):
    candidate = leader.shortlist(camp, house)
    task = f"{camp}/tasks/{leader.create(f'{camp}/tasks')['id']}"
    order = {"structure_id": house["id"], "event_id": id_of(camp)}
    quote = f"/api/v1/quotes/{leader.create(f'{camp}/quotes', **order)['id']}"
    _, member = leader.invite(camp, world.a.south_user, "viewer")
    caller = leader.invite(camp, world.a.admin, role)[0] if role else Planner(world.a.admin)
    reads = ("", "/summary", "/suggest", "/members", "/quotes", "/quotes/compare", "/ical")
    calls = [
        *(("viewer", "get", camp + tail, None) for tail in reads),
        *(("viewer", "get", path, None) for path in (quote, f"{quote}/export")),
        ("viewer", "post", "/api/v1/quotes/calc", order),
        *(("collab", "patch", path, {}) for path in (camp, candidate, task)),
        *(("collab", "delete", path, None) for path in (candidate, task)),
        *(("collab", "post", camp + tail, order) for tail in ("/candidates", "/tasks", "/quotes")),
        ("owner", "post", f"{camp}/members", {"email": world.a.north_user.email}),
        ("owner", "patch", member, {"role": "collab"}),
        *(("owner", "delete", path, None) for path in (member, camp)),
    ]
    for needed, method, path, body in calls:
        assert getattr(Api(), method)(path, body).status_code == 401
        status = getattr(caller, method)(path, body).status_code
        is_allowed = role and ROLES.index(role) >= ROLES.index(needed)
        assert status in ((200, 201, 204) if is_allowed else (403,)), (method, path)


def test_an_unknown_camp_is_refused_like_anothers(world, leader, camp):
    stranger = Planner(world.b.admin)
    answers = [stranger.get(path) for path in (camp, f"{EVENTS}/0", f"{EVENTS}/{10**30}")]
    assert {(each.status_code, each.content) for each in answers} == {(403, answers[0].content)}
    assert faults(leader.get(f"{EVENTS}/abc")) == ["path.event_id"]


def test_members_are_a_bare_array(world, leader, camp):
    user = world.a.south_user
    added = leader.create(f"{camp}/members", email=user.email.upper())
    assert added == {
        "id": added["id"],
        "event_id": id_of(camp),
        "role": "viewer",
        "user": {"id": str(user.uuid), "email": user.email, "name": "south"},
    }
    creator, second = leader.read(f"{camp}/members")
    assert (creator["role"], creator["user"]["name"], second) == ("owner", "guest", added)


def test_who_cannot_be_added(world, leader, camp):
    def add(email, role="viewer"):
        return leader.post(f"{camp}/members", {"email": email, "role": role})

    assert add("nobody@example.org").status_code == add(world.b.guest.email).status_code == 404
    assert add(world.a.guest.email).status_code == 400
    assert faults(add(world.a.admin.email, "chief")) == ["body.role"]


def test_one_owner_always_remains(world, leader, camp):
    own = own_membership(leader, camp)
    deputy, theirs = leader.invite(camp, world.a.admin, "collab")
    assert leader.patch(own, {"role": "collab"}).status_code == 400
    assert leader.delete(own).status_code == 400
    assert leader.edit(own, role="owner")["role"] == "owner"
    leader.edit(theirs, role="owner")
    assert leader.delete(own).status_code == 204
    assert leader.get(camp).status_code == 403
    assert deputy.delete(own).status_code == 404


def test_a_removed_member_is_no_longer_assigned(world, leader, camp, house):
    _, member = leader.invite(camp, world.a.admin, "viewer")
    leader.shortlist(camp, house, assigned_user_id=world.a.admin.uuid)
    leader.create(f"{camp}/tasks", assigned_user_id=world.a.admin.uuid)
    leader.delete(member)
    after = leader.read(camp, include="tasks")
    assert [row["assigned_user_id"] for row in after["candidates"] + after["tasks"]] == [None, None]


def test_a_camps_last_owner_cannot_be_deleted(world, admin, leader, camp):
    leader.create(f"{camp}/tasks", assigned_user_id=world.a.guest.uuid)
    deputy, membership = leader.invite(camp, world.a.south_user, "collab")
    refused = admin.delete(f"/api/users/{world.a.guest.pk}")
    assert (refused.status_code, "camps" in refused.json()["message"]) == (409, True)

    leader.edit(membership, role="owner")
    assert admin.delete(f"/api/users/{world.a.guest.pk}").status_code == 204
    assert [each["user"]["name"] for each in deputy.read(f"{camp}/members")] == ["south"]
    assert deputy.read(camp, include="tasks")["tasks"][0]["assigned_user_id"] is None
