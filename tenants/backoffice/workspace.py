"""The tenant and domain that a person works in: the back office's X-Tenant-Id and X-Domain-Id."""

from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from rest_framework import exceptions

from tenants.authentication import scope_for
from tenants.backoffice.choices import FOUND_AT_ONCE
from tenants.models import Domain, Role, Tenant, User
from tenants.scoping import ALL_COMPANIES, ALL_DOMAINS, ALL_TENANTS, Scope, all_tenants

SESSION_KEY = "workspace"
EVERYWHERE = Scope(ALL_TENANTS, ALL_DOMAINS, ALL_COMPANIES)


@dataclass(frozen=True)
class Workspace:
    scope: Scope
    #: None only for a superadmin, until the first tenant is made.
    tenant: Tenant | None = None
    domain: Domain | None = None

    def __str__(self) -> str:
        return str(self.domain or self.tenant or "")


def can_switch(user: User) -> bool:
    return user.is_at_least(Role.ADMIN)


def of(request: Any) -> Workspace:
    try:
        scope = scope_for(request.user, *request.session.get(SESSION_KEY, ()))
    except exceptions.PermissionDenied:  # What they chose has been deleted since.
        scope = scope_for(request.user)
    with all_tenants():
        if scope is None:
            if (first := Tenant.default() or Tenant.objects.order_by("pk").first()) is None:
                return Workspace(EVERYWHERE)
            scope = Scope(first.pk)
        # Kitchens' records are kept from other roles by the `min_role` of their pages.
        return Workspace(
            replace(scope, company=ALL_COMPANIES),
            Tenant.objects.filter(pk=scope.tenant).first(),  # type: ignore[misc]
            Domain.objects.get(pk=scope.domain_id) if scope.domain_id else None,
        )


class SwitchView(TemplateView):
    template_name = "office/workspace.html"
    title = _("Change where you work")
    site: Any = None

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if not can_switch(request.user):
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        user: Any = self.request.user
        words, choices = self.request.GET.get("q", ""), []
        with all_tenants():
            own = {} if user.is_superuser else {"pk": user.tenant_id}
            for tenant in Tenant.objects.filter(**own).order_by("name"):
                found = list(Domain.matching(words).filter(tenant=tenant)[: FOUND_AT_ONCE + 1])
                choices.append((tenant, found[:FOUND_AT_ONCE], len(found) > FOUND_AT_ONCE))
        context = {"title": self.title, "words": words, "choices": choices}
        return self.site.each_context(self.request) | context

    def post(self, request: Any) -> HttpResponse:
        tenant_id, _colon, domain_id = request.POST.get("workspace", "").partition(":")
        try:
            scope_for(request.user, tenant_id, domain_id)
        except exceptions.PermissionDenied:
            raise PermissionDenied from None
        request.session[SESSION_KEY] = (tenant_id, domain_id)
        return redirect("admin:index")
