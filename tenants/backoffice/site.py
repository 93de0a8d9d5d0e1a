"""The site: who may enter, in which scope, and what surrounds each page."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from csp.decorators import csp_update
from django.conf import settings
from django.contrib.auth.views import PasswordChangeView
from django.http import Http404, HttpResponse
from django.urls import URLPattern, path, reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.views.i18n import JavaScriptCatalog, set_language
from unfold.sites import UnfoldAdminSite

from tenants import scoping
from tenants.backoffice import domains, sign_in, towns, workspace, writing
from tenants.credentials.backend import session_of
from tenants.writes.actor import act_as
from unpli.core.api.errors import as_refusal
from unpli.core.text import clean

View = Callable[..., Any]

with_own_policy: Any = csp_update(settings.BACK_OFFICE_POLICY)


class BackOffice(UnfoldAdminSite):
    index_title = _("Home")
    login_form = sign_in.SignInForm
    #: Other apps' pages, by the name of their path and their route.
    added_views: dict[str, View] = {}

    def has_permission(self, request: Any) -> bool:
        return super().has_permission(request) and session_of(request) is not None

    def admin_view(self, view: View, cacheable: bool = False) -> View:
        """Run `view` in the person's scope and, unless it says `batches_writes = False`, a POST
        in one batch."""

        @wraps(view)
        def scoped(request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
            asked = (request.path, *(text for _, texts in request.GET.lists() for text in texts))
            if any(text != clean(text) for text in (*asked, *request.GET)):
                raise Http404
            act_as(request.user)
            request.workspace = workspace.of(request)
            page = getattr(view, "__self__", None)
            is_global = getattr(page, "spans_tenants", False) and request.user.is_superuser
            scoping.activate(workspace.EVERYWHERE if is_global else request.workspace.scope)
            if request.method != "POST":
                return view(request, *args, **kwargs)
            request.POST = writing.cleaned(request.POST)
            if not getattr(view, "batches_writes", True):
                return view(request, *args, **kwargs)
            return writing.in_one_batch(request, lambda: view(request, *args, **kwargs))

        return with_own_policy(super().admin_view(scoped, cacheable))

    def extra_urls(self) -> list[URLPattern]:
        forgot = with_own_policy(sign_in.ForgotPasswordView.as_view(site=self))
        switch = self.admin_view(workspace.SwitchView.as_view(site=self))
        return [
            path("language/", set_language, name="set_language"),
            path("forgot-password/", forgot, name="admin_password_reset"),
            path("workspace/", switch, name="workspace"),
            path("domains/", self.admin_view(domains.search_view), name="domain_search"),
            path("towns/", self.admin_view(towns.search_view), name="towns"),
            *(path(f"{n}/", self.admin_view(view), name=n) for n, view in self.added_views.items()),
        ]

    def login(self, request: Any, extra_context: Any = None) -> HttpResponse:
        response = with_own_policy(super().login)(request, extra_context)
        form = getattr(response, "context_data", {}).get("form")
        return as_refusal(response, getattr(form, "throttled", None))

    def password_change(self, request: Any, extra_context: Any = None) -> Any:
        return PasswordChangeView.as_view(
            form_class=sign_in.OwnPasswordForm,
            success_url=reverse("admin:password_change_done"),
            extra_context=self.each_context(request),
            initial={"session": session_of(request)},
        )(request)

    def i18n_javascript(self, request: Any, extra_context: Any = None) -> Any:
        return JavaScriptCatalog.as_view(packages=["django.contrib.admin", "tenants"])(request)

    def search(self, request: Any, extra_context: Any = None) -> Any:
        raise Http404  # The theme's search across models caches by user, whatever the tenant.

    def each_context(self, request: Any) -> dict[str, Any]:
        context = super().each_context(request)
        context["languages_action"] = reverse("admin:set_language")
        if current := getattr(request, "workspace", None):
            context["site_subheader"] = str(current)
            if workspace.can_switch(request.user):
                link = {"title": workspace.SwitchView.title, "link": reverse("admin:workspace")}
                context["site_dropdown"] = [link | {"icon": "swap_horiz"}]
        return context

    def get_sidebar_list(self, request: Any) -> list[dict[str, Any]]:
        """The pages that the person may open, by section, in the order they were registered."""
        if not hasattr(request, "workspace"):
            return []
        home = reverse("admin:index")
        sections = {"": [_item(self.index_title, "home", home, request.path == home)]}
        pages: Any = self._registry.values()
        for page in sorted(pages, key=lambda page: page.menu_rank):
            if page.in_menu and page.has_view_permission(request):
                link = page.url("changelist")
                name = page.menu_name or capfirst(page.opts.verbose_name_plural)
                section = page.section or page.opts.app_config.verbose_name
                item = _item(name, page.icon, link, request.path.startswith(link))
                sections.setdefault(str(section), []).append(item)
        return [
            {"title": title, "items": items, "collapsible": at > 1}
            for at, (title, items) in enumerate(sections.items())
        ]


def _item(title: Any, icon: str, link: str, active: bool) -> dict[str, Any]:
    return {"title": title, "icon": icon, "link": link, "active": active, "has_permission": True}


site = BackOffice()
