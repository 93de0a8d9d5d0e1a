"""A Pro Loco's logo, for anyone."""

from django.http import HttpRequest, HttpResponse, HttpResponseNotModified
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from tenants.models import Domain, DomainLogo
from tenants.scoping import all_tenants
from unpli.core.api.etags import matches


@require_safe
def logo(request: HttpRequest, tenant: str, domain: str) -> HttpResponse:
    with all_tenants():
        shown = Domain.objects.filter(is_active=True, tenant__is_active=True)
        owner = get_object_or_404(shown.exclude(logo_digest=""), tenant__slug=tenant, slug=domain)
        headers = {"ETag": f'"{owner.logo_digest}"', "Cache-Control": "no-cache"}
        if matches(request.headers.get("If-None-Match", ""), owner.logo_digest):
            return HttpResponseNotModified(headers=headers)
        content = bytes(get_object_or_404(DomainLogo.objects, of=owner).content)
    return HttpResponse(content, "image/webp", headers=headers)
