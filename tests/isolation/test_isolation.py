"""Every model and every route, against every caller. docs/isolation.md explains the method."""

from copy import deepcopy
from dataclasses import replace
from functools import cache
from unittest.mock import patch

import pytest
from django.apps import apps
from django.db import models
from django.http import JsonResponse
from django.test.utils import isolate_apps
from django.urls import include, path
from django.utils import timezone

from catalog.models import Tag, Venue
from catalog.views.private import VenueViewSet
from tenants.credentials import sessions
from tenants.models import ScopedModel
from tenants.scoping import Scope, all_tenants
from tests.isolation import census
from tests.isolation.probes import Probe, Prober
from tests.isolation.samples import ABROAD, EDITORS, FEDERATION, SOUTH, Exempt
from tests.isolation.scene import CALLERS, PLUGS, Scene, rolled_back
from tests.routes import all_routes
from unpli.core.api.routers import Router

pytestmark = pytest.mark.django_db

APPS = [name for name in PLUGS if name != "unpli"]


@pytest.fixture(scope="module")
def prober(django_db_setup, django_db_blocker):
    """The clock stands still, so that two answers to one request can be compared.

    Each token is looked up once: doing it thousands of times took a third of the suite's time.
    """
    session_of = cache(sessions.from_bearer)
    with django_db_blocker.unblock(), rolled_back():
        scene = Scene()
        now = timezone.now()
        with (
            patch.object(timezone, "now", lambda: now),
            patch.object(sessions, "from_bearer", lambda token: deepcopy(session_of(token))),
        ):
            yield Prober(scene)


def probes(app, caller=None):
    """Each sample of each of the app's routes, sent by `caller` or else by its owner."""
    for route in all_routes():
        samples = census.samples_of(route) if route.app == app else None
        for sample in () if isinstance(samples, Exempt | None) else samples:
            yield Probe(route, sample, caller or sample.audience.owner)


def with_variants(app):
    return [each for probe in probes(app) for each in (probe, *probe.variants())]


def each_id_swapped(prober, app):
    """A path takes each home's ids. A body takes a sibling's or, in a PUT, another tenant's."""
    sent = with_variants(app)
    updated = {probe.route.path for probe in sent if probe.route.method == "PUT"}
    for probe in sent:
        match probe.route.method:
            case "GET" | "DELETE":
                choices = (
                    [[SOUTH], [FEDERATION], [ABROAD]]
                    if probe.route.arguments
                    else [[SOUTH, ABROAD]]
                )
            case "PATCH" if probe.route.path in updated:
                choices = []  # It is the same handler as the PUT.
            case "PUT" if probe.sample.audience is EDITORS:
                # An admin reaches every domain, and has their `domain_id` read.
                probe, choices = replace(probe, caller="admin"), [[ABROAD]]
            case _:
                choices = [[SOUTH, ABROAD]]
        for homes in choices:
            yield from prober.each_value_foreign(probe, homes)


def assert_none(faults):
    if found := list(faults):
        pytest.fail("\n".join(found), pytrace=False)


def test_every_model_is_scoped(prober):
    assert_none(
        gap for model in apps.get_models() for gap in census.model_gaps(model, prober.scene)
    )


def test_every_route_id_field_and_format_is_known():
    assert_none(gap for route in all_routes() for gap in census.route_gaps(route))


@pytest.mark.parametrize("app", APPS)
def test_an_owner_reads_their_rows_alone_through_every_filter_and_format(prober, app):
    reads = [probe for probe in with_variants(app) if probe.route.method == "GET"]
    assert reads
    assert_none(prober.leaks(reads, must_work=True))


def test_an_owner_writes_their_rows(prober):
    writes = [probe for app in APPS for probe in probes(app) if probe.route.method != "GET"]
    assert writes
    assert_none(fault for each in writes for fault in prober.failures(each, prober.send(each)))


@pytest.mark.parametrize("app", APPS)
def test_each_foreign_id_is_answered_as_an_unknown_one(prober, app):
    assert_none(prober.leaks(each_id_swapped(prober, app)))


@pytest.mark.parametrize("caller", CALLERS)
@pytest.mark.parametrize("app", APPS)
def test_no_caller_reaches_what_is_not_theirs(prober, app, caller):
    assert_none(prober.leaks(map(prober.wholly_foreign, probes(app, caller))))


# The suite itself must fail on a fault. These plant some.


def plant_model(base, table=Tag._meta.db_table, **attributes):
    meta = type("Meta", (), {"app_label": "catalog", "db_table": table, "managed": False})
    with isolate_apps("catalog"):
        columns = {"tenant_id": models.BigIntegerField(), "Meta": meta, "__module__": __name__}
        return type("Planted", (base,), columns | attributes)


@pytest.mark.parametrize(
    ("base", "attributes", "fault"),
    [
        (models.Model, {}, "not scoped"),
        (ScopedModel, {"objects": models.Manager()}, "answers with no scope"),
        (ScopedModel, {"unscoped": models.Manager()}, "shows the rows of abroad"),
        (ScopedModel, {"table": "catalog_planted"}, "unknown to the suite"),
    ],
)
def test_a_planted_model_is_caught(prober, base, attributes, fault):
    assert fault in "\n".join(census.model_gaps(plant_model(base, **attributes), prober.scene))


def plant_routes(settings, patterns):
    module = type("catalog.urls", (), {"urlpatterns": patterns})
    settings.ROOT_URLCONF = type("urls", (), {"urlpatterns": [path("api/", include(module))]})


def test_a_planted_route_is_caught(settings):
    plant_routes(settings, [path("planted", lambda request: JsonResponse({}))])
    [route] = all_routes()
    assert list(census.route_gaps(route)) == ["GET /api/planted: unknown to the suite"]


class Unscoped(VenueViewSet):
    def get_queryset(self):
        return Venue._base_manager.all()

    def destroy(self, request, pk):
        with all_tenants():  # Or the write guard would refuse it first.
            self.get_queryset().filter(pk=pk).update(capacity=0)
        return JsonResponse({}, status=404)


class BlindToDomains(VenueViewSet):
    def get_scope(self):
        return Scope(self.request.user.tenant_id)


class CountsEverybodys(VenueViewSet):
    def list(self, request):
        return JsonResponse({"total": Venue._base_manager.count()})


@pytest.mark.parametrize(
    ("viewset", "method", "fault"),
    [
        (Unscoped, "GET", "shows abroad"),
        (Unscoped, "DELETE", "writes catalog_venue of south"),
        (BlindToDomains, "POST", "writes catalog_venue of south"),
        (CountsEverybodys, "GET", "depends on hidden rows"),
    ],
)
def test_a_planted_leak_is_caught(prober, settings, viewset, method, fault):
    router = Router()
    router.register("planted", viewset, "venues")
    plant_routes(settings, router.urls)
    sent = [probe for probe in probes("catalog", "operator") if probe.route.method == method]
    assert fault in "\n".join(prober.leaks(map(prober.wholly_foreign, sent)))
