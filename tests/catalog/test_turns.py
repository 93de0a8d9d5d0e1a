"""Writers take turns by domain, and revisions still follow the order of commits."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from io import BytesIO
from threading import Event as Flag

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.models import Event
from catalog.transfer import import_file
from tenants.scoping import scope
from tenants.writes import in_turn
from tests.catalog.samples import both, event
from tests.mirror import Mirror
from tests.world import Api, partner
from unpli.core.tables.importing import ImportOptions

SHEET = b"nome;data;luogo\nSagra;01/06/2040;Piazza\nFiera;02/06/2040;Piazza\n"


@contextmanager
def unfinished(tenant, domain, work, **options):
    """Another thread has done `work` in its turn, and commits when the block ends."""
    done, go_on = Flag(), Flag()

    def wait():
        work()
        done.set()
        go_on.wait(30)

    def run():
        try:
            with scope(tenant, domain):
                in_turn(tenant.pk, domain.pk, wait, **options)
        finally:
            done.set()
            connection.close()

    with ThreadPoolExecutor(1) as thread:
        other = thread.submit(run)
        done.wait(30)
        try:
            yield
        finally:
            go_on.set()
        other.result()


def add_event():
    Event.objects.create(name=both("Tardi"))


def test_only_a_write_at_tenant_level_or_a_move_holds_the_tenant(world, admin, operator, turns):
    north, south = world.a.north.pk, world.a.south.pk
    made = event(operator)["id"]
    event(admin, domain_id=south)
    admin.change(f"/api/events/{made}", capacity=5)
    assert turns == [north, south, north]
    turns.clear()
    event(admin)
    admin.change(f"/api/events/{made}", domain_id=south)
    assert turns == [None, None]


def test_a_write_that_reaches_a_shared_row_is_done_again_whole(world, admin, operator, turns):
    venue = operator.create("/api/venues", name=both("Villa"))["id"]
    shared = event(admin, venue_ids=[venue])["id"]
    turns.clear()
    assert operator.delete(f"/api/venues/{venue}").status_code == 204
    assert turns == [None]
    assert partner(world.a.tenant).read(f"/api/public/events/{shared}")["venues"] == []


def test_creating_an_event_takes_few_statements(operator):
    venue = operator.create("/api/venues", name=both("Villa"))["id"]
    dates = [{"start_datetime": f"2040-06-0{day}T19:00"} for day in (1, 2)]
    with CaptureQueriesContext(connection) as statements:
        made = event(operator, venue_ids=[venue], schedule={"event_occurrences": dates})
    assert len(statements) <= 35
    assert made == operator.read(f"/api/events/{made['id']}")


def test_a_dry_run_writes_nothing_and_reports_what_the_import_does(world):
    with scope(world.a.tenant, world.a.north):
        with CaptureQueriesContext(connection) as statements:
            dry = import_file("events", BytesIO(SHEET), ImportOptions(dry_run=True))
        real = import_file("events", BytesIO(SHEET), ImportOptions())
    assert all(each["sql"].startswith(("SELECT", "DECLARE")) for each in statements)
    assert not any("advisory" in each["sql"] for each in statements)
    assert (dry.created, dry.as_dict()) == (2, real.as_dict())


def test_an_import_matches_again_if_its_domain_was_written_meanwhile(world, monkeypatch):
    def after_another(*arguments, **options):
        monkeypatch.undo()
        import_file("events", BytesIO(SHEET), ImportOptions())
        return in_turn(*arguments, **options)

    monkeypatch.setattr("catalog.transfer.importer.in_turn", after_another)
    with scope(world.a.tenant, world.a.north):
        report = import_file("events", BytesIO(SHEET), ImportOptions())
        assert (report.created, report.unchanged, Event.objects.count()) == (0, 2, 2)


@pytest.mark.postgresql
@pytest.mark.django_db(transaction=True)
class TestOnPostgreSQL:
    @pytest.mark.parametrize("is_long", [False, True])
    def test_a_change_that_commits_later_is_listed_later(self, world, is_long):
        mirror, south = Mirror(partner(world.a.tenant)), Api(world.a.south_user)
        with unfinished(world.a.tenant, world.a.north, add_event, is_long=is_long):
            event(south)
            with scope(world.a.tenant, world.a.south):
                import_file("events", BytesIO(SHEET), ImportOptions())
            mirror.follow()
            assert len(mirror.records) == 4
        mirror.follow()
        assert len(mirror.records) == 5
        assert mirror.records == mirror.listed()

    def test_a_deletion_that_commits_later_is_listed_later(self, world, operator):
        mirror, made = Mirror(partner(world.a.tenant)), event(operator)["id"]
        with unfinished(world.a.tenant, world.a.north, Event.objects.filter(pk=made).delete):
            event(Api(world.a.south_user))
            mirror.follow()
        mirror.follow()
        assert ("events", made) not in mirror.records

    def test_two_domains_that_link_to_one_shared_venue_both_show_in_it(self, world, admin):
        venue = admin.create("/api/venues", name=both("Villa"))["id"]

        def link():
            Event.objects.create(name=both("Prima")).venues.add(venue)

        def second():
            try:
                return event(admin, venue_ids=[venue], domain_id=world.a.south.pk)
            finally:
                connection.close()

        with ThreadPoolExecutor(1) as thread:
            with unfinished(world.a.tenant, world.a.north, link):
                waiting = thread.submit(second)
                with pytest.raises(TimeoutError):
                    waiting.result(1)
            waiting.result()
        assert len(partner(world.a.tenant).read(f"/api/public/venues/{venue}")["event_ids"]) == 2

    def test_who_waits_for_the_whole_tenant_lets_other_domains_pass(self, world, admin):
        def shared():
            try:
                return event(admin)
            finally:
                connection.close()

        with ThreadPoolExecutor(1) as thread:
            with unfinished(world.a.tenant, world.a.north, add_event):
                waiting = thread.submit(shared)
                with pytest.raises(TimeoutError):
                    waiting.result(0.5)
                assert event(Api(world.a.south_user))["domain_id"] == world.a.south.pk
                assert not waiting.done()
            assert waiting.result()["domain_id"] is None
