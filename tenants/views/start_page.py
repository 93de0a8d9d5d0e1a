"""The start page: the ways in, and a search for a Pro Loco's agenda."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from tenants.models import Domain, Tenant
from tenants.scoping import all_tenants
from tenants.views.public_pages import limited
from unpli.core.text import clean

SHOWN = 20


@require_safe
@limited
def start_page(request: HttpRequest) -> HttpResponse:
    words, tenant = clean(request.GET.get("q", "")), Tenant.default()
    with all_tenants():
        domains = Domain.matching(words).filter(tenant=tenant, is_active=True)
        found = list(domains.select_related("tenant")[: SHOWN + 1])
    context = {"words": words, "domains": found[:SHOWN], "has_more": len(found) > SHOWN}
    return render(request, "tenants/start.html", context | {"tenant": tenant})
