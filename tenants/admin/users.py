"""People: an admin's whole tenant, or a manager's own Pro Loco."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.utils import flatten_fieldsets
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.password_validation import validate_password
from django.db.models import Q, QuerySet
from django.utils.translation import gettext, ngettext, pgettext
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminPasswordWidget, UnfoldBooleanSwitchWidget

from tenants import people, services
from tenants.backoffice.base import ScopedAdmin, register
from tenants.backoffice.forms import ScopedForm
from tenants.credentials import invitations
from tenants.credentials.backend import session_of
from tenants.models import Domain, Role, User
from tenants.scoping import current_scope


class PersonForm(ScopedForm):
    """All that a manager sees of it."""

    def clean_email(self) -> str:
        services.check_email(self.cleaned_data["email"], self.instance)
        return self.cleaned_data["email"].lower()

    def clean(self) -> Any:
        people.check_change(self.instance, self.cleaned_data, self.request.user)
        return super().clean()


class UserForm(PersonForm):
    new_password = forms.CharField(
        label=_("New password"),
        max_length=256,
        strip=False,
        required=False,
        validators=[validate_password],
        # Kept after an error: left empty, it would mean something else.
        widget=UnfoldAdminPasswordWidget({"autocomplete": "new-password"}, render_value=True),
    )
    whole_federation = forms.BooleanField(
        label=_("The whole federation"),
        help_text=_("An operator with no Pro Loco can change the content of every one."),
        required=False,
        widget=UnfoldBooleanSwitchWidget,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        user, self.tenant = self.instance, self.request.workspace.tenant
        fields["role"].choices = [
            (role, label)
            for role, label in Role.choices
            if self.request.user.is_at_least(role) and (self.tenant or role == Role.SUPERADMIN)
        ]
        fields["new_password"].help_text = (
            _("Leave it empty: they are mailed an invitation, and choose their own.")
            if self.is_new
            else _("Leave it empty to keep the password.")
        )
        if "domain" in fields:
            fields["domain"].queryset = Domain.objects.filter(tenant=self.tenant)
            works_in_all = user.role == Role.USER and user.domain_id is None
            self.initial["whole_federation"] = works_in_all and not self.is_new

    def clean(self) -> Any:
        data = self.cleaned_data
        self.instance.tenant = None if data.get("role") == Role.SUPERADMIN else self.tenant
        is_operator = data.get("role") == Role.USER
        if is_operator and "domain" in data and bool(data["domain"]) == data["whole_federation"]:
            message = gettext("Choose either a Pro Loco or “The whole federation”.")
            self.add_error("domain", message)
        return super().clean()


class WaitingFilter(admin.SimpleListFilter):
    title = _("invitation")
    parameter_name = "invitation"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, Any]]:
        return [("waiting", _("Not accepted yet"))]

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        return queryset.filter(invitations.WAITING) if self.value() else queryset


def _is_admin(request: Any) -> bool:
    return request.user.is_at_least(Role.ADMIN)


@register(User)
class UserAdmin(ScopedAdmin):
    form = UserForm
    min_role = Role.ADMIN
    for_managers = True
    spans_tenants = True
    icon = "group"
    menu_rank = 50
    actions = ["invite_again"]
    fields = [
        ("name", "email"),
        ("phone", "new_password"),
        "role",
        "domain",
        "whole_federation",
        "manages_domain",
        "is_active",
    ]
    list_display = ["email", "name", "position", "domain", "state", "last_login"]
    list_filter = ["role", "manages_domain", "is_active", WaitingFilter, "domain"]
    list_select_related = ["domain"]
    search_fields = ["email", "name", "domain__name"]
    ordering = ["email"]

    def get_queryset(self, request: Any) -> QuerySet:
        """Superadmins belong to no tenant, and see each other in all."""
        here = Q(tenant=request.workspace.tenant) | Q(tenant=None)
        return people.within_reach(super().get_queryset(request).filter(here), request.user)

    def get_fields(self, request: Any, obj: Any = None) -> Any:
        settled = ("whole_federation",) if current_scope().domain_id else ()
        return [line for line in super().get_fields(request, obj) if line not in settled]

    def get_fieldsets(self, request: Any, obj: Any = None) -> Any:
        fieldsets = super().get_fieldsets(request, obj)
        if _is_admin(request):
            return fieldsets
        hint = None if obj else _("They are mailed an invitation, and choose a password.")
        own = [("name", "email"), ("phone",), *([("is_active",)] if obj else [])]
        offered = flatten_fieldsets(fieldsets)
        lines = [tuple(name for name in line if name in offered) for line in own]
        return [(None, {"fields": list(filter(None, lines)), "description": hint})]

    def get_list_filter(self, request: Any) -> Any:
        """A manager's people all have one role."""
        filters = super().get_list_filter(request)
        return [each for each in filters if each != "role" or _is_admin(request)]

    def get_readonly_fields(self, request: Any, obj: Any = None) -> Any:
        fixed = ["email"] if obj and not _is_admin(request) else []
        return [*super().get_readonly_fields(request, obj), *fixed]

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        if not _is_admin(request):
            kwargs["form"] = PersonForm
        return super().get_form(request, obj, change, **kwargs)

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and _is_admin(request)

    def save_model(self, request: Any, obj: User, form: Any, change: bool) -> None:
        if not form.has_changed():
            return
        services.save_user(obj, form.cleaned_data.get("new_password"), keep=session_of(request))
        if obj == request.user:
            request.user = obj
            update_session_auth_hash(request, obj)
        if "email" in form.changed_data and obj.can_sign_in and not obj.has_usable_password():
            invitations.invite(request, obj)
            self.message_user(request, gettext("An invitation is on its way to %s.") % obj.email)

    def get_deleted_objects(self, objs: Any, request: Any) -> Any:
        *found, protected = super().get_deleted_objects(objs, request)
        if request.user in objs:
            protected = [refusal := gettext("You cannot delete your own account.")]
            request.deletion = request.deletion._replace(refusal=refusal)
        return *found, protected

    @admin.display(description=_("role"), ordering="role")
    def position(self, user: User) -> Any:
        return (
            pgettext("of a Pro Loco", "Manager") if user.manages_domain else user.get_role_display()
        )

    @admin.display(description=_("account"), ordering="is_active")
    def state(self, user: User) -> Any:
        if not user.is_active:
            return _("Deactivated")
        return _("Active") if user.has_usable_password() else _("Waiting for a password")

    @admin.action(description=_("Send the invitation again"), permissions=["change"])
    def invite_again(self, request: Any, users: QuerySet) -> None:
        waiting = users.filter(invitations.WAITING).select_related("tenant", "domain")
        invited = [user for user in waiting if user.can_sign_in]
        invitations.invite_all(request, invited)
        sent = ngettext("%d invitation was sent.", "%d invitations were sent.", len(invited))
        self.message_user(request, sent % len(invited))
        if others := users.count() - len(invited):
            left_out = gettext("Left out, as they have a password or are not active: %d.")
            self.message_user(request, left_out % others, messages.WARNING)
