"""A manager has its own Pro Loco's operators, and cannot reach, make or become anything else."""

from types import SimpleNamespace

import pytest

from tenants.backoffice import site
from tenants.models import Domain, Role, User
from tenants.scoping import scope
from tests.isolation.scene import stored_rows
from tests.office.pages import Office
from tests.world import PASSWORD, Api, manager_of

NEW = {"name": "Nuova", "email": "nuova@example.org"}


@pytest.fixture
def scene(world):
    manager, ours = manager_of(world.a.north), world.a
    with scope(ours.tenant):
        others = [
            User.objects.create_user(f"{name}@example.org", name=name, role=role, domain=domain)
            for name, role, domain in (
                ("near-admin", Role.ADMIN, ours.north),
                ("near-guest", Role.GUEST, ours.north),
                ("everywhere", Role.USER, None),
            )
        ]
    others += [ours.admin, ours.guest, ours.south_user, world.b.north_user, world.superadmin]
    api = Api(manager, x_domain_id=ours.south.pk, x_tenant_id=world.b.tenant.pk)
    return SimpleNamespace(manager=manager, others=others, api=api, office=Office(manager))


def accounts():
    return stored_rows({"tenants_user", "tenants_domain", "tenants_tenant"})


def test_it_reaches_nobody_else(world, scene, mailoutbox, django_capture_on_commit_callbacks):
    before, own = accounts(), {scene.manager.pk, world.a.north_user.pk}
    assert set(scene.api.ids("/api/users")) == own
    assert scene.api.ids("/api/users", role="admin") == []
    listed = scene.office.get("/admin/tenants/user/").context["cl"].result_list
    assert {user.pk for user in listed} == own
    link = {"app_label": "structures", "model_name": "member", "field_name": "user"}
    offered = scene.office.get("/admin/autocomplete/", link).json()["results"]
    assert {int(each["id"]) for each in offered} == own
    with django_capture_on_commit_callbacks(execute=True):
        for other in scene.others:
            path, page = f"/api/users/{other.pk}", f"/admin/tenants/user/{other.pk}"
            assert scene.api.get(path).status_code == 404
            assert scene.api.put(path, {"is_active": False}).status_code == 404
            assert scene.api.delete(path).status_code == 403
            for answer in (
                scene.office.get(f"{page}/history/"),
                scene.office.post(f"{page}/change/", {"name": "Presa"}),
            ):
                assert answer["Location"] == "/admin/"
            scene.office.act("tenants/user/", "invite_again", other.pk)
    assert (accounts(), mailoutbox) == (before, [])


@pytest.mark.parametrize(
    "beyond",
    [
        *({"role": role} for role in ("admin", "superadmin", "guest")),
        {"manages_domain": True},
        {"password": "a password of my own"},
    ],
    ids=str,
)
def test_it_makes_nothing_but_an_invited_operator(world, scene, beyond):
    before = accounts()
    for answer in (
        scene.api.post("/api/users", NEW | beyond),
        scene.api.put(f"/api/users/{world.a.north_user.pk}", beyond),
    ):
        assert (answer.status_code, list(answer.json()["errors"])) == (422, list(beyond))
    assert accounts() == before


def test_it_becomes_nobody_else(world, scene):
    before, me = accounts(), f"/api/users/{scene.manager.pk}"
    taken = scene.api.put(f"/api/users/{world.a.north_user.pk}", {"email": "mine@example.org"})
    assert taken.status_code == 422
    for change in ({"role": "admin"}, {"is_active": False}):
        assert scene.api.put(me, change).status_code == 422
    for domain_id in (None, world.a.south.pk):
        assert scene.api.change(me, domain_id=domain_id)["domain_id"] == world.a.north.pk
    domain = f"/api/admin/tenants/{world.a.tenant.pk}/domains/{world.a.north.pk}"
    for path in (domain, "/api/tenant"):
        assert scene.api.put(path, {"name": "Mia"}).status_code == 403
    assert scene.api.delete(f"/api/users/{world.a.north_user.pk}").status_code == 403
    assert scene.office.post("/admin/workspace/", {"workspace": "1"}).status_code == 403

    def timeless(rows):
        return {key: row | {"updated_at": None} for key, row in rows.items()}

    assert timeless(accounts()) == timeless(before)


def test_its_forms_take_no_field_that_they_do_not_show(world, scene):
    north, operator = world.a.north, world.a.north_user
    forged = {"role": "admin", "manages_domain": "on", "new_password": "a password of my own"}
    forged |= {"domain": world.a.south.pk, "whole_federation": "on"}
    scene.office.save("tenants/user/add/", NEW | forged)
    scene.office.save(f"tenants/user/{operator.pk}/change/", forged | {"email": "mia@example.org"})
    scene.office.save(
        f"tenants/domain/{north.pk}/change/", {"name": "X", "slug": "x", "phone": "1"}
    )
    with scope(world.a.tenant):
        made, kept = User.objects.get(email=NEW["email"]), User.objects.get(pk=operator.pk)
        profile = Domain.objects.values_list("name", "slug", "is_active", "phone").get(pk=north.pk)
    for user in (made, kept):
        assert (user.role, user.domain_id, user.manages_domain) == ("user", north.pk, False)
    assert not made.has_usable_password()
    assert (kept.email, kept.check_password(PASSWORD)) == (operator.email, True)
    assert profile == ("north a", "north", True, "1")


def test_it_opens_two_pages_more_than_an_operator(world, scene):
    def opened(office):
        answers = {p.model: office.get(p.url("changelist")) for p in site._registry.values()}
        return {model for model, answer in answers.items() if answer.status_code != 403}

    assert opened(scene.office) - opened(Office(world.a.north_user)) == {User, Domain}
    north, operator = world.a.north.pk, world.a.north_user.pk
    for path in (
        "domain/add",
        "domain/import",
        f"domain/{north}/delete",
        f"user/{operator}/delete",
    ):
        assert scene.office.post(f"/admin/tenants/{path}/", {"post": "yes"}).status_code == 403
    for other in (world.a.south, world.b.north):
        for page in ("change", "history"):
            answer = scene.office.get(f"/admin/tenants/domain/{other.pk}/{page}/")
            assert answer["Location"] == "/admin/"
