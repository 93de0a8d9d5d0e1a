"""The pages under `/cucina`, and the public menu."""

from typing import Any

from django.urls import URLPattern, path

from haccp.pages import kitchen, links, menus, public_menu, readings, records, start


def _routes(kind: records.Kind, listing: Any, form: Any, tab: str = "more") -> list[URLPattern]:
    root, options = f"cucina/{kind.slug}", {"kind": kind, "tab": tab}
    return [
        path(root, listing.as_view(**options), name=f"kitchen-{kind.slug}"),
        path(f"{root}/nuovo", form.as_view(**options)),
        path(f"{root}/<pk>", form.as_view(**options)),
    ]


urlpatterns = [
    path("menu/<key>", public_menu.menu, name="menu"),
    path("menu/<key>/avviso", public_menu.notice, name="menu-notice"),
    path("cucina", kitchen.TodayPage.as_view(), name="kitchen"),
    path("cucina/altro", kitchen.MorePage.as_view(), name="kitchen-more"),
    path("cucina/registro", kitchen.RegisterPage.as_view(), name="kitchen-register"),
    path("cucina/invito", links.InvitePage.as_view(), name="kitchen-invite"),
    path("cucina/conferma", links.verify_email, name="kitchen-verify"),
    path("cucina/iscrizione", start.SignUpPage.as_view(), name="kitchen-sign-up"),
    path("cucina/password", start.ForgotPasswordPage.as_view(), name="kitchen-password"),
    path("cucina/avvio", start.SetUpPage.as_view(), name="kitchen-set-up"),
    path("cucina/letture", readings.ReadingsPage.as_view(), name="kitchen-readings"),
    path("cucina/letture/<pk>", readings.CorrectionPage.as_view(), name="kitchen-reading"),
    path("cucina/logger", readings.LoggerPage.as_view(), name="kitchen-logger"),
    path("cucina/non-conformita", readings.NonConformitiesPage.as_view(), name="kitchen-faults"),
    path("cucina/rettifiche", records.AmendmentsPage.as_view(), name="kitchen-amendments"),
    *_routes(records.POINTS, records.ListPage, records.PlanPage),
    *_routes(records.CALENDAR, records.ListPage, records.PlanPage),
    *_routes(records.TASKS, records.ListPage, records.RecordPage),
    *_routes(records.STAFF, records.ListPage, records.StaffPage),
    *_routes(records.LOTS, records.LotsPage, records.RecordPage, "lots"),
    *_routes(menus.MENUS, records.ListPage, menus.MenuPage, "menus"),
    path("cucina/menu/<pk>/piatti", menus.DishPage.as_view()),
    path("cucina/menu/<pk>/piatti/<dish>", menus.DishPage.as_view()),
]
