"""Each role may do exactly what it is granted, on every route that a company has."""

import re
from uuid import uuid4

import pytest

from haccp import urls
from tests.haccp.kitchens import hire
from tests.haccp.scene import stocked

ADMINS_ALONE = (
    r"POST (onboarding/|staff/.*invite)|\w+ (audit/|security/|amendments)|(?!GET)\w+ calendars"
)
EVERYONE = (
    r"GET |POST (graphql|temperature-readings|tasks/.*/(complete|skip)|.*/readings/import)"
    r"|\w+ shopping-lists"
)


def requests(pk):
    setting_up = [
        route for route in urls.account_routes if str(route.pattern).startswith("onboarding/")
    ]
    for route in (*setting_up, *urls.data):
        path = re.sub(r"\(\?P<pk>.*?\)|<pk>", str(pk), str(route.pattern)).strip("^$")
        view = route.callback
        methods = getattr(view, "actions", None) or [
            m for m in ("get", "post") if m in dir(view.cls)
        ]
        for method in set(methods) - {"head"}:
            yield method.upper(), path


@pytest.mark.parametrize("role", ["admin", "responsabile", "dipendente", "collaboratore"])
def test_a_role_is_refused_exactly_where_it_should_be(fresh, role):
    client, wrong = hire(fresh.company, role), []
    assert len(list(requests(uuid4()))) > 70
    for method, path in requests(uuid4()):
        line = f"{method} {path}"
        if re.match(ADMINS_ALONE, line):
            is_allowed = role == "admin"
        else:
            is_allowed = role in ("admin", "responsabile") or bool(re.match(EVERYONE, line))
        status = client.generic(method, f"/api/v1/{path}").status_code
        if (status != 403) != is_allowed or status >= 500:
            wrong.append((line, status))
    assert wrong == []


@pytest.mark.parametrize("role", ["admin", "responsabile", "dipendente"])
def test_the_can_flags_are_truthful(fresh, role):
    client = hire(fresh.company, role)
    for resource in ("departments", "staff", "conservation-points", "tasks", "shopping-lists"):
        path, flags = f"/api/{resource}", client.read(f"/api/{resource}")
        creating = ("canInvite", f"{path}/invite") if resource == "staff" else ("canCreate", path)
        assert client.post(creating[1]).status_code == (400 if flags[creating[0]] else 403)
        assert client.put(f"{path}/{uuid4()}").status_code == (404 if flags["canEdit"] else 403)
        deleted = client.delete(f"{path}/{uuid4()}")
        assert deleted.status_code == (404 if flags["canDelete"] else 403)


def test_an_admin_of_two_companies_reaches_only_the_one_that_the_session_names(tenant):
    here, there = stocked(tenant, "Questa"), stocked(tenant, "Quella")
    elsewhere = hire(there.company, "admin", here.admin.user)
    log = elsewhere.read("/api/audit/logs")["logs"]
    viewsets = {prefix: viewset for prefix, viewset, _name in urls.router.registry}
    for method, path in requests("{pk}"):
        if "{pk}" in path:
            prefix = path.partition("/{pk}")[0]
            theirs = elsewhere.read(f"/api/{prefix}")[viewsets[prefix].answers_many.key][0]["id"]
            answer = here.admin.generic(method, f"/api/v1/{path.format(pk=theirs)}")
            assert answer.status_code == 404, (method, path)
        elif method == "GET":
            answer = here.admin.get(f"/api/v1/{path}", {"lot": "L"})
            assert answer.status_code == 200
            assert str(there.company.id) not in answer.text
            assert "Quella" not in answer.text
    assert elsewhere.read("/api/audit/logs")["logs"] == log
