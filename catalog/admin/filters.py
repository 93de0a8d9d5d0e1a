"""The filters of the lists."""

from contextlib import suppress
from datetime import date
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.utils import formats, timezone
from django.utils.translation import gettext_lazy as _

from catalog.admin.dashboard import overview, readiness
from catalog.dates.timetable import Window
from catalog.documents.query import Criteria, filter_by_criteria


class WhenFilter(admin.SimpleListFilter):
    title = _("dates")
    parameter_name = "when"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, Any]]:
        months = [(f"{m:%Y-%m}", formats.date_format(m, "F Y")) for m in overview.coming_months()]
        return [("coming", _("Still to come")), *months]

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        window = Window(timezone.now()) if self.value() == "coming" else None
        with suppress(ValueError, OverflowError):
            window = overview.month_window(date.fromisoformat(f"{self.value()}-01"))
        return filter_by_criteria(queryset, Criteria(occurs=window)) if window else queryset


class GapFilter(admin.SimpleListFilter):
    title = _("what is missing")
    parameter_name = "missing"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, Any]]:
        gaps = readiness.CHECKED[model_admin.model]
        return [("any", _("Anything")), *((gap.value, gap.label) for gap in gaps)]

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        gaps = [gap for gap in readiness.CHECKED[queryset.model] if self.value() in ("any", gap)]
        return readiness.unready(queryset, gaps) if gaps else queryset
