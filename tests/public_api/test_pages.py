from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from catalog.models import Event
from tenants.models import ApiToken, Domain, Tenant, User
from tenants.scoping import all_tenants, scope
from tenants.writes import write_batch
from tests.catalog.samples import both
from tests.world import Api, partner


def add_events(tenant, count):
    now, tags = timezone.now(), {"it": ["storia"], "en": ["history"]}
    same = {"name": both("Festa"), "tags": tags, "created_at": now, "issue_datetime": now}
    with scope(tenant):
        return [row.pk for row in Event.objects.bulk_create(Event(**same) for _ in range(count))]


def test_pages_of_equal_records_never_overlap(world, admin):
    made = add_events(world.a.tenant, 250)
    for api, path in ((admin, "/api/events"), (partner(world.a.tenant), "/api/public/events")):
        for sort in ("-updated_at", "issue_datetime", "name"):
            pages = [api.ids(path, sort=sort, per_page=25, page=page) for page in range(1, 11)]
            assert sorted(pk for page in pages for pk in page) == made


def test_the_lists_outside_the_catalogue_cost_the_same_for_thirty_rows(world, admin):
    tenant, token, root = world.a.tenant, partner(world.a.tenant), Api(world.superadmin)
    lists = [(admin, f"/api/{name}?") for name in ("users", "api-tokens", "domains")]
    lists += [(root, "/api/admin/tenants?"), (root, f"/api/admin/tenants/{tenant.pk}/domains?")]
    lists += [(token, "/api/public/search/tags?tag=storia&"), (token, "/api/public/changes?")]

    def costs():
        for api, path in lists:
            with CaptureQueriesContext(connection) as queries:
                rows = len(api.read(f"{path}per_page=30&limit=30")["data"])
            yield path, rows, len(queries)

    add_events(tenant, 1)
    few = list(costs())
    add_events(tenant, 29)
    with all_tenants(), write_batch():
        for name in (f"n{number}" for number in range(29)):
            Tenant.objects.create(name=name, slug=name)
            owners = {"tenant": tenant, "name": name}
            owners["domain"] = Domain.objects.create(slug=name, **owners)
            User.objects.create(email=f"{name}@example.org", **owners)
            ApiToken.objects.create(digest=name, **owners)
    assert list(costs()) == [(path, 30, queries) for path, _, queries in few]
