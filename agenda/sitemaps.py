"""A tenant's sitemap index, and its parts. A part is a range of ids, so it seldom changes."""

from collections.abc import Iterable

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.html import escape
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from agenda.owners import KINDS, LISTED, Owner
from agenda.views.base import limited
from catalog.documents.query import Criteria, select
from catalog.documents.selection import Selection
from catalog.models.documents import Document
from catalog.resources import BY_NAME, Resource
from catalog.serializers.base import origin_of
from tenants.models import Domain, Tenant
from tenants.scoping import entered
from unpli.core.sql import Sql

#: The protocol allows 50,000.
IDS_A_PART = 10_000
AGENDAS = "agendas"


@require_safe
def robots(request: HttpRequest) -> HttpResponse:
    lines = ["User-agent: *", "Disallow: /admin/", f"Sitemap: {origin_of(request)}/sitemap.xml", ""]
    return HttpResponse("\n".join(lines), "text/plain")


@require_safe
@gzip_page
@limited
def index(request: HttpRequest, tenant: str | None = None) -> HttpResponse:
    """With no tenant named, the default one's."""
    if not (tenant := tenant or getattr(Tenant.default(), "slug", None)):
        raise Http404
    parts = [(AGENDAS, 0)]
    with entered(Owner.named(tenant).scope):
        for kind in KINDS:
            numbers = _listed(BY_NAME[kind], f"DISTINCT record_id / {IDS_A_PART}").rows()
            parts += [(kind, number) for (number,) in sorted(numbers)]
    paths = (reverse("sitemap-part", args=[tenant, *each]) for each in parts)
    return _xml(request, "sitemapindex", "sitemap", ((path, None) for path in paths))


@require_safe
@gzip_page
@limited
def part(request: HttpRequest, tenant: str, kind: str, number: int) -> HttpResponse:
    owner = Owner.named(tenant)
    with entered(owner.scope):
        pages = _agendas(owner) if (kind, number) == (AGENDAS, 0) else _pages(owner, kind, number)
    if not pages:
        raise Http404
    return _xml(request, "urlset", "url", pages)


def _agendas(owner: Owner) -> list[tuple[str, object]]:
    slugs = Domain.objects.filter(is_active=True).order_by("pk").values_list("slug", flat=True)
    return [(owner.path, None), *((f"{owner.path}/{slug}", None) for slug in slugs)]


def _pages(owner: Owner, kind: str, number: int) -> list[tuple[str, object]]:
    if kind not in KINDS or number > 10**9:
        return []
    resource = BY_NAME[kind]
    first, after = (resource.key(each * IDS_A_PART) for each in (number, number + 1))
    within = Sql("id >= %s AND id < %s", first, after)
    rows = sorted(_listed(resource, "record_id, domain_id, changed_at", within).rows())
    owners = owner.of_domains({domain_id for _, domain_id, _ in rows})
    return [(owners[domain].path_of(resource, pk), at.date()) for pk, domain, at in rows]


def _listed(resource: Resource, columns: str, *conditions: Sql) -> Sql:
    shown = Selection(resource, Criteria(statuses=LISTED)).conditions
    return select(columns, Document, resource, *shown, *conditions)


def _xml(
    request: HttpRequest, root: str, tag: str, pages: Iterable[tuple[str, object]]
) -> HttpResponse:
    origin = escape(origin_of(request))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">',
        *(
            f"<{tag}><loc>{origin}{path}</loc>{f'<lastmod>{day}</lastmod>' if day else ''}</{tag}>"
            for path, day in pages
        ),
        f"</{root}>",
    ]
    return HttpResponse("\n".join(lines), "application/xml; charset=utf-8")
