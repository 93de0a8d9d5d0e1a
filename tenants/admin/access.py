"""Who gets in: users and API tokens."""

from typing import Any

from django import forms
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.password_validation import validate_password
from django.db.models import Q, QuerySet
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _
from unfold.widgets import (
    UnfoldAdminCheckboxSelectMultipleWidget,
    UnfoldAdminPasswordWidget,
    UnfoldBooleanSwitchWidget,
)

from tenants import services
from tenants.backoffice.base import ScopedAdmin, register
from tenants.backoffice.forms import ScopedForm
from tenants.credentials.backend import session_of
from tenants.models import ApiScope, ApiToken, Domain, Role, User


class UserForm(ScopedForm):
    new_password = forms.CharField(
        label=_("New password"),
        max_length=256,
        strip=False,
        required=False,
        validators=[validate_password],
        widget=UnfoldAdminPasswordWidget({"autocomplete": "new-password"}),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        self.tenant = self.request.workspace.tenant
        fields["role"].choices = [
            (role, label)
            for role, label in Role.choices
            if self.request.user.is_at_least(role) and (self.tenant or role == Role.SUPERADMIN)
        ]
        fields["new_password"].required = self.is_new
        if not self.is_new:
            fields["new_password"].help_text = _("Leave it empty to keep the password.")
        if "domain" in fields:
            fields["domain"].queryset = Domain.objects.filter(tenant=self.tenant)
            fields["domain"].help_text = _("An operator with no domain works in all of them.")

    def clean_email(self) -> str:
        services.check_email(self.cleaned_data["email"], self.instance)
        return self.cleaned_data["email"].lower()

    def clean(self) -> Any:
        is_superadmin = self.cleaned_data.get("role") == Role.SUPERADMIN
        self.instance.tenant = None if is_superadmin else self.tenant
        return super().clean()


@register(User)
class UserAdmin(ScopedAdmin):
    form = UserForm
    min_role = Role.ADMIN
    spans_tenants = True
    icon = "group"
    menu_rank = 50
    fields = [("name", "email"), ("phone", "new_password"), "role", "domain", "is_active"]
    list_display = ["email", "name", "role", "domain", "is_active", "last_login"]
    list_filter = ["role", "is_active"]
    list_select_related = ["domain"]
    search_fields = ["email", "name"]
    ordering = ["email"]

    def get_queryset(self, request: Any) -> QuerySet:
        """Superadmins belong to no tenant, and see each other in all."""
        here = Q(tenant=request.workspace.tenant) | Q(tenant=None)
        return super().get_queryset(request).filter(here)

    def save_model(self, request: Any, obj: User, form: Any, change: bool) -> None:
        if form.has_changed():
            services.save_user(obj, form.cleaned_data["new_password"], keep=session_of(request))
            if obj == request.user:
                request.user = obj
                update_session_auth_hash(request, obj)

    def get_deleted_objects(self, objs: Any, request: Any) -> Any:
        *found, protected = super().get_deleted_objects(objs, request)
        return *found, [*protected, *([_("your own account")] if request.user in objs else [])]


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
            self.fields["domain"].help_text = _("A token with no domain reads all of them.")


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
