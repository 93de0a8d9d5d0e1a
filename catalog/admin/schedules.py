"""Schedules, and the part of any page that has dates."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext_lazy as _

from catalog.admin import dates, layout
from catalog.admin.base import SHARED_SECTION, RecordAdmin
from catalog.admin.rules import RuleForm, SpanForm
from catalog.dates.recurrence import WEEKDAY_CODES
from catalog.models import EventOccurrence, Recurrence, Schedule
from tenants.backoffice import register
from tenants.models import AuditEntry


class DatedAdmin(RecordAdmin):
    """A page with a `layout.WHEN` section."""

    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view(self.next_dates_view)
        return [path("next-dates/", view, name=self.url_name("next_dates")), *super().get_urls()]

    def next_dates_view(self, request: Any) -> HttpResponse:
        """The dates that the page would give, were it saved as it stands."""
        if not self.has_view_permission(request):
            raise PermissionDenied
        record = self.get_object(request, pk) if (pk := request.GET.get("id")) else self.model()
        if record is None:
            raise Http404
        form = self.form_with(request, ["dates.mode"])(request.POST, instance=record)
        return render(request, "catalog/office/next_dates.html", {"dates": form.subforms["dates"]})

    next_dates_view.batches_writes = False  # type: ignore[attr-defined]

    def history_of(self, obj: Any) -> QuerySet:
        """With that of its dates and rules, the deleted ones too."""
        if (schedule := obj if isinstance(obj, Schedule) else obj.schedule) is None:
            return super().history_of(obj)
        of_dates = Q(table=Schedule._meta.db_table, record_id=schedule.pk)
        for model in (EventOccurrence, Recurrence):
            ids = list(model.objects.filter(schedule=schedule).values_list("pk", flat=True))
            deleted = Q(action="DELETE", before__schedule_id=schedule.pk)
            of_dates |= Q(table=model._meta.db_table) & (Q(record_id__in=ids) | deleted)
        return super().history_of(obj) | AuditEntry.objects.filter(of_dates)


@register(Schedule)
class ScheduleAdmin(DatedAdmin):
    icon = "schedule"
    section = SHARED_SECTION
    menu_rank = 35
    subforms = {"dates": dates.OwnDates}
    list_display = ["name", "start_datetime", "end_datetime", "domain"]
    list_select_related = ["domain"]
    fieldsets = [
        layout.section(None, ("name", "schedulable_type"), "description", "domain"),
        layout.WHEN,
    ]

    def words_for(self, field: Any) -> Mapping[str, Any]:
        return {"date": _("date"), "reason": _("reason"), **super().words_for(field)}


class ChildAdmin(RecordAdmin):
    """People edit these on their schedule's page, or their event's."""

    in_menu = False
    list_display = ["__str__", "schedule"]
    list_select_related = ["schedule"]

    def delete_queryset(self, request: Any, queryset: QuerySet) -> None:
        for row in queryset:
            row.delete()  # One by one, so that a season ends with its last date.


@register(EventOccurrence)
class EventOccurrenceAdmin(ChildAdmin):
    form = SpanForm
    fields = ["schedule", tuple(dates.SPAN), tuple(dates.BREAK)]


@register(Recurrence)
class RecurrenceAdmin(ChildAdmin):
    form = RuleForm
    fields = ["schedule", *dates.RULE]

    def words_for(self, field: Any) -> Mapping[str, Any]:
        return dict(zip(WEEKDAY_CODES, WEEKDAYS.values(), strict=True), **super().words_for(field))
