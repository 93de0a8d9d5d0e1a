"""Every API route stands twice: at its own path, and under `/api/v1`."""

from django.urls import include, path

from haccp.onboarding import STEPS
from haccp.pages import urls as pages
from haccp.views import (
    auth,
    daily,
    history,
    inventory,
    menus,
    onboarding,
    organisation,
    oversight,
    reports,
)
from unpli.core.api.routers import Router
from unpli.shared_paths import SHARED_PATHS

router = Router()
router.register("departments", organisation.DepartmentViewSet, "department")
router.register("staff", organisation.StaffViewSet, "staff")
router.register("conservation-points", organisation.PointViewSet, "conservation-point")
router.register("calendars", history.WorkingYearViewSet, "calendar")
router.register("amendments", history.AmendmentViewSet, "amendment")
router.register("temperature-readings", daily.ReadingViewSet, "reading")
router.register("tasks", daily.TaskViewSet, "task")
router.register("task-completions", daily.CompletionViewSet, "task-completion")
router.register("non-conformities", daily.NonConformityViewSet, "non-conformity")
router.register("product-categories", inventory.ProductCategoryViewSet, "product-category")
router.register("products", inventory.ProductViewSet, "product")
router.register("menus", menus.MenuViewSet, "menu")
router.register("shopping-lists", inventory.ShoppingListViewSet, "shopping-list")
router.register("security/events", oversight.SecurityEventViewSet, "security-event")
router.register("audit/logs", oversight.AuditLogViewSet, "audit-log")

account_routes = [
    path("auth/csrf", auth.CsrfView.as_view()),
    path("auth/login", auth.LoginView.as_view()),
    path("auth/register", auth.RegisterView.as_view()),
    path("auth/invite/accept", auth.AcceptInviteView.as_view()),
    path("auth/logout", auth.LogoutView.as_view()),
    path("auth/refresh", auth.RefreshView.as_view()),
    path("auth/forgot-password", auth.ForgotPasswordView.as_view()),
    path("auth/reset-password", auth.ResetPasswordView.as_view()),
    path("auth/session", auth.SessionView.as_view()),
    path("auth/switch-company", auth.SwitchCompanyView.as_view()),
    path("auth/verify-email", auth.VerifyEmailView.as_view()),
    path("auth/send-verification", auth.SendVerificationView.as_view()),
    path("onboarding/progress", onboarding.ProgressView.as_view()),
    *(path(f"onboarding/step/{n}", onboarding.StepView.numbered(n)) for n in STEPS),
    path("onboarding/complete", onboarding.CompleteView.as_view()),
]
data = [
    path("company", onboarding.SettingsView.as_view()),
    path("vocabularies", onboarding.VocabulariesView.as_view()),
    path("conservation-points/<pk>/readings/import", daily.ImportView.as_view()),
    path("recalls", menus.RecallView.as_view()),
    path("audit/compliance", reports.ComplianceView.as_view()),
    path("audit/register", reports.RegisterView.as_view()),
    path("graphql", reports.GraphQLView.as_view()),
    *router.urls,
]
unshared = [route for route in account_routes if f"/api/v1/{route.pattern}" not in SHARED_PATHS]

urlpatterns = [
    *account_routes,
    path("api/", include((data, "haccp"))),
    path("api/v1/", include((unshared + data, "haccp-v1"))),
    *pages.urlpatterns,
]
