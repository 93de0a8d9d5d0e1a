"""What the kitchen's pages share: the session, refusals, and forms saved by the API's own code."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views import View
from django.views.decorators.cache import never_cache
from rest_framework import exceptions

from haccp import errors, quotas
from haccp.access import Access, Permission, company_write, find_access
from haccp.pages.links import notice
from haccp.services import accounts, security
from haccp.vocabularies import SecurityEventType
from tenants import scoping
from tenants.backoffice.writing import cleaned
from tenants.credentials import sessions
from tenants.models import Session
from tenants.writes.actor import act_as
from unpli.core.api.errors import as_api_error, as_refusal

#: The browser's cookie names one of the APIs' own sessions, so whatever ends those ends this.
SESSION_KEY = "kitchen_session"


class Form(forms.Form):
    """Its fields have the API's names in snake case, so values and errors pass straight through."""

    template_name = "haccp/form.html"

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"label_suffix": ""} | kwargs)

    @property
    def body(self) -> dict[str, Any]:
        return {errors.camel(name): value for name, value in self.cleaned_data.items()}

    def refuse(self, error: Exception) -> exceptions.APIException:
        """Show what the API would answer beside the fields concerned. A bug is raised again."""
        refusal = as_api_error(error)
        if refusal is None or refusal.status_code == 404:
            raise error
        body = errors.describe(refusal)
        names = {errors.camel(name): name for name in self.fields}
        for path, message in (body["details"] or {"": body["message"]}).items():
            self.add_error(names.get(path.rpartition(".")[2]), message)
        return refusal


class SignInForm(Form):
    email = forms.EmailField(
        label=_("E-mail"), widget=forms.EmailInput({"autocomplete": "username"})
    )
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        max_length=256,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )


def open_session(request: HttpRequest, access: Access) -> None:
    request.session.cycle_key()
    session, _token = sessions.open_session(access.user, access.company.id)
    request.session[SESSION_KEY] = str(session.pk)


def spend(quota: quotas.Quota, request: HttpRequest, who: str | None = None) -> None:
    for limit in quota.limits:
        limit.enforce(request, who)


@method_decorator(never_cache, "dispatch")
class SignedInPage(View):
    """Shows the sign-in form until there is a session and a company."""

    session: Session
    access: Access
    permission = Permission.READ
    #: The entry of the navigation bar that it belongs to.
    tab = "more"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        session = sessions.live_session(pk=request.session.get(SESSION_KEY))
        access = session and find_access(session.user, session.company_id)
        if not (session and access):
            return self.sign_in(request)
        self.session, self.access = session, access
        act_as(access.user)
        scoping.activate(access.scope)
        try:
            self.require(self.permission)
            return super().dispatch(request, *args, **kwargs)
        except Exception as error:
            if (refusal := as_api_error(error)) is None:
                raise
            self._report(refusal)
            body = errors.describe(refusal)
            message = " ".join(body["details"].values()) or body["message"]
            if request.method != "POST":
                return notice(request, message, refusal.status_code)
            messages.error(request, message)
            return redirect(request.path if hasattr(self, "get") else "kitchen")

    def _report(self, refusal: exceptions.APIException) -> None:
        if isinstance(refusal, errors.Forbidden):
            security.report(SecurityEventType.PERMISSION_VIOLATION, self.access, self.request)

    def sign_in(self, request: HttpRequest) -> HttpResponse:
        form, refusal = SignInForm(request.POST if "password" in request.POST else None), None
        if form.is_valid():
            try:
                user = accounts.authenticate(request, **form.cleaned_data)
                if (access := find_access(user)) is None:
                    raise errors.NoCompany(_("This account is not on the staff of any kitchen."))
            except exceptions.APIException as error:
                refusal = form.refuse(error)
            else:
                open_session(request, access)
                return redirect(request.get_full_path())
        context = {"form": form, "may_register": accounts.is_registration_open()}
        return as_refusal(render(request, "haccp/sign_in.html", context), refusal)

    def require(self, permission: Permission) -> None:
        if not self.access.may(permission):
            raise errors.Forbidden

    def show(self, template: str, **context: Any) -> HttpResponse:
        may = {permission.value: True for permission in self.access.permissions}
        shared = {"access": self.access, "may": may, "tab": self.tab}
        return render(self.request, f"haccp/{template}.html", shared | context)

    def valid(self, serializer_class: Any, body: Mapping[str, Any], row: Any = None) -> Any:
        """One of the API's serializers, once it has accepted `body`."""
        context = {"access": self.access, "request": self.request}
        serializer = serializer_class(row, data=body, context=context, partial=row is not None)
        serializer.is_valid(raise_exception=True)
        return serializer


class FormPage(SignedInPage):
    """One form. If it is refused, nothing is saved and it comes back as it was typed."""

    template = "form_page"
    quota = quotas.OTHER

    def get_form(self, data: Any) -> Form:
        raise NotImplementedError

    def save(self, form: Any) -> str:
        """Returns where to go next."""
        raise NotImplementedError

    def get_context(self) -> dict[str, Any]:
        return {}

    def get(self, request: HttpRequest, **path: str) -> HttpResponse:
        return self.show(self.template, form=self.get_form(None), **self.get_context())

    def post(self, request: HttpRequest, **path: str) -> HttpResponse:
        form, refusal = self.get_form(cleaned(request.POST)), None
        if form.is_valid():
            try:
                spend(self.quota, request, f"user {self.access.user.pk}")
                with company_write():
                    following = self.save(form)
            except Exception as error:
                self._report(refusal := form.refuse(error))
            else:
                messages.success(request, _("Saved."))
                return redirect(following)
        return as_refusal(self.show(self.template, form=form, **self.get_context()), refusal)
