"""Exporting and erasing a person, and how long the audit trail is kept."""

import gzip
from datetime import timedelta
from io import StringIO
from unittest.mock import patch

import orjson
import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from benchmarks.installation import installation
from drill.calls import call, event
from drill.sockets import MANAGER, measure
from tenants.models import AuditEntry
from tenants.scoping import all_tenants
from tests.catalog.samples import event as make_event
from tests.haccp.kitchens import new_company

NEW_ADDRESS, PHONE = "zebedea.quaglia@example.org", "+39 333 7654321"
RENAME = f"""
from haccp.models import StaffMember
with all_tenants():
    User.objects.filter(email="{MANAGER["email"]}").update(
        name="Zebedea Quaglia", email="{NEW_ADDRESS}", phone="{PHONE}", role="user"
    )
    StaffMember.objects.filter(user__email="{NEW_ADDRESS}").update(
        first_name="Zebedea", last_name="Quaglia", phone="{PHONE}"
    )
"""


def rows_with(path, *texts):
    """The tables of a backup that have any of `texts`. An audit entry counts as its subject."""
    found = set()
    with gzip.open(path, "rt") as lines:
        for text in lines:
            if isinstance(line := orjson.loads(text), dict):
                table, columns = line.get("table"), line.get("columns")
            elif any(each.lower() in text.lower() for each in texts):
                found.add(line[columns.index("table")] if table == "tenants_auditentry" else table)
    return found


def test_an_erased_persons_name_is_left_only_in_kitchens_and_their_address_nowhere():
    with installation(RATELIMIT_ENABLE="false") as site:
        site.manage("seed")
        site.manage("shell", "--command", RENAME)
        person = {"email": NEW_ADDRESS, "password": "password"}
        with site.serve() as server:
            call(server, "/api/auth/login", body=person | {"password": "typo"})
            token = call(
                server, "/api/auth/login", body=person | {"device_name": "Di Zebedea"}
            ).json["token"]
            measure(server, token)
            camp = {
                "title": "Campo",
                "branch": "LC",
                "start_date": "2040-07-01",
                "end_date": "2040-07-05",
            }
            assert call(server, "/api/v1/events", token, camp).status == 201
            assert call(server, "/api/events", token, event("theirs")).status == 201
            call(server, "/api/auth/forgot-password", body={"email": NEW_ADDRESS})

            held = orjson.loads(site.manage("export_person", NEW_ADDRESS.upper()))
            assert held["tenants_user"][0]["phone"] == PHONE
            assert "argon2" not in str(held)
            tables = {"haccp_staff", "haccp_temperature_readings", "haccp_security_events"}
            assert held.keys() >= tables | {"structures_member", "tenants_session"}
            assert "catalog_event" in {entry["table"] for entry in held["tenants_auditentry"]}

            site.manage("erase_person", NEW_ADDRESS, "--yes")
            assert call(server, "/api/me", token).status == 401
            assert call(server, "/api/auth/login", body=person).status == 401
        site.manage("backup", str(backup := site.folder / "backup.gz"))
        assert rows_with(backup, NEW_ADDRESS, MANAGER["email"], PHONE) == set()
        kept = rows_with(backup, "Zebedea", "Quaglia")
        assert "haccp_temperature_readings" in kept
        assert all(table.startswith("haccp_") for table in kept), kept


def test_erasing_asks_first_and_names_the_texts_that_people_typed(world, operator):
    user = world.a.north_user
    contact = operator.create("/api/contacts", type="email", value=user.email)["id"]
    with pytest.raises(CommandError, match="No account"):
        call_command("erase_person", "nobody@example.org")
    with patch("builtins.input", return_value=""), pytest.raises(CommandError, match="Nothing was"):
        call_command("erase_person", user.email)
    assert operator.get("/api/me").status_code == 200
    call_command("erase_person", user.email, "--yes", stdout=(output := StringIO()))
    assert f"catalog_contact: {contact}" in output.getvalue()


def test_prune_keeps_the_trail_unless_told_and_a_kitchens_always(world, operator):
    def entries():
        with all_tenants():
            return set(AuditEntry.objects.values_list("table", flat=True))

    with patch("django.utils.timezone.now", return_value=timezone.now() - timedelta(400)):
        make_event(operator)
        new_company(world.a.tenant, "Cucina")
    operator.create("/api/contacts", type="phone", value="1")
    call_command("prune", stdout=StringIO())
    assert "catalog_event" in entries()
    call_command("prune", "--audit-days", "365", stdout=StringIO())
    assert "catalog_event" not in entries()
    assert {"catalog_contact", "haccp_companies"} <= entries()
