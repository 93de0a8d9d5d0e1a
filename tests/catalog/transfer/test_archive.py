"""A whole catalogue, moved with export_content and import_content."""

from io import StringIO
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command

from catalog.models import Event
from catalog.transfer.archive.format import MODELS
from tenants.models import Domain, Tenant
from tenants.scoping import all_tenants, scope
from tenants.writes.rows import outgoing
from tests.catalog.samples import both, encoded, event, picture, whole_catalogue
from tests.catalog.transfer.files import content_of, only, records
from tests.e015.feeds import read_feed
from tests.world import Api

LISTED = [
    name for name in MODELS if name not in ("event-occurrences", "recurrences", "itinerary-steps")
]


@pytest.fixture
def archive(tmp_path):
    return tmp_path / "content.zip"


def run(*arguments):
    call_command(*arguments, stdout=StringIO())


def rewrite(path, name, change):
    with ZipFile(path) as source:
        members = {each: source.read(each) for each in source.namelist()}
    with ZipFile(path, "w") as target:
        for each, content in members.items():
            target.writestr(each, change(content) if each.startswith(name) else content)


def link_counts(record):
    return {key: len(value) for key, value in record.items() if key.endswith("_ids")}


def test_a_model_links_only_to_those_before_it():
    order = list(MODELS.values())
    for index, model in enumerate(order):
        assert not {field.related_model for field in outgoing(model)} & set(order[index + 1 :])


def test_a_tenant_arrives_whole(admin, operator, world, archive):
    whole_catalogue(operator)
    operator.create("/api/tags", name="Storia")
    event(admin, "Bozza", status="draft")
    run("export_content", archive, "--tenant=a")
    run("import_content", archive, "--tenant=b")
    elsewhere = Api(world.b.admin)
    for name in LISTED:
        copies, originals = records(elsewhere, name), records(admin, name)
        assert content_of(copies) == content_of(originals), name
        assert list(map(link_counts, copies)) == list(map(link_counts, originals))
    assert [each["domain_id"] for each in records(elsewhere, "events")] == [world.b.north.pk, None]
    assert len(read_feed("events", world.b.tenant).findall("Event")) == 1
    with pytest.raises(CommandError, match="--append"):
        run("import_content", archive, "--tenant=b")
    run("import_content", archive, "--tenant=b", "--append")
    assert (len(records(elsewhere, "events")), len(records(elsewhere, "tags"))) == (4, 1)


def test_a_domain_brings_its_files_and_what_it_uses_of_the_tenant(admin, operator, world, archive):
    content = picture(size=(9, 9))
    operator.create("/api/media-resources", binary_content=encoded(content))
    sibling = event(admin, "Altrui", domain_id=world.a.south.pk)
    shared = admin.create("/api/venues", name=both("Sede"), event_ids=[sibling["id"]])
    admin.create("/api/venues", name=both("Inutile"))
    event(admin, domain_id=world.a.north.pk, venue_ids=[shared["id"]])
    contact = operator.create("/api/contacts", type="name", value="Riservato")
    draft = event(operator, status="draft", contact_ids=[contact["id"]])
    operator.delete(f"/api/events/{draft['id']}")
    run("export_content", archive, "--tenant=a", "--domain=north")
    run("import_content", archive, "--tenant=b", "--domain=south")
    elsewhere = Api(world.b.south_user)
    assert only(elsewhere, "events")["venue_ids"] == [only(elsewhere, "venues")["id"]]
    assert Api().get(only(elsewhere, "media-resources")["file_url"]).getvalue() == content
    assert records(elsewhere, "contacts") == []


def test_a_new_installation_gets_the_tenant_and_its_domains(operator, archive):
    event(operator)
    run("export_content", archive, "--tenant=a")
    rewrite(archive, "manifest", lambda text: text.replace(b'"slug": "a"', b'"slug": "new"'))
    run("import_content", archive)
    with all_tenants(), scope(Tenant.objects.get(slug="new")):
        assert (Domain.objects.count(), Event.objects.get().domain.slug) == (2, "north")


@pytest.mark.parametrize(
    ("name", "change", "problem"),
    [
        ("stores", lambda text: text[:-9], "stores.jsonl, line 1"),
        ("stores", lambda text: text.replace(b"postponed", b"lost"), "stores.jsonl, line 1"),
        ("venues", lambda text: b"", "not in the archive"),
        ("files/", lambda content: content + b"x", "not the one"),
        ("manifest", lambda text: b"[]", "not an archive"),
    ],
)
def test_a_damaged_archive_loads_nothing(operator, world, archive, name, change, problem):
    whole_catalogue(operator)
    operator.create("/api/media-resources", binary_content=encoded(picture(size=(9, 9))))
    run("export_content", archive, "--tenant=a")
    rewrite(archive, name, change)
    with pytest.raises(CommandError, match=problem):
        run("import_content", archive, "--tenant=b")
    assert records(Api(world.b.admin), "addresses") == []
