from functools import partial

from tests.catalog.samples import event
from tests.mirror import Mirror
from tests.world import Api, at_once, partner

CHANGES = "/api/public/changes"


def actions(api, cursor=""):
    found = api.read(CHANGES, cursor=cursor)
    return [(each["type"], each["id"], each["action"]) for each in found["data"]], found["cursor"]


def test_leaving_a_readers_view_is_a_delete(world, admin, operator):
    whole, north = partner(world.a.tenant), partner(world.a.tenant, world.a.north)
    hidden, moved, deleted = (event(operator)["id"] for _ in range(3))
    listed, cursor = actions(north)
    assert listed == [("events", pk, "upsert") for pk in (hidden, moved, deleted)]
    assert actions(north, cursor) == ([], cursor)

    admin.change(f"/api/events/{hidden}", status="draft")
    admin.change(f"/api/events/{moved}", domain_id=world.a.south.pk)
    admin.delete(f"/api/events/{deleted}")
    assert actions(north, cursor)[0] == [
        ("events", pk, "delete") for pk in (hidden, moved, deleted)
    ]
    assert [action for *_, action in actions(whole, cursor)[0]] == ["delete", "upsert", "delete"]


def test_it_says_nothing_of_drafts_other_scopes_or_other_domains(world, operator):
    draft = event(operator, status="draft")
    operator.delete(f"/api/events/{draft['id']}")
    operator.create("/api/stores", name=draft["name"])
    event(Api(world.a.south_user))
    event(Api(world.b.admin))
    assert actions(partner(world.a.tenant, world.a.north, ["events:read"]))[0] == []


def test_pages_and_bad_cursors(world, operator):
    token, made = partner(world.a.tenant), [event(operator)["id"] for _ in range(3)]
    first = token.read(CHANGES, limit=2)
    second = token.read(CHANGES, limit=2, cursor=first["cursor"])
    assert [each["id"] for each in first["data"] + second["data"]] == made
    assert (first["has_more"], second["has_more"]) == (True, False)
    assert token.get(CHANGES, {"cursor": "abc"}).status_code == 422


def test_a_mirror_misses_nothing_under_concurrent_commits(transactional_db, world):
    venue = Api(world.a.north_user).create("/api/venues", name={"it": "Villa", "en": "Villa"})
    mirror, finished = Mirror(partner(world.a.tenant)), []

    def write(api):
        try:
            for number in range(4):
                made = event(api, venue_ids=[venue["id"]])
                api.change(f"/api/venues/{venue['id']}", capacity=made["id"])
                if number % 2:
                    api.delete(f"/api/events/{made['id']}")
        finally:
            finished.append(api)

    def follow():
        while len(finished) < 4:
            mirror.follow()

    at_once([follow, *(partial(write, Api(world.a.north_user)) for _ in range(4))])
    mirror.follow()
    assert mirror.records == mirror.listed()
    assert len(mirror.records) == 9
    capacity = mirror.records["venues", venue["id"]]["capacity"]
    assert {r["venues"][0]["capacity"] for r in mirror.records.values() if "venues" in r} == {
        capacity
    }
