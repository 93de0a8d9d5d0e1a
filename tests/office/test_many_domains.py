"""A federation has 6,000 domains, so no page prints or loads them all."""

import pytest
from django.db.models.signals import post_init

from tenants.models import Domain, User
from tenants.scoping import scope
from tests.catalog.samples import event
from tests.office.pages import Office
from tests.world import Api


def test_no_page_prints_or_loads_every_domain(world, operator):
    with scope(world.a.tenant):
        Domain.objects.bulk_create(
            Domain(name=f"Pro Loco {n}", slug=f"pro-loco-{n}") for n in range(6000)
        )
    office, pk, loaded = Office(world.a.admin), event(operator)["id"], []

    def count(instance, **kwargs):
        loaded.append(instance)

    pages = ["catalog/event/", "catalog/event/add/", f"catalog/event/{pk}/change/", "workspace/"]
    pages += ["catalog/event/import/", "catalog/restaurant/add/", "catalog/tag/add/", "domains/"]
    pages += [f"tenants/{name}/{add}" for name in ("user", "apitoken") for add in ("", "add/")]
    post_init.connect(count, Domain)
    try:
        for path in ("/", "/admin/", "/admin/tenants/domain/", *(f"/admin/{p}" for p in pages)):
            loaded.clear()
            response = office.get(path)
            assert response.status_code == 200, path
            assert len(response.content) < 250_000, path
            assert len(loaded) < 60, path
    finally:
        post_init.disconnect(count, Domain)
    assert "Pro Loco 5999" in office.get("/", {"q": "LOCO 5999"}).text
    assert "Pro Loco 5999" in office.text("workspace/", q="5999")
    second = office.get("/admin/domains/", {"term": "loco", "page": 2}).json()
    assert (len(second["results"]), second["pagination"]["more"]) == (20, True)


def test_the_search_is_for_those_who_work_in_every_domain(world):
    with scope(world.a.tenant):
        everywhere = User.objects.create_user("all@a.example.org", name="All")
    for user in (world.a.admin, everywhere):
        found = Office(user).get("/admin/domains/", {"term": "nor", "page": "x"}).json()
        assert [each["text"] for each in found["results"]] == ["north a"]
    assert Office(world.a.north_user).get("/admin/domains/").status_code == 403


def test_a_list_is_filtered_by_domain(world, operator):
    event(operator, "Del nord")
    event(Api(world.a.south_user), "Del sud")
    office = Office(world.a.admin)
    listed = office.text("catalog/event/", domain__id__exact=world.a.south.pk)
    assert ("Del sud" in listed, "Del nord" in listed) == (True, False)
    assert "Del nord" in office.text("catalog/event/", domain__id__exact="")
    assert office.get("/admin/catalog/event/?domain__id__exact=x").status_code == 302


@pytest.mark.parametrize("typed", ["x", "9" * 30])
def test_a_domain_that_is_no_id_is_an_error_of_the_form(world, typed):
    changes = {"name_it": "Festa", "domain": typed}
    assert "valid choice" in Office(world.a.admin).refused("catalog/event/add/", changes)
