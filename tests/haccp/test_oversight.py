from datetime import timedelta

import pytest
from django.utils import timezone

from benchmarks.haccp_kitchen import day
from haccp.models import SecurityEvent
from tenants.credentials import sessions
from tenants.models import Role, User
from tenants.scoping import scope
from tests.haccp.kitchens import assert_shape, new_company, refused
from tests.world import PASSWORD, Api

EVENTS, LOGS = "/api/security/events", "/api/audit/logs"


def event_types(client, **params):
    return [event["type"] for event in client.read(EVENTS, **params)["events"]]


def test_real_occurrences_raise_events_in_the_persons_company_alone(tenant, kitchen, cook, visitor):
    other = new_company(tenant)
    Api().post("/api/auth/login", {"email": cook.user.email, "password": "nope"})
    cook.post("/api/departments", {"name": "Bar"})
    visitor.post("/auth/login", {"email": cook.user.email, "password": PASSWORD, "csrfToken": "x"})
    session = visitor.login(cook.user.email).json()["session"]
    sessions.rotate(session["refreshToken"])
    visitor.post("/auth/refresh", {"refreshToken": session["refreshToken"]})

    body = kitchen.admin.read(EVENTS)
    event = {"id": str, "userId": str(cook.user.uuid), "ipAddress": "127.0.0.1", "resolved": False}
    assert_shape(body, {"events": [event], "totalCount": 4, "threatLevel": "LOW", "lastCheck": str})
    assert event_types(kitchen.admin) == [
        *("SESSION_HIJACK_ATTEMPT", "CSRF_DETECTED", "PERMISSION_VIOLATION", "LOGIN_FAILURE")
    ]
    assert event_types(kitchen.admin, severity="CRITICAL") == ["SESSION_HIJACK_ATTEMPT"]
    assert event_types(kitchen.admin, type="CSRF_DETECTED") == ["CSRF_DETECTED"]
    assert event_types(kitchen.admin, limit=1, offset=2) == ["PERMISSION_VIOLATION"]
    assert event_types(other.admin) == []


def test_using_up_the_attempts_is_brute_force(fresh, visitor, limits):
    for _ in range(6):
        visitor.login(fresh.admin.user.email, "nope")
    assert sorted(event_types(fresh.admin)) == ["BRUTE_FORCE_DETECTED"] + ["LOGIN_FAILURE"] * 5


def test_the_threat_level_counts_a_days_unresolved_failures(fresh, visitor):
    levels = {}
    for failures in range(1, 52):
        visitor.login(fresh.admin.user.email, "nope")
        levels.setdefault(fresh.admin.read(EVENTS, limit=1)["threatLevel"], failures)
    assert levels == {"LOW": 1, "MEDIUM": 11, "HIGH": 21, "CRITICAL": 51}
    body = fresh.admin.read(EVENTS)
    assert (len(body["events"]), body["totalCount"]) == (50, 51)
    fresh.admin.post(f"{EVENTS}/{body['events'][0]['id']}/resolve", {"resolution": "Errore"})
    assert fresh.admin.read(EVENTS)["threatLevel"] == "HIGH"
    with fresh.company.in_scope():
        SecurityEvent.objects.update(created_at=timezone.now() - timedelta(hours=25))
    assert fresh.admin.read(EVENTS)["threatLevel"] == "LOW"


def test_an_event_is_resolved_once_with_a_reason(fresh, visitor):
    visitor.login(fresh.admin.user.email, "nope")
    path = f"{EVENTS}/{fresh.admin.read(EVENTS)['events'][0]['id']}/resolve"
    assert "resolution" in refused(fresh.admin.post(path, {}))
    body = fresh.admin.post(path, {"resolution": "Ero io", "actionTaken": "Nessuna"}).json()
    event = {"resolved": True, "resolution": "Ero io", "actionTaken": "Nessuna"}
    assert_shape(body, {"success": True, "event": event, "resolvedAt": str})
    refused(fresh.admin.post(path, {"resolution": "Ancora"}), 409)
    assert event_types(fresh.admin, resolved="false") == []
    assert event_types(fresh.admin, resolved="true") == ["LOGIN_FAILURE"]


def test_the_log_tells_who_changed_what(kitchen, manager):
    bar = manager.create("/api/departments", name="Bar")["department"]["id"]
    manager.change(f"/api/departments/{bar}", isActive=False)
    kitchen.admin.delete(f"/api/departments/{bar}")
    who = str(manager.user.uuid)

    body = kitchen.admin.read(LOGS, userId=who)
    entry = {"id": str, "tableName": "departments", "recordId": bar, "action": str, "userId": who}
    shape = {
        "logs": [entry | {"newData": dict, "ipAddress": "127.0.0.1", "createdAt": str}],
        "totalCount": 2,
        "dateRange": {"start": str, "end": str},
    }
    assert_shape(body, shape)
    assert body["summary"] == {
        "totalActions": 2,
        "actionsByType": {"INSERT": 1, "UPDATE": 1},
        "actionsByUser": {who: 2},
    }
    update, insert = body["logs"]
    assert (update["oldData"]["isActive"], update["newData"]["isActive"]) == (True, False)
    assert insert["oldData"] is None
    (deletion,) = kitchen.admin.read(LOGS, action="DELETE")["logs"]
    assert (deletion["oldData"]["name"], deletion["newData"]) == ("Bar", None)


@pytest.mark.parametrize(
    ("params", "count"),
    [
        ({"tableName": "conservation_points"}, 2),
        ({"tableName": "conservation_points", "startDate": day(), "endDate": day()}, 2),
        ({"startDate": day(1)}, 0),
        ({"endDate": day(-1)}, 0),
        ({"action": "COMPLETE", "tableName": "companies"}, 1),
    ],
)
def test_the_log_is_filtered_and_holds_one_company(tenant, kitchen, params, count):
    new_company(tenant)
    body = kitchen.admin.read(LOGS, limit=1, **params)
    assert (body["totalCount"], len(body["logs"])) == (count, min(count, 1))


def test_the_log_holds_no_secret_and_takes_no_write(tenant, kitchen):
    new_company(tenant, "Altrui")
    text = kitchen.admin.get(LOGS).content.decode()
    assert kitchen.invite[32:] not in text
    assert "argon2" not in text
    assert "Altrui" not in text
    assert kitchen.admin.delete(LOGS).status_code == 405


def test_a_password_set_by_an_administrator_is_an_event(
    tenant, kitchen, cook, mailoutbox, django_capture_on_commit_callbacks
):
    with scope(tenant):
        admin = User.objects.create_user("boss@example.org", PASSWORD, name="Boss", role=Role.ADMIN)
    with django_capture_on_commit_callbacks(execute=True):
        Api(admin).change(f"/api/users/{cook.user.pk}", password="another long password")
    assert event_types(kitchen.admin) == ["CREDENTIALS_REPLACED"]
    assert [mail.to for mail in mailoutbox] == [[cook.user.email]]
