"""Code as it was written against the first release's kitchens, run on real records."""

from datetime import date, datetime, time, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpResponse
from django.utils import timezone
from rest_framework import serializers
from rest_framework.response import Response

from benchmarks.haccp_kitchen import day, steps
from haccp.access import Permission, company_write, find_access
from haccp.filters import ProductFilter
from haccp.models import ConservationPoint, Department, Product, Reading, StaffMember, WorkingYear
from haccp.pages.kitchen import RegisterPage, SignedInPage
from haccp.register.content import Register
from haccp.rules.calendar import DAY, Span
from haccp.serializers.base import Serializer
from haccp.serializers.company import CalendarSerializer
from haccp.serializers.daily import ReadingSerializer
from haccp.services import daily, organisation
from haccp.services.compliance import Report
from haccp.views.base import CompanyView
from haccp.views.inventory import ProductViewSet
from tests.haccp.kitchens import measure, phone_of

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

FRIDGE = {"point_type": "fridge", "target_temperature": 3, "categories": ["fresh_produce"]}


def last_days():
    return Span(timezone.localdate() - 5 * DAY, timezone.localdate())


def rows_of(register, title):
    return next(each.rows for each in register.sections() if each.title == title)


# Reports


def test_a_reports_points_and_staff_are_whole_rows(kitchen):
    measure(kitchen.admin, kitchen.fridge, 3)
    with kitchen.company.in_scope():
        register = Register(last_days())
        stored = {each.id: each for each in ConservationPoint.objects.all()}
        for points in (register.report.points, [each for each, _lines in register.temperatures()]):
            assert {each.id: (each.target_temperature, each.department) for each in points} == {
                key: (each.target_temperature, each.department) for key, each in stored.items()
            }
        [member] = [each for each in register.report.staff if each.user_id]
        member.notes = "Richiamato"
        organisation.save(member)
        assert StaffMember.objects.get(notes="Richiamato").email == kitchen.admin.user.email


def test_a_register_follows_a_narrowed_report(kitchen):
    measure(kitchen.admin, kitchen.fridge, 30), measure(kitchen.admin, kitchen.freezer, -17)
    with kitchen.company.in_scope():
        report = (register := Register(last_days())).report
        [member, _], [_, fault] = report.staff, report.non_conformities
        report.staff, report.non_conformities = [member], [fault]
        _missed, actions, *_others, certificates = register.sections()[:7]
        assert [row[0] for row in actions.rows] == [fault.conservation_point.name]
        assert [row[0] for row in certificates.rows] == [member.name]


# A script reads its own writes


def test_a_set_up_script_counts_a_night_reading_for_the_evening(fresh):
    today, night = timezone.localdate(), [{"open": "18:00", "close": "02:00"}]
    with fresh.company.in_scope(), company_write():
        department = Department.objects.create(name="Cucina")
        point = ConservationPoint.objects.create(name="Frigo", department=department, **FRIDGE)
        WorkingYear.objects.create(
            fiscal_year_start=today - 30 * DAY,
            fiscal_year_end=today + 30 * DAY,
            open_weekdays=[*range(7)],
            business_hours=dict.fromkeys("0123456", night),
        )
        moment = timezone.make_aware(datetime.combine(today - 2 * DAY, time(1)))
        daily.record_reading(find_access(fresh.admin.user), point, 3, moment)
        assert Reading.objects.get().day == today - 3 * DAY


def test_a_batch_sees_its_closure_until_it_is_rolled_back(kitchen):
    closed = timezone.localdate() + 3 * DAY
    with kitchen.company.in_scope(), company_write():
        with transaction.atomic():
            WorkingYear.objects.update(closure_dates=[str(closed)])
            assert not WorkingYear.calendar().is_open(closed)
            transaction.set_rollback(True)
        assert WorkingYear.calendar().is_open(closed)


def test_a_register_inside_a_batch_has_its_points_and_lots(kitchen):
    with kitchen.company.in_scope(), company_write():
        lot = Product.objects.get()
        Product.objects.create(name="Uova", category=lot.category, department=lot.department)
        ConservationPoint.objects.create(name="Cella", department=lot.department, **FRIDGE)
        register = Register(last_days())
        assert "Cella" in [each.name for each in register.report.points]
        assert {row[1] for row in rows_of(register, "Goods and lots")} == {lot.name, "Uova"}


@pytest.mark.parametrize("check", [organisation.require_an_admin, organisation.save])
def test_losing_the_last_admin_is_a_validation_error(kitchen, check):
    kitchen.admin.member.role = "dipendente"
    with kitchen.company.in_scope(), pytest.raises(ValidationError) as refusal:
        check(kitchen.admin.member)
    assert list(refusal.value.message_dict) == ["role"]


# Filters, views and serializers


def test_a_search_by_lot_is_a_queryset(kitchen):
    with kitchen.company.in_scope():
        found = ProductFilter({"lot": "L-77"}, Product.objects.all()).qs
        assert list(found.values_list("lot", flat=True)) == ["L-77"]


def test_a_narrower_list_of_products_gains_no_deleted_lot(kitchen, mount):
    class Carrots(ProductViewSet):
        def get_queryset(self):
            return super().get_queryset().filter(name="Carote")

    mount("api/mine", Carrots.as_view({"get": "list"}, detail=False))
    [lot] = kitchen.admin.read("/api/products", lot="L-77")["products"]
    assert kitchen.admin.delete(f"/api/products/{lot['id']}").status_code == 200
    found = kitchen.admin.read("/api/mine", lot="L-77")
    assert (found["products"], found["totalCount"]) == ([], 0)


def test_a_query_takes_lists_and_flags(kitchen, mount):
    class Query(Serializer):
        point_name = serializers.ListField(child=serializers.CharField())
        detail = serializers.BooleanField()

    class Own(CompanyView):
        query_class = Query

        def get(self, request):
            return Response(self.query())

    mount("api/mine", Own.as_view())
    asked = kitchen.admin.get("/api/mine?pointName=a&pointName=b").json()
    assert asked == {"point_name": ["a", "b"], "detail": False}


def test_a_calendar_with_checks_of_its_own(kitchen):
    class Own(CalendarSerializer):
        def validate_closureDates(self, days):
            return [*days, date(2030, 12, 25)]

        def validate_businessHours(self, hours):
            return hours

        def validate(self, attrs):
            assert attrs["closure_dates"] == [date(2030, 12, 25)]
            return super().validate(attrs)

    lunch = [{"open": "11:00", "close": "15:00"}]
    own = Own(data=steps()["calendar"] | {"closureDates": [], "businessHours": {"sabato": lunch}})
    with kitchen.company.in_scope():
        own.is_valid(raise_exception=True)
        year = own.save()
    assert (year.closure_dates, year.business_hours) == (["2030-12-25"], {"6": lunch})


def test_a_date_alone_is_validated_to_its_midnight(kitchen):
    class Evening(ReadingSerializer):
        def validate_recordedAt(self, moment):
            assert moment < timezone.now()
            return moment + timedelta(hours=20)

    body = {"conservationPointId": kitchen.fridge, "temperature": 3, "recordedAt": day(-2)}
    with kitchen.company.in_scope(), company_write():
        own = Evening(data=body, context={"access": find_access(kitchen.admin.user)})
        own.is_valid(raise_exception=True)
        own.save()
        assert f"{timezone.localtime(Reading.objects.get().recorded_at):%F %H}" == f"{day(-2)} 20"


# Pages


def test_a_post_of_one_point_is_stored_however_far_out(kitchen, cook):
    answer = phone_of(cook).post("/cucina", {"reading": kitchen.freezer, "temperature": "19"})
    [reading] = cook.read("/api/temperature-readings")["readings"]
    assert (answer.status_code, reading["temperature"]) == (302, 19)


def test_a_page_that_only_takes_posts_refuses_at_the_kitchens(cook, mount):
    class Own(SignedInPage):
        def post(self, request):
            self.report = Report(last_days())
            self.require(Permission.EXPORT_DATA)

    mount("cucina/mia", Own.as_view())
    assert phone_of(cook).post("/cucina/mia")["Location"] == "/cucina"


def test_a_register_page_of_its_own_decides_who_reads(cook, mount):
    class Own(RegisterPage):
        def get(self, request):
            return HttpResponse("Registro")

    mount("cucina/mia", Own.as_view())
    assert phone_of(cook).get("/cucina/mia").content == b"Registro"
