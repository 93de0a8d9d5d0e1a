"""The page that a reset mail links to, unless PASSWORD_RESET_URL names a front end's own."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from tenants.credentials import passwords


class NewPasswordForm(forms.Form):
    password = forms.CharField(
        label=_("New password"),
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    confirmation = forms.CharField(label=_("Repeat it"), strip=False, widget=forms.PasswordInput)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and data["password"] != data["confirmation"]:
            self.add_error("confirmation", _("The two passwords differ."))
        return data


class ResetPasswordPage(FormView):
    form_class = NewPasswordForm
    template_name = "tenants/reset_password.html"

    def form_valid(self, form: NewPasswordForm) -> HttpResponse:
        token = self.request.GET.get("token", "")
        if passwords.reset_password(token, form.cleaned_data["password"]):
            return self.render_to_response({"done": True})
        form.add_error(None, _("This link has expired or has been used. Ask for a new one."))
        return self.form_invalid(form)
