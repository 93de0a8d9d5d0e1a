"""Subclasses of the first release's views, serializers and back-office pages."""

from contextlib import suppress

import pytest
from django.db import IntegrityError
from django.http import HttpResponseForbidden

from tenants.admin.domains import DomainAdmin
from tenants.admin.tenancy import SluggedForm
from tenants.admin.tokens import ApiTokenAdmin
from tenants.admin.users import UserAdmin
from tenants.backoffice.site import site
from tenants.models import ApiScope, ApiToken, Domain, Role, User
from tenants.scoping import all_tenants, scope
from tenants.serializers.access import UserSerializer
from tenants.views.access import ApiTokenViewSet, UserViewSet
from tests.office.pages import Office
from tests.world import PASSWORD, Api, manager_of
from unpli.core.api.etags import matches
from unpli.core.api.filters import FieldFilterBackend

ANNA = {"name": "Anna", "email": "anna@example.org", "password": PASSWORD}


def stored(row):
    with all_tenants():
        return type(row).objects.get(pk=row.pk)


@pytest.fixture
def manager(world):
    return manager_of(world.a.north)


@pytest.fixture
def serve(mount):
    """The address of a viewset's list or, given a row, of that row."""

    def address(viewset, row=None):
        if row is None:
            mount("api/mine", viewset.as_view({"get": "list", "post": "create"}, detail=False))
            return "/api/mine"
        mount("api/mine/<pk>", viewset.as_view({"put": "update", "delete": "destroy"}, detail=True))
        return f"/api/mine/{row.pk}"

    return address


@pytest.fixture
def page_with(monkeypatch):
    """Put a subclass with these members in the place of a model's page."""

    def replace(model, base, **members):
        monkeypatch.setattr(site._registry[model], "__class__", type("Own", (base,), members))

    return replace


# The back office


def test_a_page_narrows_its_choice_of_domain(world, page_with):
    def only_north(self, db_field, request, **kwargs):
        kwargs |= {"queryset": Domain.objects.filter(slug="north"), "required": True}
        return ApiTokenAdmin.formfield_for_foreignkey(self, db_field, request, **kwargs)

    page_with(ApiToken, ApiTokenAdmin, formfield_for_foreignkey=only_north)
    for domain in (world.a.south.pk, "", world.a.north.pk):
        Office(world.a.admin).submit("tenants/apitoken/add/", {"name": "Sito", "domain": domain})
    with all_tenants():
        assert [each.domain for each in ApiToken.objects.all()] == [world.a.north]


@pytest.mark.parametrize(
    "members",
    [
        {"readonly_fields": ["is_active"]},
        {"fields": ["name", "email", "role", "domain"]},
        {"get_fields": lambda self, request, obj=None: ["name", "email", "role", "domain"]},
        {"fieldsets": [(None, {"fields": ["name", "email", "role", "domain"]})]},
    ],
)
def test_a_users_page_keeps_a_field_from_change(world, manager, page_with, members):
    page_with(User, UserAdmin, **members)
    with all_tenants():
        user = User.objects.create_user(**ANNA, tenant=world.a.tenant, domain=world.a.north)
        User.objects.filter(pk=user.pk).update(role=Role.USER)
    path = f"tenants/user/{user.pk}/change/"
    for by in (world.a.admin, manager):
        Office(by).save(path, {"name": by.name, "is_active": []})
        assert (stored(user).name, stored(user).is_active) == (by.name, True)


@pytest.mark.parametrize(
    "members",
    [
        {"readonly_fields": ["is_active"]},
        {"fields": ["name", "slug"]},
        {"form": SluggedForm, "readonly_fields": ["is_active"]},
    ],
)
def test_a_domains_page_keeps_a_field_from_change(world, page_with, members):
    page_with(Domain, DomainAdmin, **members)
    south = world.a.south
    Office(world.a.admin).save(
        f"tenants/domain/{south.pk}/change/", {"name": "Sud", "is_active": []}
    )
    assert (stored(south).name, stored(south).is_active) == ("Sud", True)


def test_a_layout_of_its_own_gives_a_manager_no_more(world, manager, page_with):
    page_with(Domain, DomainAdmin, fields=["name", ("slug", "is_active"), "phone"])
    changes = {"slug": "mia", "is_active": [], "phone": "0362 1234"}
    Office(manager).save(f"tenants/domain/{world.a.north.pk}/change/", changes)
    north = stored(world.a.north)
    assert (north.slug, north.is_active, north.phone) == ("north", True, "0362 1234")


def test_what_is_for_superadmins_is_shut_to_a_manager(world, manager, page_with, serve):
    page_with(User, UserAdmin, min_role=Role.SUPERADMIN)
    page_with(Domain, DomainAdmin, min_role=Role.SUPERADMIN)
    for path in ("user/", "user/add/", f"domain/{world.a.north.pk}/change/"):
        assert Office(manager).get(f"/admin/tenants/{path}").status_code == 403
    own = type("Own", (UserViewSet,), {"min_role": Role.SUPERADMIN})
    assert Api(manager).get(serve(own)).status_code == 403


# The API


class FewerFields(UserSerializer):
    class Meta(UserSerializer.Meta):
        fields = ["id", "name", "email", "password"]


class OwnCheck(UserSerializer):
    def validate(self, attrs):
        return attrs


class OwnCreate(UserSerializer):
    def create(self, validated_data):
        return User.objects.create_user(**validated_data)


@pytest.mark.parametrize("serializer", [FewerFields, OwnCheck, OwnCreate])
def test_a_users_serializer_of_its_own(admin, manager, serve, serializer):
    url = serve(type("Own", (UserViewSet,), {"serializer_class": serializer}))
    assert Api(manager).post(url, ANNA).status_code == 422  # They may choose no password.
    assert admin.post(url, ANNA).status_code == 201
    with all_tenants():
        assert User.objects.get(name="Anna").check_password(PASSWORD)


def test_a_user_is_validated_with_no_request(world):
    with scope(world.a.tenant):
        assert UserSerializer(data=ANNA).is_valid()


def test_a_view_of_ones_own_account(world, operator, serve):
    class Own(UserViewSet):
        min_role = Role.USER

        def get_queryset(self):
            return super().get_queryset().filter(pk=self.request.user.pk)

    url = serve(Own, user := world.a.north_user)
    operator.put(url, {"manages_domain": True})
    assert operator.put(url, {"email": "anna@example.org"}).status_code == 200
    assert stored(user).email == "anna@example.org"
    assert not stored(user).manages_domain


def test_a_view_that_refuses_to_delete(world, admin, serve):
    class Own(UserViewSet):
        def dispatch(self, request, *args, **kwargs):
            if request.method == "DELETE":
                return HttpResponseForbidden()
            return super().dispatch(request, *args, **kwargs)

    admin.post(f"{serve(Own, world.a.guest)}?_method=DELETE")
    assert stored(world.a.guest).is_active


def test_a_view_goes_on_after_a_failed_write(admin, serve):
    class Own(ApiTokenViewSet):
        def perform_create(self, serializer):
            with suppress(IntegrityError):
                Domain.objects.create(name="north", slug="north")
            super().perform_create(serializer)

    assert admin.post(serve(Own), {"name": "Sito", "scope": ApiScope.values}).status_code == 201
    assert [each["name"] for each in admin.read("/api/mine")["data"]] == ["Sito"]


def test_a_filterset_of_its_own(admin, serve):
    class NoAdmins(FieldFilterBackend):
        def get_filterset_class(self, view, queryset=None):
            class Own(super().get_filterset_class(view, queryset)):
                def filter_queryset(self, queryset):
                    return super().filter_queryset(queryset).exclude(role=Role.ADMIN)

            return Own

    url = serve(type("Own", (UserViewSet,), {"filter_backends": [NoAdmins]}))
    assert {each["role"] for each in admin.read(url, is_active="true")["data"]} == {"user", "guest"}


def test_tags_may_be_quoted_and_bare_in_one_header():
    assert (matches('W/"a", b', '"b"'), matches('W/"a", b', '"c"')) == (True, False)
