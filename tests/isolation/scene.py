"""Four homes full of rows, the callers who try them, and a way to make a home not exist."""

from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from unittest.mock import patch

from django.apps import apps
from django.db import connection, connections, transaction

from catalog.documents.revisions import WHOLE_TENANT
from catalog.models.documents import LatestChange
from tenants.models import Domain, Role, ScopedModel, Tenant, User
from tenants.scoping import all_tenants, scope
from tests.isolation import apps as plug_package
from tests.isolation.samples import ABROAD, FEDERATION, NORTH, OURS, SOUTH, STEM, TWO_KITCHENS
from tests.world import PASSWORD, Api, make_world, manager_of, partner

PLUGS = {
    module.name: import_module(f"{plug_package.__name__}.{module.name}")
    for module in iter_modules(plug_package.__path__)
}
CALLERS = (
    *("superadmin", "superadmin in our tenant", "admin", "admin in one domain"),
    *("admin in a foreign domain", "operator", "guest", "anonymous"),
    *("tenant token", "domain token", "member of two kitchens", "manager"),
)


@dataclass
class Home:
    name: str
    tenant: Tenant
    domain: Domain | None
    #: Who writes its rows, and is the one member of its camp and its kitchen.
    user: User
    #: The keys of its rows in `stored_rows`.
    keys: set = field(default_factory=set)

    @property
    def marker(self):
        return STEM + self.name

    def first(self, model, **where):
        pks = [pk for table, pk in self.keys if table == model._meta.db_table]
        with all_tenants():
            return model.objects.filter(pk__in=pks, **where).order_by("pk")[0]


@dataclass
class Caller:
    api: Api
    user: User | None = None
    #: The homes that it may edit, read with a token, and is a member of.
    edits: frozenset | tuple = ()
    reads: frozenset | tuple = ()
    belongs: tuple = ()
    is_ours: bool = False

    @property
    def is_admin(self):
        return self.user is not None and self.user.is_at_least(Role.ADMIN)

    @property
    def is_manager(self):
        return self.user is not None and self.user.manages_domain


@cache
def scoped_tables():
    """The scoped models and their join tables, by table."""
    return {
        model._meta.db_table: model
        for model in apps.get_models(include_auto_created=True)
        if issubclass(model._meta.auto_created or model, ScopedModel)
    }


def stored_rows(only=None):
    """Every row of those tables, read past the ORM, by its table and primary key."""
    rows = {}
    with connection.cursor() as cursor:
        for table, model in scoped_tables().items():
            if only is not None and table not in only:
                continue
            cursor.execute(f'SELECT * FROM "{table}"')
            columns = [column[0] for column in cursor.description]
            for values in cursor.fetchall():
                row = dict(zip(columns, values, strict=True))
                rows[table, row[model._meta.pk.column]] = row
    return rows


@contextmanager
def rolled_back():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Scene:
    def __init__(self):
        world = make_world()
        ours, theirs = world.b, world.a  # So that falling back on the default tenant is a leak.
        ours.manager = manager_of(ours.north)
        self.homes = {
            home.name: home
            for home in (
                Home(ABROAD, theirs.tenant, theirs.north, theirs.north_user),
                Home(SOUTH, ours.tenant, ours.south, ours.south_user),
                Home(NORTH, ours.tenant, ours.north, ours.north_user),
                Home(FEDERATION, ours.tenant, None, ours.admin),
            )
        }
        self.callers = _callers(world.superadmin, ours, theirs)
        self.rows = stored_rows()
        for home in self.homes.values():
            before = self.rows
            for plug in PLUGS.values():
                getattr(plug, "fill", lambda home: None)(home)
            self.rows = stored_rows()
            home.keys = self.rows.keys() - before.keys()
        # The first of our homes made the tenant's count of changes, which all its writers move.
        with scope(ours.tenant):
            counter = LatestChange.objects.get(domain_id=WHOLE_TENANT)
        self.counter = (counter._meta.db_table, counter.pk)
        self.homes[SOUTH].keys.remove(self.counter)
        self.homes[FEDERATION].keys.add(self.counter)
        for plug in PLUGS.values():
            for caller in self.callers.values():
                if caller.user and hasattr(plug, "sign_in"):
                    plug.sign_in(caller)
        self.rows = stored_rows()
        # The callers stand on our tenant and its north, so those never go.
        for name, row in [
            (SOUTH, ours.south),
            (SOUTH, ours.south_user),
            *((ABROAD, row) for row in vars(theirs).values()),
        ]:
            self.homes[name].keys.add((row._meta.db_table, row.pk))

    @contextmanager
    def without(self, names):
        """Run a block as if those homes had never existed. Foreign keys are left unchecked."""
        with rolled_back(), patch.object(connections["default"], "check_constraints"):
            with connection.cursor() as cursor:
                for table, model in scoped_tables().items():
                    pks = [pk for name in names for of, pk in self.homes[name].keys if of == table]
                    if pks:
                        marks = ", ".join(["%s"] * len(pks))
                        where = f'"{model._meta.pk.column}" IN ({marks})'
                        cursor.execute(f'DELETE FROM "{table}" WHERE {where}', pks)
            yield


def _guest_of(tenant, email):
    with scope(tenant):
        return User.objects.create_user(email, PASSWORD, name="Guest", role=Role.GUEST)


def _callers(superadmin, ours, theirs):
    """Those who may not pick a tenant or a domain send the headers all the same."""
    abroad = {"x_tenant_id": theirs.tenant.pk}
    spoofed = abroad | {"x_domain_id": ours.south.pk}

    def person(user, edits=(), belongs=(), **headers):
        is_ours = user.tenant_id is not None or bool(headers)
        return Caller(Api(user, **headers), user, edits, belongs=belongs, is_ours=is_ours)

    def token(domain, reads):
        return Caller(Api(token=partner(ours.tenant, domain).token, **spoofed), reads=reads)

    callers = (
        person(superadmin),
        person(superadmin, OURS, x_tenant_id=ours.tenant.pk),
        person(ours.admin, OURS, (FEDERATION,), **abroad),
        # An admin may link a domain's records to the tenant's own.
        person(ours.admin, (NORTH, FEDERATION), (FEDERATION,), x_domain_id=ours.north.pk),
        person(ours.admin, (), (FEDERATION,), x_domain_id=theirs.north.pk),
        person(ours.north_user, (NORTH,), (NORTH,), **spoofed),
        person(ours.guest, **spoofed),
        Caller(Api(**spoofed)),
        token(None, OURS),
        token(ours.north, (NORTH,)),
        # The south's too, but working in the north's.
        person(_guest_of(ours.tenant, TWO_KITCHENS), belongs=(NORTH,), **spoofed),
        person(ours.manager, (NORTH,), **spoofed),
    )
    return dict(zip(CALLERS, callers, strict=True))
