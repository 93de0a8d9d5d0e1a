from uuid import uuid4

import pytest

from tests.structures.planner import SUMMER, Planner, faults, id_of, price


def test_a_candidate_starts_as_to_contact(leader, camp, house):
    body = {"structure_slug": "CASA-Alpina", "assigned_user": "Bagheera", "status": "confirmed"}
    made = leader.create(f"{camp}/candidates", **body)
    assert made == {
        "id": made["id"],
        "event_id": id_of(camp),
        "structure_id": house["id"],
        "status": "to_contact",
        "assigned_user": "Bagheera",
        "assigned_user_id": None,
        "assigned_user_name": None,
        "last_update": made["last_update"],
        "structure": {name: house[name] for name in ("id", "name", "slug", "province")},
    }
    assert leader.read(camp, include="candidates")["candidates"] == [made]


def test_a_candidate_names_one_known_structure_once(world, leader, camp, house):
    def add(**body):
        return leader.post(f"{camp}/candidates", body)

    foreign = Planner(world.b.admin).structure("Altrove")
    assert faults(add()) == faults(add(structure_id=1, structure_slug="casa")) == ["body"]
    assert add(structure_id=foreign["id"]).status_code == 404
    assert add(structure_slug="altrove").status_code == 404
    assert add(structure_id=house["id"], structure_slug=None).status_code == 201
    assert add(structure_slug=house["slug"]).status_code == 400


def test_an_assignee_is_a_member(world, leader, camp, house):
    task = f"{camp}/tasks/{leader.create(f'{camp}/tasks')['id']}"
    for outsider in (world.a.admin.uuid, uuid4(), "x"):
        body = {"structure_id": house["id"], "assigned_user_id": outsider}
        for response in (leader.post(f"{camp}/candidates", body), leader.patch(task, body)):
            assert response.status_code == 400
    for path in (leader.shortlist(camp, house), task):
        assigned = leader.edit(path, assigned_user_id=world.a.guest.uuid)
        assert assigned["assigned_user_id"] == str(world.a.guest.uuid)
        assert leader.edit(path, assigned_user="Baloo")["assigned_user_name"] == "guest"
        assert leader.edit(path, assigned_user_id=None)["assigned_user_name"] is None


@pytest.mark.parametrize(
    ("start", "end", "status"),
    [(5, 9, 200), (5, 10, 409), (11, 12, 409), (1, 30, 409), (13, 15, 409), (14, 15, 200)],
)
def test_a_booking_holds_both_its_end_days(world, leader, camp, house, start, end, status):
    leader.book(camp, house)
    leader.edit(camp, status="archived")
    rival = Planner(world.a.south_user)
    theirs = rival.camp(f"2027-07-{start:02}", f"2027-07-{end:02}")
    assert rival.confirm(rival.shortlist(theirs, house)) == status
    assert rival.read(f"{theirs}/summary")["status_counts"]["confirmed"] == (status == 200)


def test_only_a_confirmed_candidate_of_the_same_structure_blocks(keeper, leader, camp, house):
    first, second = leader.book(camp, house), leader.shortlist(other := leader.camp(), house)
    assert leader.confirm(first) == 200
    leader.book(other, keeper.structure("Altra"))
    assert leader.confirm(second) == 409
    leader.edit(first, status="option")
    assert leader.confirm(second) == 200


def test_moving_into_a_conflict_is_allowed_and_flagged(leader, camp, house):
    leader.book(camp, house)
    later = leader.camp("2027-07-20", "2027-07-25")
    booking = leader.book(later, house)
    statuses = ("to_contact", "contacting", "available", "unavailable", "followup", "option")
    assert leader.read(f"{later}/summary") == {
        "status_counts": dict.fromkeys(statuses, 0) | {"confirmed": 1},
        "has_conflicts": False,
    }
    leader.edit(later, start_date="2027-07-13")
    assert all(leader.read(f"{each}/summary")["has_conflicts"] for each in (camp, later))
    assert leader.edit(booking, assigned_user="Kaa")["status"] == "confirmed"
    assert leader.confirm(booking) == 409


def test_tasks(leader, camp, house):
    made = leader.create(f"{camp}/tasks")
    absent = ("structure_id", "assigned_user", "assigned_user_id", "assigned_user_name", "notes")
    assert made == dict.fromkeys(absent) | {
        "id": made["id"],
        "event_id": id_of(camp),
        "status": "todo",
        "outcome": "pending",
        "updated_at": made["updated_at"],
    }
    path = f"{camp}/tasks/{made['id']}"
    change = {"status": "n_a", "outcome": "negative", "notes": "Pieno", "structure_id": house["id"]}
    edited = leader.edit(path, **change)
    assert edited == made | change | {"updated_at": edited["updated_at"]}
    assert edited["updated_at"] > made["updated_at"]
    assert faults(leader.patch(path, {"outcome": "maybe"})) == ["body.outcome"]
    assert leader.patch(path, {"structure_id": house["id"] + 1}).status_code == 404
    assert leader.delete(path).status_code == 204
    assert leader.delete(path).status_code == 404


def test_a_row_is_reached_only_through_its_own_camp(leader, camp, house):
    rows = {
        "candidates": id_of(leader.shortlist(camp, house)),
        "tasks": leader.create(f"{camp}/tasks")["id"],
        "members": leader.read(f"{camp}/members")[0]["id"],
    }
    other = leader.camp()
    for name, pk in rows.items():
        assert leader.patch(f"{other}/{name}/{pk}", {"role": "owner"}).status_code == 404
        assert leader.delete(f"{other}/{name}/{pk}").status_code == 404


def suggested(client, camp, **params):
    return [each["structure_name"] for each in client.read(f"{camp}/suggest", **params)]


def test_suggestions_go_by_distance_then_cost_then_name(keeper, leader, camp):
    near, far = ({"latitude": lat, "longitude": 10.1655} for lat in (45.5966, 46))
    keeper.structure("Nowhere", [SUMMER], [price(1)])
    keeper.structure("Far", [SUMMER], [price(1)], **far)
    for name, amounts in {"Unpriced": [], "Dear": [20], "Beta": [5], "alfa": [5]}.items():
        made = keeper.structure(name, [SUMMER], map(price, amounts), **near)
    assert suggested(leader, camp) == ["alfa", "Beta", "Dear", "Unpriced", "Far", "Nowhere"]
    assert suggested(leader, camp, lat=46, lon=10, limit=2) == ["Far", "alfa"]
    assert leader.read(f"{camp}/suggest")[0] == {
        "structure_id": made["id"],
        "structure_name": "alfa",
        "structure_slug": "alfa",
        "distance_km": 0,
        "estimated_cost": 5,
        "cost_band": "cheap",
    }
    for limit in (0, 51):
        assert faults(leader.get(f"{camp}/suggest", {"limit": limit})) == ["query.limit"]


def test_suggestions_match_the_start_months_season_and_the_branch(keeper, leader):
    seasons = ["winter", "spring", "summer", "autumn"]
    for season in seasons:
        keeper.structure(season, [{"season": season, "units": ["EG"]}])
    for month, season in enumerate([0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 0], 1):
        camp = leader.camp(f"2027-{month:02}-28", "2028-01-01", branch="EG")
        assert suggested(leader, camp) == [seasons[season]]
    assert suggested(leader, leader.camp(branch="LC")) == []
    assert suggested(leader, leader.camp(branch="ALL")) == ["summer"]


def test_fit_keeps_what_is_free_and_large_enough_and_prices_it(keeper, leader, camp):
    winter = {"season": "winter", "units": ["LC"], "capacity_max": 99}
    keeper.structure("Small", [SUMMER | {"capacity_max": 23}, winter])
    leader.book(leader.camp(), keeper.structure("Taken", [SUMMER]))
    leader.book(camp, keeper.structure("Ours", [SUMMER | {"capacity_max": 24}], [price(10.01)]))
    keeper.structure("Unpriced", [SUMMER])
    assert len(suggested(leader, camp)) == 4
    assert [
        (each["structure_name"], each["total"], each["cost_per_person"], each["currency"])
        for each in leader.read(f"{camp}/suggest", fit="true")
    ] == [("Ours", 960.96, 40.04, "EUR"), ("Unpriced", None, None, None)]
