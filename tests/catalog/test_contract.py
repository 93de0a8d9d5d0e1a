"""What every resource of the private API does."""

import re
from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import resolve

from catalog.documents.records import texts_in
from catalog.models import Category, Store, Tag
from catalog.models.fields import CaptionField, FlexibleField
from catalog.resources import RESOURCES
from catalog.urls import router
from tenants.scoping import scope
from tenants.writes import write_batch
from tests.catalog.samples import FULL, FULL_NESTED, both, whole_catalogue
from tests.world import Api, partner
from unpli.core.text import fold

ROUTES = [*FULL, *FULL_NESTED]
ODD_VALUES = [None, "", "x" * 300, -1, 10**30, 1.5, True, [], [None], [[1]], {}, {"it": 1}]
#: Two more values for each sample that is one of a few choices.
OTHER_VALUES = {
    "postponed": ("draft", "cancelled"),
    "monthly": ("monthly", "yearly"),
    "route": ("event", "itinerary"),
    "email": ("phone", "phone"),
}


@pytest.fixture(params=ROUTES, ids=lambda route: route if isinstance(route, str) else route[1])
def route(request, operator):
    """A route's path, and a body with every field."""
    if request.param in FULL:
        return f"/api/{request.param}", FULL[request.param]
    parent, children = request.param
    owner = operator.create(f"/api/{parent}", **FULL[parent])
    return f"/api/{parent}/{owner['id']}/{children}", FULL_NESTED[request.param]


def test_the_samples_cover_every_route():
    assert len(ROUTES) == len(router.registry)


def test_every_field_is_stored_and_can_be_sent_back(world, operator, route):
    path, body = route
    created = operator.create(path, **body)
    assert {key: created[key] for key in body} == body
    assert (created["tenant_id"], created["domain_id"]) == (world.a.tenant.pk, world.a.north.pk)

    detail = f"{path}/{created['id']}"
    assert operator.read(detail) == created
    assert created.items() >= operator.read(path)["data"][0].items()
    sent_back = operator.change(detail, **created)
    assert sent_back | {"updated_at": 0} == created | {"updated_at": 0}
    assert operator.patch(detail, {}).json() | {"updated_at": 0} == created | {"updated_at": 0}

    assert operator.delete(detail).status_code == 204
    assert operator.get(detail).status_code == 404


def varied(value, step):
    """Another valid value for the field at step 1 or 2; None for a list or a mapping."""
    match value:
        case bool():
            return not value
        case int() | float():
            return value + step
        case {"it": str(text)}:
            return both(varied(text, step))
        case str() if value in OTHER_VALUES:
            return OTHER_VALUES[value][step - 1]
        case str() if re.match(r"\d{4}-\d\d-", value):
            return f"{int(value[:4]) + step}{value[4:]}"
        case str():
            return value[:-1] + ("67" if value[-1].isdigit() else "jK")[step - 1]
    return None


def free_form_fields(path):
    """Those that take any JSON, and so have no order."""
    model = resolve(path).func.cls.serializer_class.Meta.model
    fields = [*model._meta.fields, *(Store._meta.fields if hasattr(model, "store") else ())]
    return {field.name for field in fields if isinstance(field, FlexibleField | CaptionField)}


def sort_key(value):
    value = value["it"] if isinstance(value, dict) else value
    return fold(value) if isinstance(value, str) else value


def test_every_field_filters_and_sorts(operator, route):
    path, body = route
    body = {name: value for name, value in body.items() if value is not None}
    first, last = (
        {name: v for name, value in body.items() if (v := varied(value, step)) is not None}
        for step in (1, 2)
    )
    # The sample is made second, so that no field's order is that of the ids.
    rows = [operator.create(path, **each) for each in (first, body, last)]
    for name, value in body.items():
        wanted = next(texts_in(value), None) if isinstance(value, dict | list) else value
        if wanted is not None:
            matching = [row["id"] for row in rows if row[name] == value]
            assert sorted(operator.ids(path, **{name: wanted})) == matching, name
        if name in first and name not in free_form_fields(path):
            ids = [row["id"] for row in sorted(rows, key=lambda row: sort_key(row[name]))]
            assert operator.ids(path, sort=name) == ids, name
            assert operator.ids(path, sort=f"-{name}") == ids[::-1], name
        else:
            assert list(operator.get(path, {"sort": name}).json()["errors"]) == ["sort"], name


def test_an_odd_value_is_stored_or_refused_by_name(operator, route):
    path, body = route
    created = operator.create(path, **body)
    detail, stored = f"{path}/{created['id']}", created
    for value in ODD_VALUES:
        sent = dict.fromkeys([*created, "schedule", "binary_content"], value)
        # Again without what it refused, until the rest gets past validation.
        while (response := operator.put(detail, sent)).status_code == 422:
            refused = {key.split(".")[0] for key in response.json()["errors"]}
            assert refused & sent.keys(), (value, refused)
            assert operator.read(detail) == stored
            sent = {key: value for key in sent if key not in refused}
        assert response.status_code == 200
        stored = operator.read(detail)
        assert stored == response.json()
    assert operator.post(path, [1]).status_code == 422


def test_a_stale_if_match_is_refused(operator, route):
    path, body = route
    created = operator.post(path, body)
    detail, etag = f"{path}/{created.json()['id']}", created["ETag"]
    assert operator.get(detail)["ETag"] == etag
    assert operator.put(detail, {}, headers={"If-Match": '"old"'}).status_code == 412
    assert operator.delete(detail, headers={"If-Match": '"old"'}).status_code == 412
    assert operator.delete(detail, headers={"If-Match": etag}).status_code == 204


def test_the_second_of_two_editors_gets_412(operator):
    created = operator.post("/api/events", {"name": both("Festa")})
    path, read = f"/api/events/{created.json()['id']}", {"If-Match": created["ETag"]}
    first = operator.put(path, {"name": both("Prima")}, headers=read)
    assert operator.put(path, {"name": both("Seconda")}, headers=read).status_code == 412
    assert operator.read(path)["name"]["it"] == "Prima"
    assert (
        operator.put(path, {"capacity": 5}, headers={"If-Match": first["ETag"]}).status_code == 200
    )


def add_copy(model, number):
    original, row = (model.objects.order_by("pk").first() for _ in range(2))
    row.pk, row._state.adding, row.file_key = None, True, uuid4()
    if model in (Tag, Category):
        row.name = f"Copy {number}"
    if model.__name__ in ("Restaurant", "Accommodation"):
        row.store = Store.objects.order_by("pk")[number + 1]
    row.save()
    for field in model._meta.many_to_many:
        getattr(row, field.name).set(getattr(original, field.name).all())


def test_a_list_costs_the_same_for_one_row_as_for_thirty(world, operator):
    first = whole_catalogue(operator)
    nested = [
        f"itineraries/{first.itineraries}/steps",
        *(f"schedules/{first.schedules}/{name}" for name in ("occurrences", "recurrences")),
    ]
    token, feed = partner(world.a.tenant), f"tenant_id={world.a.tenant.pk}"
    lists = [(operator, f"/api/{name}?") for name in [*FULL, *nested]]
    lists += [(token, f"/api/public/{each.name}?") for each in RESOURCES if each.scope]
    lists += [(Api(), f"/api/e015/{each.name}?format=json&{feed}&") for each in RESOURCES]

    def costs(size):
        """Of a full page, since only that needs counting."""
        for api, path in lists:
            with CaptureQueriesContext(connection) as queries:
                rows = len(api.read(f"{path}per_page={size}")["data"])
            yield path, rows, len(queries)

    for name in ("tags", "categories"):
        operator.create(f"/api/{name}", name="0")
    few = list(costs(1))
    with scope(world.a.tenant), write_batch():
        for model in (Tag, Category, *(each.model for each in RESOURCES)):
            for number in range(29):
                add_copy(model, number)
    assert list(costs(30)) == [(path, 30, queries) for path, _, queries in few]
    assert {rows for _, rows, _ in few} == {1}
