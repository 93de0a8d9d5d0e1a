import pytest
from django.db import transaction
from django.http import StreamingHttpResponse

from tenants import scoping
from tenants.middleware import ScopeMiddleware
from tenants.models import ApiToken, AuditEntry, Domain, Tenant, User
from tenants.scoping import Scope, ScopeError, all_tenants, scope
from tenants.writes import LinkError, write_batch


@pytest.mark.parametrize(
    "query",
    [
        lambda: list(User.objects.all()),
        lambda: User.objects.exists(),
        lambda: User.objects.count(),
        lambda: User.objects.update(name="x"),
        lambda: User.objects.all().delete(),
        lambda: Domain.objects.create(name="x", slug="x"),
        lambda: list(Tenant.objects.values("id")),
    ],
)
def test_with_no_scope_a_query_raises(world, query):
    with pytest.raises(ScopeError):
        query()


@pytest.mark.parametrize("owners", [(None,), (1, None), ("1",), (scoping.ALL_DOMAINS,)])
def test_a_missing_owner_never_means_everything(owners):
    with pytest.raises(ScopeError):
        scope(*owners)


def test_a_queryset_follows_the_scope_in_which_it_runs(world):
    users = User.objects.order_by("id")
    with scope(world.a.tenant):
        assert {user.tenant_id for user in users.all()} == {world.a.tenant.id}
    with scope(world.b.tenant, world.b.north):
        assert list(users.all()) == [world.b.north_user]
    with all_tenants():
        assert users.count() == 9


def test_a_new_row_is_stamped_from_the_scope(world):
    with scope(world.a.tenant, world.a.north):
        token = ApiToken.objects.create(name="x")
    assert (token.tenant, token.domain) == (world.a.tenant, world.a.north)


def test_a_row_cannot_be_written_into_another_scope(world):
    a, b = world.a, world.b
    writes = [
        lambda: Domain.objects.create(tenant=b.tenant, name="x", slug="x"),
        lambda: Domain.objects.bulk_create([Domain(tenant=b.tenant, name="x", slug="x")]),
        lambda: Domain(pk=b.north.pk, name="taken over", slug="x").save(),
        lambda: Domain(pk=b.north.pk, tenant=a.tenant).delete(),
        lambda: Domain.objects.update(tenant=b.tenant),
        lambda: User.objects.update(domain=a.south),
        lambda: Tenant.objects.create(name="x", slug="x"),
        b.admin.save,
        a.south_user.delete,
    ]
    with scope(a.tenant, a.north):
        for write in writes:
            with pytest.raises(ScopeError):
                write()


def test_a_row_cannot_link_to_another_tenant_even_from_a_script(world):
    with all_tenants():
        with pytest.raises(LinkError):
            ApiToken.objects.create(name="x", tenant=world.a.tenant, domain=world.b.north)
        assert not ApiToken.objects.exists()


def test_the_scope_ends_with_a_request_that_raises(rf):
    def view(request):
        scoping.activate(Scope(1))
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        ScopeMiddleware(view)(rf.get("/"))
    assert scoping.active() is None


def test_a_stream_holds_its_scope_only_while_it_makes_a_chunk(rf):
    def view(request):
        scoping.activate(Scope(7))
        return StreamingHttpResponse(str(scoping.current_scope().tenant) for _ in range(2))

    chunks = iter(ScopeMiddleware(view)(rf.get("/")))
    assert next(chunks) == b"7"
    assert scoping.active() is None


def entries(row):
    with all_tenants():
        trail = AuditEntry.objects.filter(table=row._meta.db_table, record_id=row.pk)
        return list(trail.order_by("id"))


def test_the_trail_says_who_changed_what_and_holds_no_secret(world, admin):
    admin.change(f"/api/users/{world.a.guest.id}", name="Nuovo", password="another password")
    entry = entries(world.a.guest)[-1]
    assert (entry.action, entry.user_email, entry.address) == (
        "UPDATE",
        world.a.admin.email,
        "127.0.0.1",
    )
    assert (entry.before["name"], entry.after["name"]) == ("guest", "Nuovo")
    assert "argon2" not in str(entry.before) + str(entry.after)


def test_bulk_writes_are_in_the_trail_too(world):
    with scope(world.a.tenant):
        [domain] = Domain.objects.bulk_create([Domain(name="x", slug="x")])
        Domain.objects.filter(slug="x").update(name="y")
        Domain.objects.filter(slug="x").delete()
    assert [entry.action for entry in entries(domain)] == ["INSERT", "UPDATE", "DELETE"]


def test_a_rolled_back_savepoint_and_an_idle_save_leave_no_entry(world):
    with scope(world.a.tenant), write_batch():
        world.a.north.save()
        with transaction.atomic():
            Domain.objects.update(name="undone")
            transaction.set_rollback(True)
    assert [entry.action for entry in entries(world.a.north)] == ["INSERT"]


def test_the_trail_cannot_be_altered(world):
    entry = entries(world.a.north)[0]
    with all_tenants():
        for write in (entry.save, entry.delete, AuditEntry.objects.all().delete):
            with pytest.raises(TypeError):
                write()
