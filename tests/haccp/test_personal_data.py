"""Exporting and erasing the people of a kitchen, with an account or without."""

from io import StringIO

import orjson
import pytest
from django.core.management import CommandError, call_command

from benchmarks.haccp_kitchen import day
from haccp.models import Amendment, Company, PlanVersion, StaffMember, Task
from tenants.models import AuditEntry, Role, User
from tenants.scoping import all_tenants
from tests.haccp.kitchens import hire, measure, set_up

EMAIL, PHONE = "zebedea@example.org", "+39 333 7654321"
NAMED = {"first_name": "Zebedea", "last_name": "Quaglia"}


def run(*args):
    call_command(*args, stdout=(output := StringIO()))
    return output.getvalue()


def exported(email):
    return orjson.loads(run("export_person", email))


def erased(email):
    """The ids that are listed as left, by table."""
    lines = run("erase_person", email, "--yes").splitlines()[1:]
    return {table: set(ids.split(", ")) for table, ids in (e.strip().split(": ") for e in lines)}


def stored():
    with all_tenants():
        models = (StaffMember, PlanVersion, Amendment, AuditEntry)
        return str([list(model.objects.values()) for model in models])


def invite(kitchen, email=EMAIL, **more):
    person = {"firstName": "Zebedea", "lastName": "Quaglia", "email": email, "phone": PHONE}
    body = person | {"role": "dipendente", "categories": ["Altro"]} | more
    body |= {"departmentId": kitchen.department, "haccpExpiry": day(100)}
    kitchen.admin.create("/api/staff/invite", **body)
    with all_tenants():
        return str(StaffMember.objects.get(company=kitchen.company, email=email).pk)


@pytest.mark.parametrize("is_withdrawn", [False, True])
def test_someone_who_never_accepted_is_exported_and_erased(kitchen, is_withdrawn):
    member = invite(kitchen)
    invite(kitchen, f"gian{EMAIL}", firstName="Gianna", lastName="Altra", phone="")
    kitchen.admin.create("/api/amendments", subjectId=member, startDate=day(-2), reason="Svista")
    if is_withdrawn:
        kitchen.admin.delete(f"/api/staff/{member}")
    held = exported(EMAIL.upper())
    assert ("haccp_staff" in held) is not is_withdrawn
    assert held.keys() >= {"haccp_plan_versions", "haccp_amendments"}
    assert held["tenants_auditentry"][0]["after"]["phone"] == PHONE
    assert held["tenants_auditentry"][0]["address"] is None
    assert "Gianna" not in str(held)

    assert erased(EMAIL) == {}
    left = stored()
    assert f"gian{EMAIL}" in left
    assert [text for text in (f"'{EMAIL}", "Zebedea", "Quaglia", PHONE) if text in left] == []
    assert kitchen.admin.get("/api/audit/register").status_code == 200
    with pytest.raises(CommandError, match="No account or staff list"):
        exported(EMAIL)


def test_the_export_has_each_row_that_names_them_and_erasing_lists_those(tenant, kitchen):
    with kitchen.company.in_scope():
        user = User.objects.create_user(EMAIL, None, name="Zeb Quaglia", role=Role.GUEST)
    her = hire(kitchen.company, "admin", user, **NAMED)
    reading = measure(kitchen.admin, kitchen.fridge, 15)
    fault = reading["nonConformityId"]
    her.post(f"/api/non-conformities/{fault}/resolve", {"correctiveAction": "Porta chiusa"})
    her.post(f"/api/non-conformities/{fault}/approve", {})
    typo = measure(kitchen.admin, kitchen.freezer, -21)["id"]
    her.post(f"/api/temperature-readings/{typo}/correct", {"temperature": -20, "reason": "Svista"})
    task = kitchen.admin.read("/api/tasks")["tasks"][0]["id"]
    with kitchen.company.in_scope():
        Task.objects.filter(pk=task).update(assigned_to=her.member)
        StaffMember.objects.filter(pk=her.member.pk).update(last_name="Sposata")
    namesake = measure(hire(kitchen.company, "dipendente", **NAMED), kitchen.freezer, -19)["id"]
    other = set_up(tenant, "Altra")
    elsewhere = measure(other.admin, other.fridge, 4, notes="Da Zebedea Quaglia")["id"]

    held = exported(her.user.email)
    ids = {table: {row.get("id") for row in rows} for table, rows in held.items()}
    assert ids["haccp_non_conformities"] == {fault}
    assert ids["haccp_temperature_readings"] == {typo}
    assert ids["haccp_tasks"] == {task}
    assert ids["same_name"] == {namesake, elsewhere}

    left = erased(her.user.email)
    assert left["haccp_non_conformities"] == {fault}
    assert left["haccp_staff"] == {str(her.member.pk)}
    with all_tenants():
        versions = PlanVersion.objects.filter(subject_id=her.member.pk)
        assert left["haccp_plan_versions"] == {str(each.pk) for each in versions}


@pytest.mark.parametrize("way_out", ["another admin", "closing"])
def test_erasing_the_only_admin_says_what_to_do_first(kitchen, cook, way_out):
    email = kitchen.admin.user.email
    with pytest.raises(CommandError, match=r"Sagra del Risotto.*another member.*deactivate"):
        erased(email)
    assert email in stored()
    if way_out == "closing":
        with all_tenants():
            Company.objects.filter(pk=kitchen.company.pk).update(is_active=False)
    else:
        kitchen.admin.change(f"/api/staff/{cook.member.pk}", role="admin")
    assert "haccp_staff" in erased(email)
    assert email not in stored()
