"""The page that an invitation links to: choose a password, and go in."""

from typing import Any

from django.contrib.auth import login
from django.contrib.auth.password_validation import CommonPasswordValidator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.generic import FormView

from tenants.credentials import passwords
from tenants.scoping import all_tenants
from tenants.views.reset_page import NewPasswordForm
from tenants.writes import write_batch


class FirstPasswordForm(NewPasswordForm):
    def clean_password(self) -> str:
        """Stricter than the API, whose released clients may send a common one."""
        CommonPasswordValidator().validate(self.cleaned_data["password"])
        return self.cleaned_data["password"]


class InvitationPage(FormView):
    form_class = FirstPasswordForm
    template_name = "tenants/invitation.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        person = passwords.holder_of(self.request.GET.get("token", ""))
        return super().get_context_data(**kwargs) | {"person": person}

    def form_valid(self, form: NewPasswordForm) -> HttpResponse:
        token = self.request.GET.get("token", "")
        with all_tenants(), write_batch():
            if (user := passwords.reset_password(token, form.cleaned_data["password"])) is None:
                return self.form_invalid(form)
            user.email_verified = True
            user.save(update_fields=["email_verified"])
        if not user.is_staff:
            return self.render_to_response({"done": True})
        login(self.request, user)
        if user.manages_domain:
            return redirect("admin:tenants_domain_change", user.domain_id)
        return redirect("admin:index")
