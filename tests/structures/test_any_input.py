"""Whatever is sent, the answer is a result or a refusal in the API's own shape."""

import pytest

from tests.structures.planner import EVENTS, STRUCTURES, SUMMER, faults, id_of, price

ODD_VALUES = [
    *(None, True, -1, 0.5, 10**19, 1e308, "", "NaN", "1e999999999", "\x00", "٣", "x" * 1001),
    *([], [None], [[]], {}, {"lc": [], "participants": 1, "city_tax_exempt_units": [{}]}),
]


@pytest.fixture
def writes(world, keeper, house):
    """Each write, with a body that holds every field it knows."""
    camp, lodging = keeper.camp(), f"{STRUCTURES}/{house['id']}"
    assigned = {"assigned_user": "Kaa", "assigned_user_id": str(keeper.user.uuid)}
    order = {"event_id": id_of(camp), "structure_id": house["id"], "overrides": {}}
    task = keeper.create(f"{camp}/tasks")
    account = {"name": "Kaa", "email": "kaa@example.org", "password": "long enough"}
    return [
        ("post", "/api/v1/auth/register", account),
        ("post", "/api/v1/auth/login", account),
        ("post", "/api/v1/auth/reset-password", {"token": "x", "password": "long enough"}),
        ("patch", lodging, house),
        ("post", f"{lodging}/availabilities", SUMMER | {"id": 1, "capacity_max": 1}),
        ("post", f"{lodging}/cost-options", price(1, currency="EUR", deposit=1, age_rules={})),
        ("patch", camp, keeper.read(camp)),
        ("post", f"{camp}/members", {"email": world.a.guest.email, "role": "viewer"}),
        ("patch", keeper.shortlist(camp, house), assigned | {"status": "confirmed"}),
        ("post", f"{camp}/candidates", {"structure_id": None, "structure_slug": "x"}),
        ("patch", f"{camp}/tasks/{task['id']}", task),
        ("post", "/api/v1/quotes/calc", order),
        ("post", f"{camp}/quotes", order | {"scenario": "best"}),
    ]


def test_no_value_of_any_field_gives_a_500(keeper, writes):
    read_only = {"id", "created_at", "updated_at", "estimated_cost", "cost_band", "cost_options"}
    for method, path, body in writes:
        changed = (body | {name: odd} for name in body.keys() - read_only for odd in ODD_VALUES)
        for each in (*ODD_VALUES, *changed):
            response = getattr(keeper, method)(path, each)
            assert response.status_code < 500, (path, each)
            if not isinstance(each, dict | None):
                assert faults(response) == ["body"], (path, each)
            elif response.status_code == 422:
                assert faults(response), (path, each)
            elif response.status_code >= 400:
                assert list(response.json()) == ["detail"], (path, each)


def test_a_set_must_be_a_list(keeper, house):
    for body in ({}, "x", [None], [[]], [SUMMER] * 201):
        assert faults(keeper.put(f"{STRUCTURES}/{house['id']}/availabilities", body))


@pytest.mark.parametrize(
    ("body", "content_type"),
    [(b"{", "application/json"), (b"\xff", "application/json"), (b"a=1", "text/plain")],
)
def test_a_body_that_is_no_json_is_422(leader, body, content_type):
    assert faults(leader.generic("POST", EVENTS, body, content_type)) == ["body"]


def test_json_needs_no_content_type(leader, camp):
    assert leader.generic("PATCH", camp, b'{"title": "Nuovo"}', "").json()["title"] == "Nuovo"
