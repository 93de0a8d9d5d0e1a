"""The start page: the ways in, and a search for a Pro Loco's agenda."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from tenants.models import Domain, Tenant
from tenants.scoping import all_tenants
from unpli.core.api.errors import as_refusal
from unpli.core.limits import Limit, LimitExceeded
from unpli.core.text import clean

SHOWN = 20
LIMIT = Limit("agenda", "300/m")


@require_safe
def start_page(request: HttpRequest) -> HttpResponse:
    try:
        LIMIT.enforce(request)
    except LimitExceeded as refusal:
        message = {"message": _("Too many requests. Try again in a minute.")}
        return as_refusal(render(request, "unpli/error.html", message), refusal)
    words, tenant = clean(request.GET.get("q", "")), Tenant.default()
    with all_tenants():
        domains = Domain.matching(words).filter(tenant=tenant, is_active=True)
        found = list(domains.select_related("tenant")[: SHOWN + 1])
    context = {"words": words, "domains": found[:SHOWN], "has_more": len(found) > SHOWN}
    return render(request, "tenants/start.html", context | {"tenant": tenant})
