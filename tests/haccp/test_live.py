"""Real sockets on real servers: one process, and then two that share Redis."""

import json
from contextlib import ExitStack
from copy import copy
from types import SimpleNamespace
from uuid import uuid4

import pytest
from django.test import RequestFactory
from django.utils import timezone
from rest_framework.exceptions import Throttled
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from benchmarks.haccp_kitchen import Kitchen
from benchmarks.installation import redis_server
from haccp.access import find_access
from haccp.live import presence
from haccp.live.consumers import Listener
from tests.haccp.kitchens import hire


@pytest.fixture(scope="module", params=["memory", pytest.param("redis", marks=pytest.mark.redis)])
def servers(request, demo_server):
    """The server that takes the writes, and the one that holds the sockets."""
    if request.param == "memory":
        yield SimpleNamespace(writes=demo_server.url, sockets=demo_server.url)
        return
    serve = demo_server.installation.serve
    with redis_server() as url, serve(REDIS_URL=url) as one, serve(REDIS_URL=url) as other:
        yield SimpleNamespace(writes=one.url, sockets=other.url)
        assert "Traceback" not in one.log.read_text() + other.log.read_text()


@pytest.fixture
def kitchen(servers):
    return Kitchen(servers.writes)


@pytest.fixture
def listen(servers):
    with ExitStack() as sockets:

        def open_socket(caller, channel, on=servers.sockets, **params):
            there = copy(caller)
            there.host = on.removeprefix("http://")
            url, protocols = there.socket_url(channel, **params), ["bearer", caller.token]
            return sockets.enter_context(connect(url, subprotocols=protocols, proxy=None))

        yield open_socket


def hear(socket, key):
    message = json.loads(socket.recv(20))
    return message["type"], message["event"], message["payload"][key]


def people(socket):
    message = json.loads(socket.recv(20))
    assert message["type"] == "presence"
    return message["event"], [person["userId"] for person in message["payload"]]


def close_code(socket):
    with pytest.raises(ConnectionClosed) as closed:
        socket.recv(20)
    return closed.value.rcvd.code


def record(kitchen, point, temperature):
    body = {"conservationPointId": point, "temperature": temperature}
    return kitchen.post("/api/temperature-readings", **body)["reading"]


def test_temperatures_reach_their_own_company_and_point(servers, kitchen, listen):
    everything = listen(kitchen, "temperature")
    freezer = listen(kitchen, "temperature", conservationPointId=kitchen.freezer)
    other = Kitchen(servers.writes)
    record(other, other.fridge, 7)
    reading = record(kitchen, kitchen.fridge, 4)
    kitchen.post(
        f"/api/temperature-readings/{reading['id']}/correct", temperature=5, reason="Svista"
    )
    record(kitchen, kitchen.freezer, -20)
    message = json.loads(everything.recv(20))
    assert message == {"type": "temperature", "event": "INSERT", "payload": reading}
    assert hear(everything, "temperature") == ("temperature", "UPDATE", 5)
    assert hear(everything, "temperature") == hear(freezer, "temperature")

    kitchen.import_readings(kitchen.freezer, "Data;T\n20/6/25 13:00;-21\n20/6/25 14:00;-22")
    assert [hear(freezer, "temperature")[2] for _ in range(2)] == [-21, -22]


def test_tasks_follow_their_department(kitchen, listen):
    bar = kitchen.post("/api/departments", name="Bar")["department"]["id"]
    here, there = (listen(kitchen, "tasks", departmentId=d) for d in (kitchen.department, bar))
    task = {"name": "Cappa", "frequency": "daily", "role": "admin", "categories": ["Cuochi"]}
    made = kitchen.post("/api/tasks", **task, departmentId=kitchen.department)["task"]
    path = f"/api/tasks/{made['id']}"
    kitchen.call("PUT", path, {"departmentId": bar})
    kitchen.post(f"{path}/complete")
    kitchen.call("DELETE", path)
    assert hear(here, "name") == ("tasks", "INSERT", "Cappa")
    assert hear(here, "departmentId") == hear(there, "departmentId") == ("tasks", "UPDATE", bar)
    assert hear(there, "lastOutcome") == ("tasks", "UPDATE", "completed")
    assert hear(there, "id") == ("tasks", "DELETE", made["id"])


def test_products_and_nothing_of_a_rolled_back_write(kitchen, listen):
    meat = kitchen.post("/api/product-categories", name="Carni", color="red")["category"]["id"]
    socket = listen(kitchen, "products", categoryId=meat)
    celery = kitchen.call("GET", "/api/products")["products"][0]["id"]
    kitchen.call("PUT", f"/api/products/{celery}", {"quantity": 1})
    product = {"categoryId": meat, "departmentId": kitchen.department, "unit": "kg"}
    half_good = {"products": [product | {"name": "Annullato"}, product]}
    kitchen.call("POST", "/onboarding/step/6", half_good, expect=400)
    path = (
        f"/api/products/{kitchen.post('/api/products', **product, name='Lonza')['product']['id']}"
    )
    kitchen.call("PUT", path, {"name": "Arista"})
    kitchen.call("DELETE", path)
    assert [hear(socket, "name") for _ in range(3)] == [
        ("products", "INSERT", "Lonza"),
        ("products", "UPDATE", "Arista"),
        ("products", "DELETE", "Arista"),
    ]


def test_shopping_lists(kitchen, listen):
    every = listen(kitchen, "shopping")
    first = kitchen.post("/api/shopping-lists", name="Prima")["list"]["id"]
    assert hear(every, "name") == ("shopping_lists", "INSERT", "Prima")
    one = listen(kitchen, "shopping", listId=first)
    kitchen.post("/api/shopping-lists", name="Seconda")
    kitchen.call("PUT", f"/api/shopping-lists/{first}", {"notes": "Presto"})
    kitchen.call("DELETE", f"/api/shopping-lists/{first}")
    assert hear(one, "notes") == ("shopping_lists", "UPDATE", "Presto")
    assert hear(one, "id") == ("shopping_lists", "DELETE", first)


def test_presence_and_the_end_of_a_membership_and_of_a_session(servers, kitchen, listen):
    cook = kitchen.cook()
    watching = listen(kitchen, "presence")
    assert people(watching) == ("sync", [kitchen.user_id])
    phone = listen(cook, "presence", on=servers.writes)
    assert people(phone) == ("sync", [kitchen.user_id, cook.user_id])
    assert people(watching) == ("join", [cook.user_id])
    tablet = listen(cook, "presence")
    people(tablet)
    phone.close()
    tablet.close()
    assert people(watching) == ("leave", [cook.user_id])

    sockets = [listen(cook, "presence"), listen(cook, "temperature")]
    assert (people(sockets[0])[0], people(watching)[0]) == ("sync", "join")
    member = kitchen.call("GET", "/api/staff?role=dipendente")["staff"][0]["id"]
    kitchen.call("DELETE", f"/api/staff/{member}")
    record(kitchen, kitchen.fridge, 4)
    assert list(map(close_code, sockets)) == [4403, 4403]
    assert people(watching) == ("leave", [cook.user_id])

    kitchen.post("/auth/logout", logoutAll=False)
    assert close_code(watching) == 4401


def status_of(url, **options):
    try:
        with connect(url, proxy=None, **options):
            return 101
    except InvalidStatus as refusal:
        assert json.loads(refusal.response.body)["success"] is False  # noqa: PT017
        return refusal.response.status_code


def test_who_may_connect(demo_server):
    kitchen, other = Kitchen(demo_server.url), Kitchen(demo_server.url)
    signed = {"additional_headers": {"Authorization": f"Bearer {kitchen.token}"}}
    assert status_of(kitchen.socket_url("tasks"), **signed) == 101
    assert status_of(kitchen.socket_url("tasks", token=kitchen.token)) == 401
    assert status_of(kitchen.socket_url("tasks"), subprotocols=["bearer", "123"]) == 401
    assert status_of(other.socket_url("tasks"), **signed) == 403
    assert status_of(kitchen.socket_url("tasks", departmentId="7"), **signed) == 400
    assert status_of(kitchen.socket_url("gossip"), **signed) == 404


def test_connections_are_limited(limits, fresh):
    listener = Listener()
    request = RequestFactory().get(
        "/ws/tasks", headers={"Authorization": f"Bearer {fresh.admin.token}"}
    )
    for _ in range(20):
        listener.check(request)
    with pytest.raises(Throttled):
        listener.check(request)


def test_the_sockets_of_a_dead_worker_leave_at_the_next_heartbeat(fresh, monkeypatch):
    alive = find_access(fresh.admin.user)
    lost = find_access(hire(fresh.company, "dipendente").user)
    presence.stay(lost, uuid4())
    later, sent = timezone.now() + 3 * presence.HEARTBEAT, []
    monkeypatch.setattr(timezone, "now", lambda: later)
    monkeypatch.setattr("unpli.core.live.publish", lambda group, message: sent.append(message))
    assert len(json.loads(presence.stay(alive, uuid4()))["payload"]) == 1
    left = json.loads(sent[-1]["text"])
    assert (left["event"], left["payload"][0]["userId"]) == ("leave", str(lost.user.uuid))
