from django.urls import include, path

from tenants.views import access, auth, invitation_page, logos, reset_page, start_page, tenancy
from unpli.core.api.routers import Router

router = Router()
router.register("users", access.UserViewSet, "user")
router.register("api-tokens", access.ApiTokenViewSet, "api-token")
router.register("domains", tenancy.DomainListViewSet, "domain")
router.register("admin/tenants", tenancy.TenantViewSet, "tenant")
router.register(
    r"admin/tenants/(?P<tenant_id>[0-9]+)/domains", tenancy.TenantDomainViewSet, "tenant-domain"
)

urlpatterns = [
    path("", start_page.start_page, name="home"),
    path("api/auth/login", auth.LoginView.as_view()),
    path("api/auth/logout", auth.LogoutView.as_view()),
    path("api/auth/change-password", auth.ChangePasswordView.as_view()),
    path("api/auth/forgot-password", auth.ForgotPasswordView.as_view()),
    path("api/auth/reset-password", auth.ResetPasswordView.as_view()),
    path("api/me", auth.MeView.as_view()),
    path("api/tenant", tenancy.CurrentTenantView.as_view()),
    path("api/", include(router.urls)),
    path("reset-password", reset_page.ResetPasswordPage.as_view(), name="reset-password"),
    path("invitation", invitation_page.InvitationPage.as_view(), name="invitation"),
    path("logos/<slug:tenant>/<slug:domain>", logos.logo, name="logo"),
]
