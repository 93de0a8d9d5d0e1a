"""The home page: what comes next, how the year looks, where it is published, what is missing."""

from typing import Any

from django.urls import reverse
from django.utils.text import capfirst

from catalog.admin.dashboard import overview, readiness
from tenants.backoffice import site
from tenants.models import Domain

NEXT_EVENTS = 6
UNREADY_OF_A_KIND = 5
LINKED_DOMAINS = 12


def dashboard(request: Any, context: dict[str, Any]) -> dict[str, Any]:
    if request.workspace.tenant is None:
        return context
    months = overview.events_by_month()
    domains = list(_domains(request)[: LINKED_DOMAINS + 1])
    return context | {
        "next_events": overview.next_events(NEXT_EVENTS),
        "months": months,
        "busiest": max(count for _month, count in months),
        "outlets": [_outlets(request, domain) for domain in domains[:LINKED_DOMAINS]],
        "has_more_domains": len(domains) > LINKED_DOMAINS,
        "unready": list(filter(None, map(_unready, readiness.CHECKED))),
    }


def _domains(request: Any) -> Any:
    own = {"pk": request.workspace.domain.pk} if request.workspace.domain else {}
    return Domain.objects.filter(is_active=True, **own).order_by("name")


def _outlets(request: Any, domain: Domain) -> dict[str, Any]:
    query = f"tenant_id={domain.tenant_id}&domain_id={domain.pk}&period=all&profile=harvester"
    return {
        "domain": domain,
        "feed": f"{reverse('e015-events-list')}?{query}",
        "agenda": reverse("agenda", args=[request.workspace.tenant.slug, domain.slug]),
    }


def _unready(model: Any) -> dict[str, Any] | None:
    page: Any = site.get_model_admin(model)
    gaps = readiness.CHECKED[model]
    records = readiness.unready(model.objects.order_by("-pk"), gaps)
    shown = [
        (record, page.url("change", record.pk), [g for g in gaps if getattr(record, f"lacks_{g}")])
        for record in records[:UNREADY_OF_A_KIND]
    ]
    if not shown:
        return None
    return {
        "kind": capfirst(model._meta.verbose_name_plural),
        "count": records.count(),
        "url": page.url("changelist") + "?missing=any",
        "records": shown,
    }
