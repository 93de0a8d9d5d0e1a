"""Input as front ends written for the original server send it."""

from copy import deepcopy

import pytest
from django.db import transaction

from catalog.urls import router
from tests.catalog.samples import both, event, timed, venue_at, whole_catalogue
from tests.world import PASSWORD, Api, partner

#: What a body cannot set: the server's own keys, and the records that are embedded for reading.
READ_ONLY = {
    *("id", "tenant_id", "created_at", "updated_at", "event_type_label", "file_url"),
    *("rendition_url", "address", "geolocation", "contacts", "media_resources", "venue", "venues"),
    *("routes", "steps", "store", "stores", "restaurant", "accommodation", "parent", "programme"),
}
PARENTS = {"steps": "itinerary_id", "occurrences": "schedule_id", "recurrences": "schedule_id"}
ROUTES = {name: (prefix, viewset) for prefix, viewset, name in router.registry}


@pytest.fixture
def stored(request, admin):
    """The path and the body of a record that has every field set."""
    made, name = vars(whole_catalogue(admin)), request.param
    if name in ("tags", "categories"):
        made[name] = admin.create(f"/api/{name}", name="Storia")["id"]
    key = {"steps": "itinerary_steps", "occurrences": "event_occurrences"}.get(name, name)
    owner = ROUTES[name][0].partition("/")[0]
    above = f"{owner}/{made[owner]}/" if name in PARENTS else ""
    path = f"/api/{above}{name}/{made[key.replace('-', '_')]}"
    return name, path, admin.read(path)


def outcome(api, path, body):
    """The answer to a PUT that is then undone: the record, or the keys that were refused."""
    with transaction.atomic():
        response = api.put(path, body)
        transaction.set_rollback(True)
    assert response.status_code in (200, 422), (body, response.content)
    answer = response.json()
    return (answer, None) if response.status_code == 200 else (None, list(answer["errors"]))


def writable(name, record):
    fixed = {PARENTS.get(name), *(("domain_id", "schedule") if name in PARENTS else ())}
    return [key for key in record if key not in READ_ONLY | fixed]


def is_empty(value):
    return not any(value.values()) if isinstance(value, dict) else not value


@pytest.mark.parametrize("stored", ROUTES, indirect=True)
def test_an_empty_value_empties_a_field_or_gives_its_default_or_is_refused(admin, stored):
    name, path, record = stored
    defaults = {"srs_code": "EPSG:4326", "interval": 1}
    defaults |= {"is_in_media_gallery": True, "schedulable_type": "event"}
    required = {
        "name",
        "value",
        "type",
        "x_coord",
        "y_coord",
        "frequency",
        "start_datetime",
        "position",
    }
    for key in writable(name, record):
        for empty in ("", None):
            answer, refused = outcome(admin, path, {key: empty})
            if key == "status":
                assert refused == [key]
            elif refused:
                assert key in required or name == "recurrences", (key, refused)
            elif key in defaults:
                assert answer[key] == defaults[key]
            elif key == "distance":  # It is measured again.
                assert answer[key] not in (None, record[key])
            elif not (key == "store_id" and name in ("restaurants", "accommodations")):
                assert is_empty(answer[key]), (key, empty, answer[key])


def changed(key, value):
    match value:
        case bool():
            return not value
        case int() | float():
            return value + 1
        case str() if "T" in value and value[:2] == "20":
            return f"{value[:14]}07{value[16:]}"
        case str():
            return {"until": "2028-12-31", "status": "archived"}.get(key) or (
                f"{value[:3]}07" if value[2:3] == ":" else f"{value}x"
            )
        case {"it": part}:
            return value | {"it": changed(key, part)}
        case [{"start_datetime": start} as first]:
            return [first | {"start_datetime": changed(key, start)}]
        case [{"interval": _} as first]:
            return [first | {"start_time": "20:07"}]
        case [*items]:
            return items[1:] if items else [987654]
        case dict():
            return value | {"type": "x"}
    return 987654


@pytest.mark.parametrize("stored", ROUTES, indirect=True)
def test_each_change_to_what_was_read_is_applied_or_refused(admin, stored):
    name, path, record = stored
    applied = []
    for key in writable(name, record):
        value = changed(key, record[key])
        is_number = type(value) in (int, float) and type(record[key]) in (int, float)
        for sent in (
            [value, str(value)]
            if is_number and key not in ("attendees", "award_michelin")
            else [value]
        ):
            answer, refused = outcome(admin, path, deepcopy(record) | {key: sent})
            if answer and key == "schedules":  # It was shared, so the record now has its own.
                assert answer[key][0]["start_datetime"] == value[0]["start_datetime"]
            elif answer:
                assert answer[key] == value, key
            else:
                assert any(each.startswith(key) for each in refused) or name == "recurrences", (
                    key,
                    refused,
                )
            applied += [key] if answer else []
    assert len(set(applied)) >= len(writable(name, record)) // 3


def test_a_new_record_takes_empty_values_as_not_given(operator):
    rule = {"frequency": "monthly", "month_days": ["15"], "months": ["6"], "interval": None}
    rule |= dict.fromkeys(("count", "until", "start_time", "weekdays", "duration"), "")
    made = event(
        operator,
        **dict.fromkeys(("capacity", "schedule_id", "issue_datetime", "abstract", "tags"), ""),
        description={"it": "", "en": ""},
        status=None,
        venue_ids=[""],
        schedule={
            "name": "",
            "start_datetime": "2027-06-01",
            "end_datetime": "",
            "recurrences": [rule],
        },
    )
    assert (made["capacity"], made["description"], made["status"]) == (None, None, "published")
    assert made["issue_datetime"]
    [stored] = made["schedules"][0]["recurrences"]
    assert (stored["month_days"], stored["months"], stored["interval"]) == ([15], [6], 1)


def test_an_empty_secret_is_left_as_it_is_and_an_empty_role_grants_nothing(world, admin):
    path = f"/api/users/{world.a.guest.pk}"
    admin.change(path, name="Anna", password="")
    signed_in = Api().post(
        "/api/v1/auth/login", {"email": world.a.guest.email, "password": PASSWORD}
    )
    assert signed_in.status_code == 200
    assert list(admin.put(path, {"role": ""}).json()["errors"]) == ["role"]
    made = admin.create(
        "/api/api-tokens", name="Sito", scope=["events:read"], token="", enabled=None
    )
    assert "token" not in admin.change(f"/api/api-tokens/{made['id']}", token="")
    assert Api(token=made["token"]).get("/api/public/events").status_code == 200


@pytest.mark.parametrize("empty", ["", " ", None, {"it": "", "en": ""}])
def test_an_empty_status_leaves_a_draft_a_draft(operator, empty):
    path = f"/api/events/{event(operator, status='draft')['id']}"
    for send in (operator.patch, operator.put):
        assert list(send(path, {"status": empty}).json()["errors"]) == ["status"]
    assert operator.read(path)["status"] == "draft"


def test_the_schedule_that_was_read_can_be_edited_unlinked_or_left(operator):
    made, other = timed(operator, "2027-06-13T21:00"), timed(operator, "2027-09-01T10:00")
    path, [schedule] = f"/api/events/{made['id']}", made["schedules"]
    assert operator.change(path, **made) == made
    moved = schedule | {"start_datetime": "2027-06-14T21:00:00+02:00"}
    assert operator.change(path, **made | {"schedules": [moved]})["schedules"] == [moved]
    relinked = operator.change(
        path, **made | {"schedules": [moved], "schedule_id": other["schedule_id"]}
    )
    assert relinked["schedules"] == other["schedules"]
    bad = relinked | {"schedules": [moved | {"end_datetime": "2020-01-01"}]}
    assert list(operator.put(path, bad).json()["errors"]) == ["schedules.0.end_datetime"]
    assert operator.change(path, **relinked | {"schedules": []})["schedule_id"] is None
    assert event(operator, schedules=[{"start_datetime": "2027-01-06"}])["schedule_id"]


def test_lists_in_brackets_languages_and_bbox_filter(world, operator):
    here, there = (venue_at(operator, lat, 9.3)["id"] for lat in (45.7, 41.9))
    made = [
        operator.create("/api/events", name=both(*names), categories=[kind], venue_ids=venues)["id"]
        for names, kind, venues in (
            (("Città aperta", "Open town"), "Visità", [here]),
            (("Open day", "Giornata"), "Scuola", [there]),
            (("Palio", "Race"), "Storia", []),
        )
    ]
    for query, expected in {
        "categories[]=visita": [0],
        "categories[]=Scuola&categories[]=Storia": [1, 2],
        "categories[it]=visita": [0],
        f"id[]={made[0]}&id[]={made[2]}": [0, 2],
        f"id[0]={made[1]}": [1],
        f"venue_ids[]={here}&venue_ids[]={there}": [0, 1],
        "name[it]=open": [1],
        "name[it]=citta&name[en]=open": [0],
        "name=open": [0, 1],
        "status[]=cancelled&status[]=archived": [],
        "bbox=45,9,46,10": [0],
    }.items():
        for client, path in (
            (operator, "/api/events?"),
            (partner(world.a.tenant), "/api/public/events?"),
            (Api(), f"/api/e015/events?tenant_id={world.a.tenant.pk}&format=json&"),
        ):
            assert client.ids(path + query) == [made[at] for at in expected], path + query
    for query in ("bbox=45,9", "bbox=46,9,45,10", "name[de]=x", "capacity[it]=3", "id[]=x"):
        assert operator.get(f"/api/events?{query}").status_code == 422, query


def test_a_post_may_stand_for_another_method(operator):
    path = f"/api/events/{event(operator)['id']}"
    assert operator.post(path, {"_method": "PUT", "capacity": 9}).json()["capacity"] == 9
    assert operator.post(f"{path}?_method=patch", {"capacity": 8}).json()["capacity"] == 8
    assert operator.post(path, {"_method": "GET"}).status_code == 405
    assert operator.get(path, {"_method": "DELETE"}).status_code == 200
    assert operator.post(path, {"_method": "DELETE"}).status_code == 204


def test_a_large_number_gets_the_same_answer_on_both_databases(operator):
    assert event(operator, capacity=3471234567)["capacity"] == 3471234567
    assert venue_at(operator, 45, 9, building_year=-3471234567)["building_year"] == -3471234567
    assert operator.post("/api/events", {"name": both("x"), "capacity": 2**63}).status_code == 422


def test_html_is_stored_as_sent_and_shown_safe_or_plain(world, operator):
    html = (
        '<p onclick="x()">Caff&egrave; e <b>musica</b></p><script>x()</script>'
        '<ul><li><a href="https://example.org/menu">Menù</a></li>'
        '<li><a href="javascript:x()">Altro</a></li></ul>'
    )
    made = event(operator, description=both(html), schedule={"start_datetime": "2037-06-13"})
    assert made["description"]["it"] == html
    page = Api().get(f"/agenda/a/north/{made['id']}").text
    assert "<p>Caffè e <b>musica</b></p>" in page
    assert "x()" not in page
    calendar = partner(world.a.tenant).get(f"/api/public/events/{made['id']}", {"format": "ics"})
    assert "DESCRIPTION:Caffè e musica\\nMenù (https://example.org/menu)\\nAltro" in calendar.text


def test_records_follow_a_renamed_term_of_their_domain(world, operator, admin):
    south = Api(world.a.south_user)
    ours, theirs = (
        event(api, tags=["città", "Cittadella", "Borghi"])["id"] for api in (operator, south)
    )

    def rename(api, old, new):
        api.change(f"/api/tags/{api.create('/api/tags', name=old)['id']}", name=new)
        return [admin.read(f"/api/events/{pk}")["tags"]["en"] for pk in (ours, theirs)]

    assert rename(operator, "Citta", "Borghi") == [
        ["Borghi", "Cittadella"],
        ["città", "Cittadella", "Borghi"],
    ]
    assert partner(world.a.tenant).ids("/api/public/events", tags="città") == [theirs]
    # The north has a term of its own by that name now.
    assert rename(admin, "Borghi", "Paesi") == [
        ["Borghi", "Cittadella"],
        ["città", "Cittadella", "Paesi"],
    ]


def test_api_v1_has_a_health_route_and_answers_unknown_paths_in_its_shapes(anonymous):
    assert anonymous.read("/api/v1/health") == {"status": "ok"}
    for path in ("/api/v1/nothing", "/api/v1/structures/1/nothing"):
        response = anonymous.get(path)
        assert (response.status_code, response.json()) == (404, {"detail": "Not Found"})
    assert anonymous.get("/api/v1/tasks/1/2/3").json()["error"] == "NOT_FOUND"
    assert (
        anonymous.get("/api/v1/nothing", headers={"API-Version": "v1"}).json()["success"] is False
    )
    response = anonymous.post("/api/v1/auth/forgot-password", {"email": "no@example.org"})
    assert (response.status_code, list(response.json())) == (202, ["detail"])
