from django.urls import URLPattern, URLResolver, include, path, register_converter
from django.urls.converters import StringConverter

from structures.views import auth, bookings, camps, planning, quotes, structures, tables
from unpli.monitoring import health

# Any segment matches an id, so that the view can answer a malformed one in this API's own shape.
register_converter(StringConverter, "id")

camp_routes = [
    path("summary", camps.SummaryView.as_view()),
    path("ical", camps.CalendarView.as_view()),
    path("members", camps.MembersView.as_view()),
    path("members/<id:member_id>", camps.MemberView.as_view()),
    path("suggest", planning.SuggestView.as_view()),
    path("candidates", planning.CandidatesView.as_view()),
    path("candidates/<id:candidate_id>", planning.CandidateView.as_view()),
    path("tasks", planning.TasksView.as_view()),
    path("tasks/<id:task_id>", planning.TaskView.as_view()),
    path("quotes", quotes.CampQuotesView.as_view()),
    path("quotes/compare", quotes.CompareView.as_view()),
]

routes: list[URLPattern | URLResolver] = [
    path("auth/login", auth.LoginView.as_view()),
    path("auth/register", auth.RegisterView.as_view()),
    path("auth/refresh", auth.RefreshView.as_view()),
    path("auth/logout", auth.LogoutView.as_view()),
    path("auth/forgot-password", auth.ForgotPasswordView.as_view()),
    path("auth/reset-password", auth.ResetPasswordView.as_view()),
    path("auth/me", auth.MeView.as_view()),
    path("structures", structures.StructureListView.as_view()),
    path("structures/search", structures.SearchView.as_view()),
    path("structures/import", tables.ImportView.as_view()),
    path("structures/export", tables.ExportView.as_view()),
    path("structures/by-slug/<str:slug>", structures.BySlugView.as_view()),
    path("structures/<id:structure_id>", structures.StructureView.as_view()),
    path("structures/<id:structure_id>/availabilities", structures.AvailabilitiesView.as_view()),
    path("structures/<id:structure_id>/cost-options", structures.CostOptionsView.as_view()),
    path("structures/<id:structure_id>/busy", structures.BusyView.as_view()),
    path("structures/<id:structure_id>/bookings", bookings.BookingsView.as_view()),
    path("structures/<id:structure_id>/bookings/<id:booking_id>", bookings.BookingView.as_view()),
    path("events", camps.CampListView.as_view()),
    path("events/<id:event_id>", camps.CampDetailView.as_view()),
    path("events/<id:event_id>/", include(camp_routes)),
    path("quotes/calc", quotes.CalculationView.as_view()),
    path("quotes/<id:quote_id>", quotes.QuoteView.as_view()),
    path("quotes/<id:quote_id>/export", quotes.QuoteExportView.as_view()),
]

urlpatterns = [path("api/v1/health", health), path("api/v1/", include(routes))]
