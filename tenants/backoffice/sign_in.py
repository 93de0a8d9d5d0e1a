"""Signing in, and passwords: thin forms over `tenants.credentials`."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView
from rest_framework.exceptions import Throttled
from unfold.forms import AdminOwnPasswordChangeForm, AuthenticationForm
from unfold.widgets import UnfoldAdminEmailInputWidget

from tenants.credentials import passwords


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": _("Wrong e-mail or password, or an account with no back office.")
    }
    throttled: Throttled | None = None

    def clean(self) -> Any:
        try:
            return super().clean()
        except Throttled as refusal:
            self.throttled = refusal
            message = gettext("Too many failed attempts. Try again in a minute.")
            raise forms.ValidationError(message) from None


class OwnPasswordForm(AdminOwnPasswordChangeForm):
    def save(self, commit: bool = True) -> Any:
        password = self.cleaned_data["new_password1"]
        passwords.change_password(self.user, password, keep=self.initial["session"])
        return self.user


class ForgotPasswordForm(forms.Form):
    email = forms.EmailField(label=_("E-mail"), widget=UnfoldAdminEmailInputWidget)


class ForgotPasswordView(FormView):
    template_name = "office/forgot_password.html"
    form_class = ForgotPasswordForm
    site: Any = None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        own = {"title": _("Reset your password")}
        return super().get_context_data(**kwargs) | self.site.each_context(self.request) | own

    def form_valid(self, form: ForgotPasswordForm) -> HttpResponse:
        passwords.request_reset(self.request, form.cleaned_data["email"])
        messages.info(self.request, _("If that address has an account, a link is on its way."))
        return redirect("admin:login")
