"""The code that shows an agenda on a Pro Loco's own site."""

from typing import Any

from django.conf import settings
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import translation
from django.utils.html import format_html
from django.utils.translation import gettext as _

from agenda.owners import Owner
from catalog.serializers.base import origin_of
from tenants.backoffice import site
from tenants.models import Domain

FRAME = '<iframe src="{}" title="{}" allow="geolocation" loading="lazy" style="{}"></iframe>'
STYLE = "width: 100%; height: 50rem; border: 0"


def code_view(request: Any) -> HttpResponse:
    """For where the person works or, from the whole federation, for `?domain=` a slug."""
    tenant, domain = request.workspace.tenant, request.workspace.domain
    if tenant is None:
        raise Http404
    if domain is None and (slug := request.GET.get("domain")):
        domain = get_object_or_404(Domain.objects, slug=slug, is_active=True)
    owner = Owner(tenant, domain)
    url = origin_of(request) + owner.path
    context = {
        "title": _("The agenda on your site"),
        "owner": owner,
        "url": url,
        "codes": [(code, name, _code(url, code)) for code, name in settings.LANGUAGES],
    }
    return render(request, "agenda/embedding.html", site.each_context(request) | context)


def _code(url: str, language: str) -> str:
    with translation.override(language):
        return format_html(FRAME, f"{url}?lang={language}", _("Coming events"), STYLE)
