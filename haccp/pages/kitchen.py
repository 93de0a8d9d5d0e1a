"""`/cucina`: today's checks, on a cook's phone, and the way to everything else."""

from datetime import date
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions
from rest_framework.generics import get_object_or_404

from haccp.access import Permission, company_write, memberships
from haccp.models import ConservationPoint, NonConformity, Reading, Task, WorkingYear
from haccp.pages.base import SignedInPage
from haccp.pages.readings import NonConformitiesPage
from haccp.pages.records import CALENDAR, POINTS, STAFF, TASKS
from haccp.register.output import register_response
from haccp.rules.calendar import Calendar, period_of
from haccp.rules.temperatures import looks_mistyped
from haccp.serializers.daily import ReadingSerializer
from haccp.serializers.fields import TemperatureField
from haccp.serializers.reports import RegisterQuerySerializer
from haccp.services import daily
from haccp.vocabularies import Frequency, Outcome, ReadingStatus
from tenants.backoffice.writing import cleaned
from tenants.credentials import sessions
from unpli.core.api.query import parse_query
from unpli.core.search import Fold

MAX_NON_CONFORMITIES = 10
#: A temperature's field is this, then its point's id.
TYPED = "t-"


class TodayPage(NonConformitiesPage):
    """One form holds every temperature and task, so that no button drops what has been typed."""

    tab = "today"

    def get(self, request: HttpRequest) -> HttpResponse:
        if self.access.may(Permission.MANAGE_SETTINGS) and not self.access.company.steps_done:
            return redirect("kitchen-set-up")
        return self._show({}, {})

    def _show(self, form: dict[str, str], doubts: dict[str, Any]) -> HttpResponse:
        calendar = WorkingYear.calendar()
        today = calendar.working_day(timezone.localtime())
        uncorrected = NonConformity.objects.exclude(status__in=NonConformity.CORRECTED)
        points = [
            {"point": point, "reading": reading, "typed": form.get(f"{TYPED}{point.id}", "")}
            | {"sure": form.get(f"sure-{point.id}", ""), **doubts.get(str(point.id), {})}
            for point, reading in self._points(today)
        ]
        latest = uncorrected.select_related("conservation_point").order_by("-started_at")
        return self.show(
            "today",
            today=today,
            is_open=calendar.is_open(today),
            points=points,
            has_doubts=bool(doubts),
            tasks=self._tasks(calendar, today),
            non_conformities=latest[:MAX_NON_CONFORMITIES],
        )

    def _points(self, today: date) -> list[tuple[ConservationPoint, Reading | None]]:
        own = Reading.objects.filter(conservation_point=OuterRef("pk"))
        latest = Subquery(own.order_by("-recorded_at").values("pk")[:1])
        active = ConservationPoint.objects.filter(is_active=True).order_by(Fold("name"))
        points = list(active.annotate(latest=latest))
        readings = Reading.objects.filter(day=today).in_bulk([each.latest for each in points])
        return [(each, readings.get(each.latest)) for each in points]

    def _tasks(self, calendar: Calendar, today: date) -> list[dict[str, Any]]:
        """The person's own, soonest due first, with those already recorded at the end."""
        tasks = []
        for task in Task.objects.filter(is_active=True).order_by(Fold("name")):
            period, due = period_of(task.frequency, today), task.next_due(calendar)
            is_recorded = task.last_day is not None and task.last_day in period
            is_current = task.frequency == Frequency.AS_NEEDED or (due and due in period)
            if self.access.may_complete(task) and (is_current or is_recorded):
                is_done = is_recorded and not is_current and task.last_outcome == Outcome.COMPLETED
                shown = {"is_recorded": is_recorded, "is_done": is_done}
                tasks.append({"task": task, "due": None if is_recorded else due, **shown})
        return sorted(tasks, key=lambda each: (each["is_recorded"], each["due"] or date.max))

    def post(self, request: HttpRequest) -> HttpResponse:
        form: dict[str, Any] = cleaned(request.POST).dict()
        if "action" in form:
            return super().post(request)
        if "company" in form or "leave" in form:
            return self._change_session(form)
        if "reading" in form:  # The first release's form: one point, and no way to confirm it.
            form[TYPED + form["reading"]] = form.get("temperature") or "?"
        typed = {
            name.removeprefix(TYPED): value.strip()
            for name, value in form.items()
            if name.startswith(TYPED) and value.strip()
        }
        if "reading" not in form and (doubts := self._doubts(typed, form)):
            return self._show(form, doubts)
        with company_write():
            readings = [
                self.valid(ReadingSerializer, {"conservationPointId": k, "temperature": v}).save()
                for k, v in typed.items()
            ]
        self._announce(readings)
        if "task" in form:
            self._complete_task(form["task"])
        elif not readings:
            messages.error(request, _("Type at least one temperature."))
        return redirect("kitchen")

    def _doubts(self, typed: dict[str, str], form: dict[str, str]) -> dict[str, Any]:
        """For each value that cannot be read, why; for each unlikely one, that it needs a yes."""
        doubts: dict[str, Any] = {}
        for point in ConservationPoint.objects.filter(is_active=True):
            if text := typed.get(key := str(point.id)):
                try:
                    value = TemperatureField().run_validation(text)
                except exceptions.ValidationError as error:
                    doubts[key] = {"error": " ".join(map(str, error.detail))}
                    continue
                is_unlikely = looks_mistyped(value, point.limits, point.target_temperature)
                if is_unlikely and form.get(f"sure-{key}", "").strip() != text:
                    doubts[key] = {"is_unlikely": True}
        return doubts

    def _announce(self, readings: list[Reading]) -> None:
        if readings:
            messages.success(self.request, _("Temperatures saved: %d.") % len(readings))
        text = _("%(point)s: %(reading)s is out of range. Check the food, and tell a manager.")
        for each in readings:
            if each.status != ReadingStatus.COMPLIANT:
                words = {"point": each.conservation_point, "reading": each}
                messages.error(self.request, text % words)

    def _complete_task(self, pk: str) -> None:
        with company_write():
            task = get_object_or_404(Task.objects.all(), pk=pk)
            daily.settle_task(self.access, task, Outcome.COMPLETED)
        messages.success(self.request, _("%s: done.") % task)

    def _change_session(self, form: dict[str, str]) -> HttpResponse:
        companies = {str(each.company.id): each.company for each in memberships(self.access.user)}
        if "leave" in form:
            sessions.revoke(self.session)
        elif form["company"] in companies:
            self.session.company_id = companies[form["company"]].id
            self.session.save(update_fields=["company_id"])
        else:
            raise Http404
        return redirect("kitchen")


class MorePage(SignedInPage):
    def get(self, request: HttpRequest) -> HttpResponse:
        others = [e for e in memberships(self.access.user) if e.company != self.access.company]
        return self.show("more", others=others, kinds=(POINTS, TASKS, STAFF, CALENDAR))

    def post(self, request: HttpRequest) -> HttpResponse:
        response = redirect("kitchen-more")
        if (language := request.POST.get("language", "")) in dict(settings.LANGUAGES):
            response.set_cookie(settings.LANGUAGE_COOKIE_NAME, language, max_age=365 * 24 * 3600)
        return response


class RegisterPage(SignedInPage):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.require(Permission.EXPORT_DATA)
        return register_response(self.access, parse_query(RegisterQuerySerializer, request.GET))
