"""The whole audit trail, for admins."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from tenants.backoffice import history
from tenants.backoffice.base import ScopedAdmin, register
from tenants.models import AuditEntry, Role


@register(AuditEntry)
class AuditEntryAdmin(ScopedAdmin):
    min_role = Role.ADMIN
    read_only = True
    icon = "history"
    menu_rank = 60
    fields = [("created_at", "summary", "record_id"), ("user_email", "address"), "differences"]
    readonly_fields = ["summary", "differences"]
    list_display = ["created_at", "summary", "record_id", "user_email"]
    search_fields = ["user_email", "table", "=record_id"]
    show_full_result_count = False

    def get_queryset(self, request: Any) -> QuerySet:
        """It tells nothing of the records that the person may not open."""
        pages = self.admin_site._registry.values()
        tables = [page.opts.db_table for page in pages if page.has_view_permission(request)]
        return super().get_queryset(request).filter(table__in=tables)

    @admin.display(description=_("action"))
    def summary(self, entry: AuditEntry) -> str:
        return history.summary(entry)

    @admin.display(description=_("changes"))
    def differences(self, entry: AuditEntry) -> str:
        context = {"differences": history.differences(entry)}
        return render_to_string("office/differences.html", context)
