"""Tenants, and what their page shares with that of domains."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from tenants import services
from tenants.backoffice.base import ScopedAdmin, register
from tenants.backoffice.forms import ScopedForm
from tenants.models import Role, Tenant


class SluggedForm(ScopedForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if slug := self.fields.get("slug"):
            slug.required = False
            slug.help_text = _("Its name in links. Left empty, it is made from the name.")

    def clean_slug(self) -> str:
        name = self.cleaned_data.get("name", "")
        try:
            return services.slug_for(self.instance, name, self.cleaned_data["slug"])
        except ValidationError as error:
            raise ValidationError(error.messages) from None


class SluggedAdmin(ScopedAdmin):
    form = SluggedForm
    min_role = Role.ADMIN
    menu_rank = 50
    fields = ["name", "slug", "is_active"]
    list_display = ["name", "slug", "is_active"]
    search_fields = ["name", "slug"]
    ordering = ["name"]


@register(Tenant)
class TenantAdmin(SluggedAdmin):
    """An admin may rename their own. As in the API, a tenant is deactivated and never deleted."""

    icon = "account_balance"
    spans_tenants = True

    def has_add_permission(self, request: Any, obj: Any = None) -> bool:
        return super().has_add_permission(request) and request.user.is_superuser

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    def get_readonly_fields(self, request: Any, obj: Any = None) -> Any:
        return [] if request.user.is_superuser else ["is_active"]
