"""`/menu/{key}`: a published menu for the guests, and the notice to pin up."""

import segno
from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone, translation
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from haccp.services.menus import PublicMenu, published_menu
from haccp.vocabularies import Allergen


@require_safe
@never_cache  # A change to an allergen must show at once.
def menu(request: HttpRequest, key: str) -> HttpResponse:
    with translation.override(_language(request, translation.get_language() or "it")):
        whole = _found(key)
        hidden = [each for each in Allergen if each in request.GET.getlist("hide")]
        shown = whole.without(hidden)
        context = {
            "menu": shown,
            "allergens": list(Allergen),
            "hidden": hidden,
            "hidden_count": len(whole.dishes) - len(shown.dishes),
        }
        return _page(request, "haccp/menu.html", context)


@require_safe
@never_cache
def notice(request: HttpRequest, key: str) -> HttpResponse:
    with translation.override(_language(request, "it")):  # The law asks for Italian.
        found = _found(key)
        link = request.build_absolute_uri(reverse("menu", args=[found.key]))
        with translation.override("en"):
            english = [str(each.label) for each in Allergen]
        context = {
            "menu": found,
            "allergens": list(zip(Allergen, english, strict=True)),
            "link": link,
            "printed": timezone.now(),
            "qr_code": segno.make_qr(link, error="m").svg_data_uri(scale=4, border=4, light="#fff"),
        }
        return _page(request, "haccp/menu_notice.html", context)


def _language(request: HttpRequest, default: str) -> str:
    asked = request.GET.get("lang", "")
    return asked if asked in dict(settings.LANGUAGES) else default


def _found(key: str) -> PublicMenu:
    if (found := published_menu(key)) is None:
        raise Http404
    return found


def _page(request: HttpRequest, template: str, context: dict[str, object]) -> HttpResponse:
    response = render(request, template, context)
    response["Content-Language"] = translation.get_language() or "it"
    return response
