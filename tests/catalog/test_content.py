import pytest

from tests.catalog.samples import FULL, both, event, venue_at, whole_catalogue
from tests.world import Api


def errors_of(response):
    assert response.status_code == 422, response.content
    return response.json()["errors"]


@pytest.mark.parametrize(
    ("body", "key"),
    [
        ({}, "name"),
        ({"name": "Festa"}, "name"),
        ({"name": {"it": "Festa"}}, "name.en"),
        ({"name": both("Festa") | {"en": " "}}, "name.en"),
        ({"name": both("Festa") | {"de": "Fest"}}, "name.de"),
        ({"name": both("Festa"), "tags": ["ok", 3]}, "tags.1"),
        ({"name": both("Festa"), "status": "gone"}, "status"),
        ({"name": both("Festa"), "venue_ids": [10**30]}, "venue_ids.0"),
        ({"name": both("Festa"), "ratings": {"n": 1e300}}, "ratings"),
    ],
)
def test_an_error_names_its_field(operator, body, key):
    assert list(errors_of(operator.post("/api/events", body))) == [key]


def test_a_plain_list_of_tags_goes_for_both_languages(operator):
    made = event(operator, tags=["Storia", "STORIA", "arte"], categories=None)
    assert made["tags"] == {"it": ["Storia", "arte"], "en": ["Storia", "arte"]}
    assert made["categories"] == {"it": [], "en": []}


def test_links_agree_from_both_sides(operator):
    made = whole_catalogue(operator)
    venue = operator.read(f"/api/venues/{made.venues}")
    assert (venue["event_ids"], venue["route_ids"]) == ([made.events], [made.routes])
    assert venue["address"]["city"] == "Cantù"

    operator.change(f"/api/venues/{made.venues}", event_ids=[])
    assert operator.read(f"/api/events/{made.events}")["venues"] == []
    assert operator.ids("/api/routes", venue_ids=made.venues) == [made.routes]
    assert operator.ids("/api/events", venue_id=made.venues) == []


def test_deleting_removes_links_and_nothing_else(operator):
    made = whole_catalogue(operator)
    for path in (
        f"venues/{made.venues}",
        f"schedules/{made.schedules}",
        f"contacts/{made.contacts}",
    ):
        assert operator.delete(f"/api/{path}").status_code == 204
    itinerary = operator.read(f"/api/itineraries/{made.itineraries}")
    assert [itinerary[key] for key in ("venues", "schedules", "contacts")] == [[], [], []]
    assert itinerary["steps"][0]["venue_id"] is None
    assert operator.ids("/api/addresses") == [made.addresses]


def test_a_foreign_id_is_answered_as_an_unknown_one(world, operator):
    def attempt(venue_id, schedule_id):
        body = {"name": both("Festa"), "venue_ids": [venue_id], "schedule_id": schedule_id}
        return errors_of(operator.post("/api/events", body))

    for other in (Api(world.b.north_user), Api(world.a.south_user)):
        theirs = whole_catalogue(other)
        assert attempt(theirs.venues, theirs.schedules) == attempt(987654, 987654)
        path = f"/api/schedules/{theirs.schedules}/occurrences"
        assert operator.post(path, {"start_datetime": "2026-11-01"}).status_code == 404
        assert other.ids(path) == [theirs.event_occurrences]
    assert operator.ids("/api/events") == []


def test_only_an_admin_links_a_domain_to_the_tenant_level(world, admin, operator):
    shared = venue_at(admin, 45.6, 9.2)
    sibling = venue_at(Api(world.a.south_user), 45.6, 9.2)
    path = f"/api/events/{event(operator)['id']}"
    assert "venue_ids.0" in errors_of(operator.put(path, {"venue_ids": [shared["id"]]}))
    assert "venue_ids.0" in errors_of(admin.put(path, {"venue_ids": [sibling["id"]]}))

    Api(world.a.admin, X_Domain_Id=world.a.north.pk).change(path, venue_ids=[shared["id"]])
    assert operator.change(path, **operator.read(path))["venue_ids"] == [shared["id"]]


def test_a_shared_venue_shows_nothing_of_a_sibling(world, admin, operator):
    secret = Api(world.a.south_user).create("/api/contacts", value="039 1", type="phone")
    shared = venue_at(admin, 45.6, 9.2, contact_ids=[secret["id"]])
    made = event(admin, domain_id=world.a.north.pk, venue_ids=[shared["id"]])
    [venue] = operator.read(f"/api/events/{made['id']}")["venues"]
    assert (venue["contacts"], venue["contact_ids"]) == ([], [])


def test_the_domain_of_a_new_record(world, admin, operator):
    north, south = world.a.north.pk, world.a.south.pk
    assert event(operator, domain_id=south)["domain_id"] == north
    assert event(Api(world.a.admin, X_Domain_Id=north), domain_id=south)["domain_id"] == north
    assert event(admin, domain_id=south)["domain_id"] == south
    assert event(admin)["domain_id"] is None
    body = {"name": both("Festa"), "domain_id": world.b.north.pk}
    assert "domain_id" in errors_of(admin.post("/api/events", body))


def test_a_move_carries_what_belongs_to_the_record(world, admin, operator):
    schedule = {"event_occurrences": [{"start_datetime": "2026-11-01T10:00"}]}
    made = operator.create("/api/itineraries", name=both("Giro"), schedule=schedule)
    path = f"/api/itineraries/{made['id']}"
    operator.create(f"{path}/steps")
    admin.change(path, **admin.read(path) | {"domain_id": world.a.south.pk})

    moved = Api(world.a.south_user).read(path)
    assert len(moved["steps"]) == len(moved["schedules"][0]["event_occurrences"]) == 1
    assert operator.ids("/api/schedules") == []


def test_a_move_that_would_link_two_domains_is_refused(world, admin, operator):
    path = f"/api/events/{event(operator, venue_ids=[venue_at(operator, 45, 9)['id']])['id']}"
    assert "domain_id" in errors_of(admin.put(path, {"domain_id": world.a.south.pk}))
    assert operator.read(path)["domain_id"] == world.a.north.pk


def test_steps_come_in_order(operator):
    path = f"/api/itineraries/{operator.create('/api/itineraries', name=both('Giro'))['id']}"
    made = [
        operator.create(f"{path}/steps", **body)["id"]
        for body in ({"position": 5}, {}, {"position": 1})
    ]
    expected = [made[2], made[0], made[1]]
    assert (
        operator.ids(f"{path}/steps") == [s["id"] for s in operator.read(path)["steps"]] == expected
    )


def test_a_route_measures_its_track(operator):
    def line(north):
        return {"type": "LineString", "coordinates": [[9, 45], [9, north]]}

    route = operator.create("/api/routes", name=both("Anello"), geometry=line(45.1))
    path = f"/api/routes/{route['id']}"
    assert route["distance"] == 11.12
    assert operator.change(path, **route | {"geometry": line(45.2)})["distance"] == 22.24
    operator.change(path, distance=30)
    assert operator.change(path, geometry=line(45.1))["distance"] == 30
    assert "geometry" in errors_of(operator.put(path, {"geometry": line(5_000_000)}))


def test_a_restaurant_extends_one_store(operator):
    inline = operator.create("/api/restaurants", name=both("Osteria"), cuisine=["lombarda"])
    store = f"/api/stores/{inline['store_id']}"
    assert inline["store"]["name"] == inline["name"] == both("Osteria")
    assert operator.read(store)["restaurant"]["cuisine"] == ["lombarda"]
    assert "store_id" in errors_of(
        operator.post("/api/restaurants", {"store_id": inline["store_id"]})
    )
    assert "store_id" in errors_of(operator.post("/api/restaurants", {"diet": ["vegana"]}))

    assert operator.delete(store).status_code == 409
    assert operator.delete(f"/api/restaurants/{inline['id']}").status_code == 204
    assert operator.read(store)["restaurant"] is None


def test_changing_store_does_not_overwrite_the_new_one(operator):
    lodging = operator.create("/api/accommodations", store=FULL["stores"], stars=3)
    other = operator.create("/api/stores", name=both("Locanda"))
    path = f"/api/accommodations/{lodging['id']}"
    assert operator.change(path, **lodging | {"store_id": other["id"]})["name"] == both("Locanda")


def test_a_promotions_main_store_is_among_its_stores(operator):
    one, two, three = (operator.create("/api/stores", name=both(n))["id"] for n in "abc")
    made = operator.create(
        "/api/sales-promotions", name=both("Saldi"), store_id=one, store_ids=[two]
    )
    path = f"/api/sales-promotions/{made['id']}"
    assert made["store_ids"] == [one, two]
    assert operator.change(path, store_id=three)["store_ids"] == [two, three]

    operator.change(f"/api/stores/{three}", sales_promotion_ids=[])
    assert (operator.read(path)["store_id"], operator.read(path)["store_ids"]) == (None, [two])


def test_a_tag_is_in_its_dictionary_once(world, admin, operator):
    tag = operator.create("/api/tags", name="Città")
    assert "name" in errors_of(operator.post("/api/tags", {"name": "CITTA"}))
    assert operator.change(f"/api/tags/{tag['id']}", name="città")["name"] == "città"
    assert admin.create("/api/tags", name="Città")["domain_id"] is None
    assert "name" in errors_of(admin.post("/api/tags", {"name": "città"}))
    assert "name" in errors_of(admin.put(f"/api/tags/{tag['id']}", {"domain_id": None}))


def test_classifications(world, operator):
    event(operator, tags={"it": ["Storia", "arte"], "en": ["History"]})
    operator.create("/api/restaurants", name=both("Osteria"), tags=["storia", "vino"])
    operator.create("/api/categories", name="Musei")
    event(Api(world.a.south_user), tags=["altrui"])

    assert operator.read("/api/classifications") == {
        "tags": {"it": ["arte", "Storia", "vino"], "en": ["History", "storia", "vino"]},
        "categories": {"it": ["Musei"], "en": ["Musei"]},
    }
    assert operator.read("/api/classifications", resource="events")["tags"]["en"] == ["History"]
    assert operator.read("/api/classifications", resource="restaurants")["tags"]["it"] == [
        "storia",
        "vino",
    ]
    assert operator.get("/api/classifications?resource=users").status_code == 422
