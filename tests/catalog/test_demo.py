import re
from datetime import date, timedelta
from io import StringIO

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import transaction
from django.utils import timezone

from catalog.demo.loader import with_dates
from catalog.models import Category, Content, Event, Tag, Venue
from catalog.resources import RESOURCES
from tenants.credentials.passwords import find_user
from tenants.models import ApiToken, AuditEntry, Domain, ScopedModel
from tenants.scoping import all_tenants, scope
from tests.catalog.samples import whole_catalogue
from tests.world import Api

pytestmark = pytest.mark.django_db


def run(*command):
    call_command(*command, stdout=(output := StringIO()))
    return output.getvalue()


def stored_rows():
    models = [model for model in apps.get_models() if issubclass(model, ScopedModel)]
    return {model: list(model._base_manager.order_by("pk").values()) for model in models}


def without_identity(value):
    """A record less what differs between two loads: its ids, keys, times and file addresses."""
    if isinstance(value, list):
        return [without_identity(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: len(item) if key.endswith("_ids") else without_identity(item)
        for key, item in value.items()
        if key == "alt_id" or not re.search(r"(^|_)(id|at|url|menu)$", key)
    }


def feeds():
    tenant_id = find_user("admin@besana.unpli.test").tenant_id
    query = {"tenant_id": tenant_id, "format": "json"}
    return {each.name: Api().read(f"/api/e015/{each.name}", **query)["data"] for each in RESOURCES}


def test_each_domain_has_every_resource_and_its_printed_token_reads_it():
    tokens = dict(re.findall(r"Public token \((.+)\): (\w+)", run("seed")))
    with all_tenants():
        domains = list(Domain.objects.all())
    assert [domain.slug for domain in domains] == ["carate-brianza", "besana"]
    for domain in domains:
        with scope(domain.tenant_id, domain):
            for model in (Tag, Category, *(resource.model for resource in RESOURCES)):
                assert model.objects.exists(), model
                for record in model.objects.all() if issubclass(model, Content) else ():
                    assert record.description["it"] != record.description["en"]
        partner = Api(token=tokens[domain.slug])
        found = partner.read("/api/public/search/tags", tag="storia")["data"]
        assert {record["type"] for record in found} >= {"venues", "events", "itineraries"}
        assert {record["domain_id"] for record in found} == {domain.pk}
        for media in partner.read("/api/public/media-resources")["data"]:
            assert Api().get(media["url"])["Content-Type"] == "image/jpeg"


def test_a_second_run_changes_nothing_not_even_what_was_edited():
    run("seed")
    with all_tenants():
        Event.objects.first().delete()
        Venue.objects.update(capacity=7)
    before = stored_rows()
    assert "Public token" not in run("seed") + run("loaddata", "demo")
    assert stored_rows() == before


def test_loaddata_gives_what_seed_gives_from_any_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    loads, digests = [], []
    for command in (["seed"], ["loaddata", "demo"]):
        with transaction.atomic():
            run(*command)
            rows = stored_rows()
            loads.append((without_identity(feeds()), {m: len(found) for m, found in rows.items()}))
            digests += [token["digest"] for token in rows[ApiToken]]
            transaction.set_rollback(True)
    assert loads[0] == loads[1]
    assert all(loads[0][0].values())
    assert len(set(digests)) == 6


def test_loaddata_leaves_other_rows_alone(admin):
    whole_catalogue(admin)
    before = stored_rows()
    run("loaddata", "demo")
    after = stored_rows()
    assert len(after[Event]) > len(before[Event])
    assert not [row for model, rows in before.items() for row in rows if row not in after[model]]


def test_events_are_near_the_day_of_loading(monkeypatch):
    later = timezone.now() + timedelta(days=9 * 365)
    monkeypatch.setattr(timezone, "now", lambda: later)
    run("loaddata", "demo")
    editor, today = Api(find_user("admin@besana.unpli.test")), timezone.localdate()
    soon = editor.ids("/api/events", occurs_from=today, occurs_to=today + timedelta(days=40))
    assert soon == editor.ids("/api/events") != []


def test_dates_count_from_today_and_from_the_coming_saturday():
    text = "{today-1} {saturday} {saturday+1}"
    assert with_dates(text, date(2027, 1, 1)) == "2026-12-31 2027-01-02 2027-01-03"
    assert with_dates(text, date(2027, 1, 2)) == "2027-01-01 2027-01-02 2027-01-03"


def test_loaddata_refuses_the_demo_in_production_or_in_part(settings):
    with pytest.raises(CommandError, match="loads whole"):
        run("loaddata", "demo", "--exclude", "tenants")
    settings.PRODUCTION = True
    with pytest.raises(CommandError, match="known password"):
        run("loaddata", str(settings.DEMO_FIXTURES))
    assert not AuditEntry._base_manager.exists()
