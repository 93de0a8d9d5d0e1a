"""Every page of every model on the site, as every role."""

import pytest
from django.apps import apps

from catalog.models import BinEntry
from structures.models import Camp
from tenants.backoffice import site
from tenants.models import AuditEntry, Role, ScopedModel, Tenant, User
from tenants.scoping import all_tenants, scope
from tests.catalog.samples import both, whole_catalogue
from tests.haccp.scene import fill as fill_kitchens
from tests.office.pages import Office
from tests.structures.scene import fill as fill_camps
from tests.world import Api, partner

PAGES = list(site._registry.values())
NEVER_DELETED = {"Tenant", "StaffMember"}


def fill(side):
    """A row of every model. Each domain's content has the domain's name in its own."""
    fill_camps(side)
    fill_kitchens(side)
    for domain, user in ((side.north, side.north_user), (side.south, side.south_user)):
        api = Api(user)
        made = whole_catalogue(api)
        for name in ("events", "venues", "routes", "itineraries", "stores"):
            terms = [f"Term of {domain}"]
            path = f"/api/{name}/{getattr(made, name)}"
            api.change(path, name=both(f"Pride of {domain}"), tags=terms, categories=terms)
        for name in ("tags", "categories"):
            api.create(f"/api/{name}", name=f"Word of {domain}")
        partner(side.tenant, domain)
        api.delete(f"/api/tags/{api.create('/api/tags', name=f'Slip of {domain}')['id']}")


def first_row(model, tenant, domain=None):
    with scope(tenant, *filter(None, [domain])):
        return model.objects.order_by("pk").first()


def assert_confined(office, world, user, page, listed):
    model = page.model
    with scope(world.a.tenant, *filter(None, [user.domain])):
        in_scope = set(model.objects.values_list("pk", flat=True))
    in_scope |= {user.pk} if model is User else set()
    assert {row.pk for row in listed.context["cl"].result_list} <= in_scope, model
    others = [first_row(model, world.b.tenant)]
    if user.domain and "domain" in model.owner_columns:
        others.append(first_row(model, world.a.tenant, world.a.south))
    for row in others:
        for kind in ("change", "history", "delete"):
            foreign, absent = (office.get(page.url(kind, pk)) for pk in (row.pk, 10**9))
            assert foreign.status_code == absent.status_code != 200, (model, kind)
            assert foreign.get("Location") == absent.get("Location"), (model, kind)


def test_every_model_of_users_data_has_a_page():
    models = {m for m in apps.get_models() if issubclass(m, ScopedModel) and m.tracked}
    assert models | {AuditEntry} <= site._registry.keys()


@pytest.mark.parametrize("role", ["superadmin", "admin", "north_user"])
def test_every_page_opens_and_shows_nothing_of_others(world, role):
    fill(world.a)
    fill(world.b)
    user = world.superadmin if role == "superadmin" else getattr(world.a, role)
    office = Office(user)
    foreign = ["Federation b", "north b", "south b", "@b.example.org"]
    foreign += ["south a"] if user.domain else []

    def status(url, page=None, **params):
        response = office.get(url, params)
        if not (user.is_superuser and page and page.model is Tenant):
            assert not [word for word in foreign if word in response.text], url
        return response

    assert status("/admin/").status_code == 200
    for page in PAGES:
        model, may_open = page.model, user.is_at_least(page.min_role)
        own = first_row(model, world.a.tenant, user.domain)
        assert own, f"No {model.__name__} was made for this test."
        listed = status(page.url("changelist"), page)
        assert listed.status_code == (200 if may_open else 403), model
        for kind in ("change", "history"):
            assert status(page.url(kind, own.pk), page).status_code == listed.status_code, model
        may_write = may_open and not page.read_only
        may_add = may_write and model is not Camp and (model is not Tenant or user.is_superuser)
        may_delete = may_write and model.__name__ not in NEVER_DELETED
        may_delete |= model is BinEntry
        for url, may in ((page.url("add"), may_add), (page.url("delete", own.pk), may_delete)):
            assert status(url, page).status_code == (200 if may else 403), url
        if not may_open or (user.is_superuser and model is Tenant):
            continue

        assert_confined(office, world, user, page, listed)
        for name in page.get_autocomplete_fields(None):
            link = {"app_label": page.opts.app_label, "model_name": page.opts.model_name}
            target = site.get_model_admin(page.opts.get_field(name).related_model)
            found = status("/admin/autocomplete/", field_name=name, **link)
            assert found.status_code == (200 if user.is_at_least(target.min_role) else 403), link


def test_a_guest_and_a_stranger_open_nothing(world, client):
    assert not world.a.guest.is_at_least(Role.USER)
    for visitor in (Office(world.a.guest), client):
        for page in PAGES:
            urls = [page.url("changelist"), page.url("add")]
            urls += [page.url(kind, 1) for kind in ("change", "delete", "history")]
            for url in urls:
                assert visitor.get(url)["Location"].startswith("/admin/login/")


def test_saving_any_form_untouched_changes_nothing(world):
    fill(world.a)
    office = Office(world.superadmin)
    for page in PAGES:
        if not page.read_only:
            path = page.url("change", first_row(page.model, world.a.tenant).pk)
            with all_tenants():
                entries = AuditEntry.objects.count()
            office.save(path.removeprefix("/admin/"))
            with all_tenants():
                new = AuditEntry.objects.order_by("pk")[entries:]
                assert not [
                    (e.table, k, e.before[k], v)
                    for e in new
                    for k, v in e.after.items()
                    if e.before[k] != v
                ]


def test_odd_requests_are_no_server_error(world):
    office = Office(world.superadmin)
    for page in PAGES:
        assert office.get(page.url("changelist"), {"q": "città %_\"' 9"}).status_code == 200
        assert office.get(page.url("changelist"), {"q": "\0"}).status_code == 404
        for pk in ("x", 10**30):
            assert office.get(page.url("change", pk)).status_code == 302
        posted = office.post(page.url("add"), {"name": "\0"})
        if page.read_only or page.model is Camp:
            assert posted.status_code == 403, page
        else:
            assert posted.status_code == 200, page
            assert posted.context["errors"], page
