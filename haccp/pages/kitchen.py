"""`/cucina`: today's checks, on a cook's phone."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views import View
from django.views.decorators.cache import never_cache
from rest_framework import exceptions
from rest_framework.generics import get_object_or_404

from haccp import errors
from haccp.access import Access, Permission, company_write, find_access, memberships
from haccp.models import ConservationPoint, NonConformity, Task, WorkingYear
from haccp.pages.links import notice
from haccp.register.output import register_response
from haccp.rules.calendar import Calendar, period_of
from haccp.serializers.daily import CorrectiveActionSerializer, ReadingSerializer
from haccp.serializers.reports import RegisterQuerySerializer
from haccp.services import accounts, daily, non_conformities, security
from haccp.vocabularies import Frequency, Outcome, ReadingStatus, SecurityEventType
from tenants import scoping
from tenants.credentials import sessions
from tenants.models import Session
from tenants.writes.actor import act_as
from unpli.core.api.errors import as_api_error, as_refusal
from unpli.core.api.query import parse_query
from unpli.core.search import Fold
from unpli.core.text import clean

#: The browser's cookie names one of the APIs' own sessions, so whatever ends those ends this.
SESSION_KEY = "kitchen_session"
MAX_NON_CONFORMITIES = 10


class SignInForm(forms.Form):
    email = forms.EmailField(
        label=_("E-mail"), widget=forms.EmailInput({"autocomplete": "username"})
    )
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        max_length=256,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )


@method_decorator(never_cache, "dispatch")
class SignedInPage(View):
    """Shows the sign-in form until there is a session and a company."""

    session: Session
    access: Access

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        session = sessions.live_session(pk=request.session.get(SESSION_KEY))
        access = session and find_access(session.user, session.company_id)
        if not (session and access):
            return self.sign_in(request)
        self.session, self.access = session, access
        act_as(access.user)
        scoping.activate(access.scope)
        try:
            return super().dispatch(request, *args, **kwargs)
        except Exception as error:
            if (refusal := as_api_error(error)) is None:
                raise
            if isinstance(refusal, errors.Forbidden):
                security.report(SecurityEventType.PERMISSION_VIOLATION, access, request)
            body = errors.describe(refusal)
            message = " ".join(body["details"].values()) or body["message"]
            if request.method != "POST":
                return notice(request, message, refusal.status_code)
            messages.error(request, message)
            return redirect("kitchen")

    def sign_in(self, request: HttpRequest) -> HttpResponse:
        form = SignInForm(request.POST if "password" in request.POST else None)
        if form.is_valid():
            try:
                user = accounts.authenticate(request, **form.cleaned_data)
                if (access := find_access(user)) is None:
                    raise errors.NoCompany(_("This account is not on the staff of any kitchen."))
            except exceptions.APIException as error:
                form.add_error(None, errors.describe(error)["message"])
                return as_refusal(render(request, "haccp/sign_in.html", {"form": form}), error)
            else:
                request.session.cycle_key()
                session, _token = sessions.open_session(user, access.company.id)
                request.session[SESSION_KEY] = str(session.pk)
                return redirect("kitchen")
        return render(request, "haccp/sign_in.html", {"form": form})

    def require(self, permission: Permission) -> None:
        if not self.access.may(permission):
            raise errors.Forbidden


class TodayPage(SignedInPage):
    def get(self, request: HttpRequest) -> HttpResponse:
        calendar = WorkingYear.calendar()
        today = calendar.working_day(timezone.localtime())
        uncorrected = NonConformity.objects.exclude(status__in=NonConformity.CORRECTED)
        context = {
            "access": self.access,
            "today": today,
            "is_open": calendar.is_open(today),
            "points": self._points(today),
            "tasks": self._tasks(calendar, today),
            "non_conformities": uncorrected.select_related("conservation_point").order_by(
                "-started_at"
            )[:MAX_NON_CONFORMITIES],
            "may_resolve": self.access.may(Permission.MANAGE_NON_CONFORMITIES),
            "may_export": self.access.may(Permission.EXPORT_DATA),
            "others": [
                e for e in memberships(self.access.user) if e.company != self.access.company
            ],
        }
        return render(request, "haccp/today.html", context)

    def _points(self, today: date) -> list[dict[str, Any]]:
        points = []
        for point in ConservationPoint.objects.filter(is_active=True).order_by(Fold("name")):
            latest = point.readings.order_by("-recorded_at").first()
            points.append({"point": point, "reading": latest and latest.day == today and latest})
        return points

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
        actions: dict[str, Callable[[dict[str, str]], None]] = {
            "reading": self._record_reading,
            "task": self._complete_task,
            "action": self._resolve,
            "company": self._switch_company,
            "leave": self._sign_out,
        }
        form = {key: clean(request.POST.get(key, "")) for key in request.POST}
        if (chosen := next((name for name in actions if name in form), None)) is not None:
            with company_write():
                actions[chosen](form)
        return redirect("kitchen")

    def _record_reading(self, form: dict[str, str]) -> None:
        data = {"conservationPointId": form["reading"], "temperature": form.get("temperature")}
        serializer = ReadingSerializer(data=data, context={"access": self.access})
        serializer.is_valid(raise_exception=True)
        reading = serializer.save()
        words = {"point": reading.conservation_point, "reading": reading}
        if reading.status == ReadingStatus.COMPLIANT:
            messages.success(self.request, _("%(point)s: %(reading)s, in range.") % words)
        else:
            text = _("%(point)s: %(reading)s is out of range. Check the food, and tell a manager.")
            messages.error(self.request, text % words)

    def _complete_task(self, form: dict[str, str]) -> None:
        task = get_object_or_404(Task.objects.all(), pk=form["task"])
        daily.settle_task(self.access, task, Outcome.COMPLETED)
        messages.success(self.request, _("%s: done.") % task)

    def _resolve(self, form: dict[str, str]) -> None:
        self.require(Permission.MANAGE_NON_CONFORMITIES)
        found = get_object_or_404(NonConformity.objects.all(), pk=form["action"])
        serializer = CorrectiveActionSerializer(data=form)
        serializer.is_valid(raise_exception=True)
        non_conformities.resolve(found, self.access, **serializer.validated_data)
        messages.success(self.request, _("The corrective action is recorded."))

    def _switch_company(self, form: dict[str, str]) -> None:
        companies = {str(each.company.id): each.company for each in memberships(self.access.user)}
        if form["company"] not in companies:
            raise Http404
        self.session.company_id = companies[form["company"]].id
        self.session.save(update_fields=["company_id"])

    def _sign_out(self, form: dict[str, str]) -> None:
        sessions.revoke(self.session)


class RegisterPage(SignedInPage):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.require(Permission.EXPORT_DATA)
        return register_response(self.access, parse_query(RegisterQuerySerializer, request.GET))
