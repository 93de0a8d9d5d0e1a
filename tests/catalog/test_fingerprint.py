"""An upgrade renders the documents again when it could have changed them, and only then."""

import shutil

import pytest
from django.core.management import call_command

from catalog.documents import sources
from catalog.documents.rebuild import fingerprint
from catalog.models import Event
from catalog.resources import BY_MODEL
from catalog.shapes import Shape
from tests.catalog.samples import event
from tests.world import partner

PRIVATE = ("    capacity = ", '    internal_fields = frozenset({"capacity"})\n    capacity = ')


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Change a copy of the code, which the fingerprint then reads."""
    for package in ("unpli", "tenants", "catalog"):
        ignored = shutil.ignore_patterns("__pycache__", "static", "locale")
        shutil.copytree(sources._ROOT / package, tmp_path / package, ignore=ignored)
    monkeypatch.setattr(sources, "_ROOT", tmp_path)

    def forget():
        sources._read.cache_clear()
        sources.code_digest.cache_clear()

    def edit(path, old, new):
        text = (tmp_path / path).read_text()
        assert old in text
        (tmp_path / path).write_text(text.replace(old, new, 1))
        forget()

    yield edit
    forget()


@pytest.mark.parametrize(
    ("path", "old", "new", "matters"),
    [
        ("catalog/models/events.py", *PRIVATE, True),
        ("catalog/resources.py", '{"schedule": {}}', "{}", True),
        ("catalog/documents/facets.py", '"brands", ', "", True),
        ("catalog/dates/timetable.py", "\nclass ", "\nLIMIT = 1\nclass ", True),
        ("unpli/core/text.py", "\ndef ", "\nLIMIT = 1\ndef ", True),
        ("catalog/documents/render.py", "\nclass ", "\n# A comment.\n\n\nclass ", False),
        ("catalog/models/events.py", '"""', '"""Reworded. ', False),
        ("catalog/views/published.py", "\nclass ", "\nLIMIT = 1\nclass ", False),
    ],
)
def test_the_fingerprint_follows_what_documents_hold(edit, path, old, new, matters):
    before = fingerprint()
    edit(path, old, new)
    assert (fingerprint() != before) == matters


def test_a_field_hidden_at_run_time_changes_it(monkeypatch):
    before = fingerprint()
    monkeypatch.setattr(Event, "internal_fields", frozenset({"capacity"}))
    assert fingerprint() != before


def test_a_field_made_private_leaves_the_documents_at_migrate(world, operator, monkeypatch):
    path = f"/api/public/events/{event(operator, capacity=80)['id']}"
    token = partner(world.a.tenant)
    call_command("migrate", verbosity=0)
    assert token.read(path)["capacity"] == 80

    events = BY_MODEL[Event]
    monkeypatch.setattr(Event, "internal_fields", frozenset({"capacity"}))
    monkeypatch.setitem(vars(events), "shape", Shape.of_root(Event, events.embeds))  # A restart.
    assert token.read(path)["capacity"] == 80
    call_command("migrate", verbosity=0)
    assert "capacity" not in token.read(path)


def test_an_upgrade_that_only_adds_a_key_is_a_change_that_keeps_updated_at(
    world, operator, monkeypatch
):
    events, token = BY_MODEL[Event], partner(world.a.tenant)
    with monkeypatch.context() as release:
        release.setattr(Event, "internal_fields", frozenset({"capacity"}))
        release.setitem(vars(events), "shape", Shape.of_root(Event, events.embeds))
        made = event(operator)
        call_command("migrate", verbosity=0)
    cursor = token.read("/api/public/changes")["cursor"]
    call_command("migrate", verbosity=0)
    assert token.read(f"/api/public/events/{made['id']}") == made | {"capacity": None}
    assert len(token.read("/api/public/changes", cursor=cursor)["data"]) == 1
