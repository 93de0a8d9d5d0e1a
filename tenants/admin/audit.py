"""The whole audit trail, for admins."""

from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet, TextField, Value
from django.db.models.fields.json import KT
from django.db.models.functions import Concat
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
    menu_name = _("Audit trail")
    menu_rank = 60
    fields = [("created_at", "summary", "record"), ("user_email", "address"), "differences"]
    readonly_fields = ["summary", "record", "differences"]
    list_display = ["created_at", "summary", "record", "user_email"]
    search_fields = ["user_email"]
    show_full_result_count = False

    def get_queryset(self, request: Any) -> QuerySet:
        """It tells nothing of the records that the person may not open."""
        pages = self.admin_site._registry.values()
        tables = [page.opts.db_table for page in pages if page.has_view_permission(request)]
        return super().get_queryset(request).filter(table__in=tables)

    def get_search_results(self, request: Any, queryset: QuerySet, search_term: str) -> Any:
        """A name finds every entry of the record that has it, or once had."""
        if not (words := search_term[:200].split()):
            return queryset, False
        columns = (f"{side}__{key}" for side in ("before", "after") for key in history.NAMING)
        texts = {f"text_{at}": KT(column) for at, column in enumerate(columns)}
        named = queryset.alias(**texts)
        for word in words[:10]:
            named = named.filter(
                Q(**{f"{text}__mentions": word for text in texts}, _connector=Q.OR)
            )
        key = Concat("table", Value(" "), "record_id", output_field=TextField())
        found = Q(key__in=named.order_by().values(found=key))
        typed = " ".join(words)
        found |= Q(user_email__mentions=typed) | Q(table__mentions=typed) | Q(record_id=typed)
        return queryset.alias(key=key).filter(found), False

    def get_changelist_instance(self, request: Any) -> Any:
        changelist = super().get_changelist_instance(request)
        names = history.names_of(changelist.result_list)
        for entry in changelist.result_list:
            entry.name = names[entry.pk]
        return changelist

    @admin.display(description=_("record"))
    def record(self, entry: AuditEntry) -> str:
        return getattr(entry, "name", None) or history.names_of([entry])[entry.pk]

    @admin.display(description=_("action"))
    def summary(self, entry: AuditEntry) -> str:
        return history.summary(entry)

    @admin.display(description=_("changes"))
    def differences(self, entry: AuditEntry) -> str:
        context = {"differences": history.differences(entry)}
        return render_to_string("office/differences.html", context)
