"""A kitchen's first pages: registering, a forgotten password, and the set-up of a festival."""

from typing import Any

from django import forms as django_forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views import View

from haccp import errors, quotas
from haccp.access import Permission
from haccp.onboarding import Onboarding
from haccp.pages.base import Form, FormPage, open_session, spend
from haccp.pages.forms import clock, day, foods, one_of, text
from haccp.pages.links import notice
from haccp.rules.temperatures import STORAGE, usual_target
from haccp.serializers.auth import RegisterSerializer
from haccp.serializers.company import BusinessInfoSerializer
from haccp.serializers.people import StaffSerializer
from haccp.services import accounts
from haccp.vocabularies import BusinessType, FoodCategory, Frequency, Weekday
from tenants.backoffice.writing import cleaned
from tenants.credentials import passwords
from unpli.core.api.errors import as_refusal

#: The preset. Each list ends with an empty row, for one more.
POINTS = [
    (_("Meat fridge"), FoodCategory.FRESH_MEAT),
    (_("Dairy fridge"), FoodCategory.FRESH_DAIRY),
    (_("Freezer"), FoodCategory.DEEP_FROZEN),
    ("", FoodCategory.FRESH_PRODUCE),
]
TASKS = [
    (_("Clean the worktops"), Frequency.DAILY),
    (_("Wash utensils and equipment"), Frequency.DAILY),
    (_("Clean the floor and empty the bins"), Frequency.DAILY),
    (_("Sanitise the fridges"), Frequency.WEEKLY),
    ("", Frequency.DAILY),
]


class RegisterForm(Form):
    company_name = text(_("Name of the festival or kitchen"))
    business_type = one_of(_("Type"), BusinessType, initial=BusinessType.FESTIVAL)
    first_name = text(_("First name"))
    last_name = text(_("Last name"))
    email = django_forms.EmailField(label=_("E-mail"))
    password = text(
        _("Password"),
        256,
        strip=False,
        help_text=_("At least 12 characters, with both letters and digits."),
        widget=django_forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
    )


class AddressForm(Form):
    email = django_forms.EmailField(label=_("E-mail"))


class AnonymousPage(View):
    form_class: type[Form]
    quota: quotas.Quota
    title: Any
    button: Any

    def save(self, form: Form) -> HttpResponse:
        raise NotImplementedError

    def get(self, request: HttpRequest) -> HttpResponse:
        return self.show(self.form_class())

    def post(self, request: HttpRequest) -> HttpResponse:
        form, refusal = self.form_class(cleaned(request.POST)), None
        if form.is_valid():
            try:
                spend(self.quota, request)
                return self.save(form)
            except Exception as error:
                refusal = form.refuse(error)
        return as_refusal(self.show(form), refusal)

    def show(self, form: Form) -> HttpResponse:
        context = {"form": form, "title": self.title, "button": self.button}
        return render(self.request, "haccp/form_page.html", context | {"back": reverse("kitchen")})


class SignUpPage(AnonymousPage):
    form_class, quota = RegisterForm, quotas.REGISTER
    title, button = _("Register a kitchen"), _("Create the kitchen")

    def get(self, request: HttpRequest) -> HttpResponse:
        try:
            accounts.registration_tenant()
        except errors.Forbidden as refusal:
            return notice(request, refusal.detail, refusal.status_code)
        return super().get(request)

    def save(self, form: Form) -> HttpResponse:
        request = self.request
        serializer = RegisterSerializer(
            data=form.body | {"csrfToken": request.POST.get("csrfmiddlewaretoken")},
            context={"request": request, "tenant": accounts.registration_tenant()},
        )
        serializer.is_valid(raise_exception=True)
        data = serializer.validated_data
        access = accounts.register(request, data["company"], data["email"], data["person"])
        open_session(request, access)
        return redirect("kitchen-set-up")


class ForgotPasswordPage(AnonymousPage):
    form_class, quota = AddressForm, quotas.ACCOUNT_MAIL
    title, button = _("Forgotten password"), _("Mail me a link")

    def save(self, form: Form) -> HttpResponse:
        passwords.request_reset(self.request, form.cleaned_data["email"])
        return notice(self.request, _("If the account exists, a reset link has been sent to it."))


class SetUpForm(Form):
    address = text(_("Address"))
    fiscal_year_start = day(_("First day"))
    fiscal_year_end = day(_("Last day"))
    opens = clock(_("Opens at"), initial="18:00")
    closes = clock(_("Closes at"), initial="00:00")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.general = list(self)
        self.points = self._rows("point", POINTS, _("What it holds"), foods())
        self.tasks = self._rows("task", TASKS, _("How often"), Frequency.choices)

    def _rows(self, key: str, preset: Any, label: Any, choices: Any) -> list[tuple[Any, Any]]:
        for number, (name, word) in enumerate(preset):
            self.fields[f"{key}{number}"] = text(_("Name"), 100, required=False, initial=name)
            self.fields[f"{key}{number}kind"] = django_forms.ChoiceField(
                label=label, choices=choices, initial=word
            )
        return [(self[f"{key}{n}"], self[f"{key}{n}kind"]) for n in range(len(preset))]

    def kept(self, rows: list[tuple[Any, Any]]) -> list[tuple[str, str]]:
        typed = [(self.cleaned_data.get(a.name), self.cleaned_data.get(b.name)) for a, b in rows]
        return [(name, word) for name, word in typed if name and word]

    def clean(self) -> None:
        if not (self.kept(self.points) and self.kept(self.tasks)):
            raise django_forms.ValidationError(_("Keep at least one point and one task."))


class SetUpPage(FormPage):
    """Onboarding's seven steps, from one form."""

    template, tab = "set_up", "today"
    permission, quota = Permission.MANAGE_SETTINGS, quotas.ONBOARDING

    def get(self, request: HttpRequest, **path: str) -> HttpResponse:
        is_done = self.access.company.onboarding_completed
        return redirect("kitchen-more") if is_done else super().get(request)

    def get_form(self, data: Any) -> Form:
        return SetUpForm(data, initial={"address": self.access.company.address})

    def save(self, form: SetUpForm) -> str:
        company, body, here = self.access.company, form.body, {"departmentId": "kitchen"}
        company.refresh_from_db()
        if company.onboarding_completed:
            raise errors.WrongState(_("This kitchen is already set up."))
        points = [
            {"name": name, "pointType": STORAGE[food].point_types[0], "categories": [food], **here}
            | {"targetTemperature": usual_target(food)}
            for name, food in form.kept(form.points)
        ]
        tasks = [
            {"name": name, "frequency": often, "role": "dipendente", "categories": ["Cuochi"]}
            | here
            for name, often in form.kept(form.tasks)
        ]
        hours = [{"open": body["opens"], "close": body["closes"]}]
        week = {
            "openWeekdays": Weekday.values,
            "businessHours": dict.fromkeys(Weekday.values, hours),
        }
        me = {**StaffSerializer(self.access.member).data}
        steps = {
            "businessInfo": {**BusinessInfoSerializer(company).data, "address": body["address"]},
            "departments": {"departments": [{"id": "kitchen", "name": "Cucina"}]},
            "staff": {"staff": [me | here]},
            "conservation": {"points": points},
            "tasks": {"genericTasks": tasks},
            "inventory": {},
            "calendar": body | week,
        }
        context = {"access": self.access, "request": self.request}
        Onboarding(company, context).complete({"allStepsData": steps})
        return reverse("kitchen")
