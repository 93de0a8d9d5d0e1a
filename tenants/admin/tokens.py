"""Partners' tokens."""

from typing import Any

from django import forms
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _
from unfold.widgets import (
    UnfoldAdminCheckboxSelectMultipleWidget,
    UnfoldBooleanSwitchWidget,
)

from tenants.backoffice.base import ScopedAdmin, register
from tenants.backoffice.forms import ScopedForm
from tenants.models import ApiScope, ApiToken, Role


class ApiTokenForm(ScopedForm):
    scope = forms.MultipleChoiceField(
        label=_("It may read"),
        choices=ApiScope.choices,
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
    )
    renew = forms.BooleanField(
        label=_("Make a new secret"),
        help_text=_("The old one stops working at once."),
        required=False,
        widget=UnfoldBooleanSwitchWidget,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.is_new:
            self.initial["scope"] = ApiScope.values
        if "domain" in self.fields:
            self.fields["domain"].help_text = _("A token with no Pro Loco reads all of them.")


@register(ApiToken)
class ApiTokenAdmin(ScopedAdmin):
    form = ApiTokenForm
    min_role = Role.USER
    icon = "key"
    menu_rank = 50
    list_display = ["name", "token_prefix", "domain", "enabled", "created_at"]
    list_filter = ["enabled", "domain"]
    list_select_related = ["domain"]
    search_fields = ["name", "token_prefix"]
    readonly_fields = ["token_prefix"]

    def get_fields(self, request: Any, obj: Any = None) -> Any:
        return ["name", "domain", "scope", "enabled", *(["token_prefix", "renew"] if obj else [])]

    def save_model(self, request: Any, obj: ApiToken, form: Any, change: bool) -> None:
        if not change or form.cleaned_data["renew"]:
            request.new_secret = obj.set_secret()
        super().save_model(request, obj, form, change)

    def response_add(self, request: Any, obj: ApiToken, post_url_continue: Any = None) -> Any:
        return self.show_secret(request, obj)

    def response_change(self, request: Any, obj: ApiToken) -> Any:
        respond = self.show_secret if hasattr(request, "new_secret") else super().response_change
        return respond(request, obj)

    def show_secret(self, request: Any, token: ApiToken) -> TemplateResponse:
        """In the answer itself: a redirect would have to store the secret on the way."""
        scope = ApiScope.EVENTS if ApiScope.EVENTS in token.scope else ApiScope(token.scope[0])
        context = {
            "title": _("The token's secret"),
            "object": token,
            "opts": self.opts,
            "secret": request.new_secret,
            "url": request.build_absolute_uri(f"/api/public/{scope.resource_name}"),
        }
        context |= self.admin_site.each_context(request)
        return TemplateResponse(request, "office/secret.html", context)
