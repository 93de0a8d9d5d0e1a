"""Code as it was written against the first release, run on real records."""

import io
from datetime import timedelta
from types import SimpleNamespace

import orjson
import pytest
from django.db import connection
from django.http import Http404
from django.test import RequestFactory
from lxml import html
from rest_framework.exceptions import PermissionDenied
from rest_framework.filters import OrderingFilter
from rest_framework.request import Request
from rest_framework.test import APIRequestFactory

from agenda.listings import Listing
from agenda.views import EventListView, EventView, SearchForm
from catalog.admin import layout
from catalog.admin.widgets import Picker
from catalog.documents import facets, publish
from catalog.documents.graph import Graph
from catalog.documents.query import Criteria
from catalog.documents.selection import Selection
from catalog.filters import SearchBackend
from catalog.formats import base as formats
from catalog.models import Event, Venue
from catalog.resources import BY_NAME
from catalog.transfer.reading.periods import hours, period
from catalog.transfer.reading.timing import Timing
from catalog.views.private import VenueViewSet
from catalog.views.published import for_resource
from e015.xml.feed import E015Xml
from public_api.authentication import find_partner
from public_api.views import PublicViewSet
from structures.views.auth import RegisterView
from tenants.authentication import SessionAuthentication
from tenants.middleware import ScopeMiddleware
from tenants.models import AuditEntry, Role
from tenants.scoping import scope
from tenants.writes import write_batch
from tests.agenda.pages import AGENDA, coming, place_in, titles
from tests.world import PASSWORD, Api, partner
from unpli.core.api.filters import FieldFilterBackend, SortBackend
from unpli.core.bulk import select_rows
from unpli.core.geo import Point
from unpli.core.tables import Column, read_table
from unpli.core.tables.style import Style

pytestmark = pytest.mark.filterwarnings("ignore::unpli.old_names.MovedWarning")

EVENTS = BY_NAME["events"]


def agenda_page(view, **path):
    return view.as_view()(RequestFactory().get(AGENDA), tenant="a", domain="north", **path)


def test_an_agenda_that_hides_some_events(operator):
    class Hiding:
        def entries(self, found, keys):
            return [each for each in super().entries(found, keys) if each.record["name"] != "No"]

    hidden, _shown = coming(operator, "No", 1), coming(operator, "Sì", 2)
    listed = agenda_page(type("List", (Hiding, EventListView), {}))
    assert titles(html.fromstring(listed.content.decode())) == ["Sì"]
    with pytest.raises(Http404):
        agenda_page(type("One", (Hiding, EventView), {}), pk=hidden["id"])


def test_an_agenda_that_starts_later(operator):
    class NextWeek(EventListView):
        def page(self, **path):
            assert (self.domain.slug, self.path) == ("north", AGENDA)
            self.window = self.window._replace(start=self.window.start + timedelta(7))
            return super().page(**path)

    coming(operator, "Presto", 1), coming(operator, "Tardi", 9)
    assert titles(html.fromstring(agenda_page(NextWeek).content.decode())) == ["Tardi"]


def test_an_agenda_with_words_of_its_own(operator):
    class Feasts(EventListView):
        def page(self, **path):
            self.form.cleaned_data["q"] = "sagra"
            return super().page(**path)

    coming(operator, "Concerto", 1), coming(operator, "Sagra", 2)
    assert titles(html.fromstring(agenda_page(Feasts).content.decode())) == ["Sagra"]


def test_a_form_with_a_check_of_its_own():
    class Mondays(SearchForm):
        def clean_from(self):
            day = super().clean_from()
            return day - timedelta(day.weekday())

    assert str(Mondays({"from": "2030-01-03"}).cleaned_data["from"]) == "2029-12-31"


def test_a_view_with_its_own_etag(world, operator):
    seen = []

    class Watched(PublicViewSet):
        def has_entries(self, output, entries, total):
            seen.append(total)
            return super().has_entries(output, entries=entries, total=total)

        def is_unchanged(self, *content):
            return super().is_unchanged(*content) or "same" in self.request.query_params

    coming(operator, "Festa", 1)
    view = ScopeMiddleware(for_resource(Watched, EVENTS).as_view({"get": "list"}, detail=False))
    bearer = {"authorization": f"Bearer {partner(world.a.tenant).token}"}
    answers = [view(APIRequestFactory().get(url, headers=bearer)) for url in ("/", "/?same=1")]
    assert ([each.status_code for each in answers], seen) == ([200, 304], [1, 1])


def test_a_selection_of_its_own(world, operator):
    class Backwards(Selection):
        def bodies(self, entries):
            return super().bodies(entries=entries[::-1])

    made = [coming(operator, name, 1)["id"] for name in ("Prima", "Dopo")]
    with scope(world.a.tenant):
        found = Backwards(EVENTS, Criteria())
        bodies = found.bodies_at("http://testserver", found.entries())
        assert [orjson.loads(body)["id"] for body in bodies] == made[::-1]


def test_a_records_facets_and_links(world, operator):
    venue = place_in(operator, "Como", "CO", (45.81, 9.08))
    made = coming(operator, "Festa", 1, venue_ids=[venue], tags={"it": ["Vino"], "en": ["vino"]})
    record = operator.read(f"/api/events/{made['id']}")
    [(text,)] = facets.text_rows(record)
    assert text.split()[0] == "festa"
    assert list(facets.term_rows(record)) == [("tags", "vino")]
    [(lat, lon, _x, _y, _z)] = facets.point_rows(record)
    assert (lat, lon) == (45.81, 9.08)

    graph = Graph()
    graph.load(EVENTS.shape, [made["id"]])
    assert graph.targets[Event._meta.get_field("venues")][made["id"]] == [venue]


def test_a_deletion_in_raw_sql_is_audited_with_what_loses_a_link(world, operator):
    venue = place_in(operator, "Como", "CO")
    made = coming(operator, "Festa", 1, venue_ids=[venue])
    with scope(world.a.tenant):
        earlier = list(AuditEntry.objects.values_list("pk", flat=True))
        with write_batch() as batch, connection.cursor() as cursor:
            batch.will_delete(Venue, [venue])
            cursor.execute(f"DELETE FROM {Event.venues.through._meta.db_table}")
            cursor.execute(f"DELETE FROM {Venue._meta.db_table}")
        noted = AuditEntry.objects.exclude(pk__in=earlier).values_list("action", "record_id")
        assert sorted(noted) == [("DELETE", str(venue)), ("UPDATE", str(made["id"]))]


def test_a_sheets_year_is_read_and_set():
    sheet = io.BytesIO(b"data;nome\n4 luglio;Festa\n")
    table = read_table(sheet, [Column("start_date", ("data",), period)])
    timing = Timing(table, "eventi 2031.csv", False)
    assert (timing.title_year, timing.has_named_year) == (2031, False)
    timing.title_year = 2033
    timing.read(row := next(iter(table)))
    assert (row["start_date"].year, timing.has_named_year) == (2033, True)


@pytest.mark.parametrize(("is_named", "warnings"), [(True, 0), (False, 1)])
def test_the_warning_of_a_sheets_year_is_switched_off_and_on(is_named, warnings):
    sheet = io.BytesIO(b"data;nome\n4 luglio;Festa\n5 luglio;Fiera\n")
    table = read_table(sheet, [Column("start_date", ("data",), period)])
    timing, (first, second) = Timing(table, "eventi 2031.csv", False), table
    timing.has_named_year = not is_named
    timing.read(first)
    timing.has_named_year = is_named
    assert timing.has_named_year is is_named
    before = len(table.report.warnings)
    timing.read(second)
    assert len(table.report.warnings) - before == warnings


def test_selected_rows_with_json_are_lists(operator):
    made = coming(operator, "Festa", 1)
    assert select_rows(Event, ["id", "name"], "id", [made["id"]]) == [[made["id"], made["name"]]]


def test_tuples_unpack_and_arguments_keep_their_places(world):
    start, end = hours("9-12 / 15-18", Style())
    assert (start, end) == (timedelta(hours=9), timedelta(hours=12))
    [(first, last)], clock = period("dal 3 al 5 agosto 2030", Style())
    assert (first.day, last.day, clock) == (3, 5, None)
    _token, tenant_id, _domain, _scopes, name = find_partner(partner(world.a.tenant).token)
    assert (tenant_id, name) == (world.a.tenant.pk, "Federation a")
    assert publish.State(*range(8)).digest == 5
    assert Criteria((), (), (), (), "", Point(45, 9), 10).radius_km == 10
    assert layout.within(part="address") == []


def test_a_subclass_checks_every_request_for_a_page(world, operator, mount):
    class Guarded(PublicViewSet):
        def check_access(self):
            super().check_access()
            if "X-Key" not in self.request.headers:
                raise PermissionDenied

    mount("api/public/mine", for_resource(Guarded, EVENTS).as_view({"get": "list"}, detail=False))
    coming(operator, "Festa", 1)
    api = partner(world.a.tenant)
    answers = [api.get("/api/public/mine", headers=each) for each in ({"X-Key": "1"}, {})]
    assert [each.status_code for each in answers] == [200, 403]


def test_a_registration_that_only_admins_may_use(world, mount, settings):
    class Own(RegisterView):
        authentication_classes, min_role = [SessionAuthentication], Role.ADMIN

    settings.ALLOW_REGISTRATION = True
    mount("api/v1/mine", Own.as_view())
    body = {"name": "Anna", "email": "anna@example.org", "password": PASSWORD}
    answers = [each.post("/api/v1/mine", body) for each in (Api(), Api(world.a.guest))]
    assert [each.status_code for each in answers] == [401, 403]


def test_a_feed_of_a_listing_that_hides_a_record(operator):
    class Hiding(formats.Listing):
        def records(self):
            return (each for each in super().records() if each["name"]["it"] != "Nascosta")

    class Noted(E015Xml):
        def __init__(self, note):
            self.note = note

    records = [coming(operator, name, 1) for name in ("Nascosta", "Festa")]
    listing = Hiding(EVENTS, map(orjson.dumps, records), "", "", envelope={"meta": {}})
    feed = b"".join(Noted("").write(listing))
    assert (b"Nascosta" in feed, b"Festa" in feed) == (False, True)


@pytest.mark.parametrize(
    ("backends", "query", "expected"),
    [
        ([SearchBackend], "q=piazza&name=nessuna", [1, 0]),
        ([FieldFilterBackend, SearchBackend], "q=lecco", [1]),
        ([SearchBackend, OrderingFilter], "q=piazza&ordering=address__city", [0, 1]),
    ],
)
def test_the_search_filters_and_leaves_the_order(world, operator, backends, query, expected):
    made = [place_in(operator, *town) for town in (("Como", "CO"), ("Lecco", "LC"))]
    view = SimpleNamespace(filter_backends=backends, ordering_fields=["address__city"])
    view.field_paths, view.get_queryset = lambda: {"name": "name"}, Venue.objects.all
    with scope(world.a.tenant):
        found, request = Venue.objects.order_by("-id"), Request(RequestFactory().get(f"/?{query}"))
        for backend in backends[backends.index(SearchBackend) :]:
            found = backend().filter_queryset(request, found, view)
        assert [made.index(each.pk) for each in found] == expected


@pytest.mark.parametrize(
    ("backends", "status"),
    [
        ([SearchBackend, SortBackend], 200),
        ([SortBackend], 422),
        ([SortBackend, SearchBackend], 422),
    ],
)
def test_relevance_is_an_order_only_after_the_search(operator, backends, status):
    place_in(operator, "Como", "CO")
    own = type("Own", (VenueViewSet,), {"filter_backends": backends})
    view = ScopeMiddleware(own.as_view({"get": "list"}, detail=False))
    bearer = {"authorization": f"Bearer {operator.token}"}
    request = APIRequestFactory().get("/?sort=relevance&q=piazza", headers=bearer)
    assert view(request).status_code == status


def test_a_ranked_page_is_of_a_subclasss_own_entries(world, operator):
    class Soonest(Selection):
        def entries(self):
            return super().entries()[:1]

    _later, sooner = (coming(operator, "Festa", days)["id"] for days in (5, 2))
    with scope(world.a.tenant):
        [(key, _revision)], total = Soonest(EVENTS, Criteria(), "next_date").page(slice(0, 10))
    assert (key, total) == (EVENTS.key(sooner), 1)


def test_an_agenda_with_its_own_entries_and_template(operator):
    class Sponsored(Listing):
        @property
        def structured_data(self):
            return super().structured_data | {"sponsor": "Cantina"}

    class Own(EventListView):
        def entries(self, found, keys):
            return [Sponsored(e.record, e.window, e.url) for e in super().entries(found, keys)]

        def render(self, template, structured_data, **context):
            seen.extend(
                [context["entries"][0].record["name"], context["earlier"], context["later"]]
            )
            return super().render(template, structured_data, **context)

    seen = []
    coming(operator, "Festa", 1)
    assert b'"sponsor":"Cantina"' in agenda_page(Own).content
    assert seen == ["Festa", 0, None]


def test_a_picker_keeps_a_class_of_its_own():
    picker = Picker()
    picker.attrs["class"] += " wide"
    assert 'class="office-picker wide"' in picker.render("tags", [])
