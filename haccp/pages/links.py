"""The pages that mailed links open: accepting an invite, and confirming an address."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_GET
from django.views.generic import FormView
from rest_framework.exceptions import APIException

from haccp.errors import describe
from haccp.services import accounts, invites
from tenants.credentials.passwords import find_user
from unpli.core.api.errors import as_refusal


class JoinForm(forms.Form):
    first_name = forms.CharField(label=_("First name"), max_length=100)
    last_name = forms.CharField(label=_("Last name"), max_length=100)
    password = forms.CharField(
        label=_("Password"), strip=False, max_length=256, widget=forms.PasswordInput
    )


class InvitePage(FormView):
    form_class = JoinForm
    template_name = "haccp/invite.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.token = request.GET.get("token", "")
        try:
            self.member = invites.invited(self.token)
        except ValidationError as error:
            return notice(request, error.messages[0], status=400)
        return super().dispatch(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        return {"first_name": self.member.first_name, "last_name": self.member.last_name}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"label_suffix": ""}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        has_account = find_user(self.member.email) is not None
        return super().get_context_data(member=self.member, has_account=has_account, **kwargs)

    def form_valid(self, form: JoinForm) -> HttpResponse:
        try:
            access = invites.accept(self.request, self.token, accounts.Person(**form.cleaned_data))
        except ValidationError as error:
            form.add_error("password", error.messages)
        except APIException as error:
            form.add_error("password", describe(error)["message"])
            return as_refusal(self.form_invalid(form), error)
        else:
            return notice(self.request, _("You have joined %s.") % access.company)
        return self.form_invalid(form)


@require_GET
def verify_email(request: HttpRequest) -> HttpResponse:
    if accounts.verify_email(request.GET.get("token", "")):
        return notice(request, _("Your e-mail address is confirmed."))
    return notice(request, _("The link is wrong, expired or used."), status=400)


def notice(request: HttpRequest, message: Any, status: int = 200) -> HttpResponse:
    return render(request, "haccp/notice.html", {"message": message}, status=status)
