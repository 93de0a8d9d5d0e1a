"""The bin."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from catalog.bin.keeping import KEPT_MODELS, discard
from catalog.bin.restoring import restore
from catalog.models import BinEntry
from catalog.models.bin import DAYS_IN_BIN
from tenants.backoffice import ScopedAdmin, register
from tenants.models import Role

SHOWN_MESSAGES = 20


class KindFilter(admin.SimpleListFilter):
    title = _("type")
    parameter_name = "kind"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, str]]:
        kinds = {
            *model_admin.get_queryset(request).values_list("kind", flat=True).distinct(),
            self.value(),
        }
        found = (model._meta for model in KEPT_MODELS if model._meta.model_name in kinds)
        return [(str(each.model_name), str(capfirst(each.verbose_name_plural))) for each in found]

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        return queryset.filter(kind=self.value()) if self.value() else queryset


@register(BinEntry)
class BinAdmin(ScopedAdmin):
    min_role = Role.USER
    read_only = True
    icon = "delete"
    menu_name = _("Bin")
    menu_rank = 20
    actions = ["restore_selected"]
    fields = ["name", "what", "deleted_at", "domain"]
    list_display = ["name", "what", "deleted_at", "domain", "button"]
    list_display_links = None
    list_filter = [KindFilter, "domain"]
    list_select_related = ["domain"]
    list_before_template = "catalog/office/bin_note.html"
    search_fields = ["name"]
    days_kept = DAYS_IN_BIN

    def get_queryset(self, request: Any) -> QuerySet:
        return super().get_queryset(request).filter(part_of=None)

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return self.has_view_permission(request)

    def delete_model(self, request: Any, obj: BinEntry) -> None:
        discard(BinEntry.objects.filter(pk=obj.pk))

    def delete_queryset(self, request: Any, queryset: QuerySet) -> None:
        discard(queryset)

    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view(self.restore_view)
        view.model_admin = self  # So that only its domain waits.
        name = self.url_name("restore")
        return [path("<str:object_id>/restore/", view, name=name), *super().get_urls()]

    def restore_view(self, request: Any, object_id: str) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if request.method != "POST":
            return redirect(self.url("changelist"))
        if entry := self.get_object(request, object_id):
            self.restore_selected(request, [entry])
        else:
            self.message_user(request, gettext("It is no longer in the bin."), messages.WARNING)
        return redirect(self.url("changelist"))

    @admin.action(description=_("Restore"), permissions=["view"])
    def restore_selected(self, request: Any, entries: Any) -> None:
        outcome = restore(entries)
        if len(outcome.restored) == 1:
            [row] = outcome.restored
            page: Any = self.admin_site.get_model_admin(type(row))
            url = page.url("change", row.pk)
            link = format_html('<a class="office-inline-link" href="{}">{}</a>', url, row)
            self.message_user(request, format_html(gettext("“{}” is back."), link), "success")
        elif count := len(outcome.restored):
            message = ngettext("%d record is back.", "%d records are back.", count)
            self.message_user(request, message % count, "success")
        for texts, level in ((outcome.refusals, "error"), (outcome.lost_links, "warning")):
            for text in texts[:SHOWN_MESSAGES]:
                self.message_user(request, text, level)
            if more := texts[SHOWN_MESSAGES:]:
                self.message_user(request, gettext("… and %d more.") % len(more), level)

    @admin.display(description=_("type"), ordering="kind")
    def what(self, entry: BinEntry) -> str:
        return capfirst(entry.model._meta.verbose_name)

    @admin.display(description=_("action"))
    def button(self, entry: BinEntry) -> str:
        template = '<button class="office-button" formaction="{}">{}</button>'
        return format_html(template, self.url("restore", entry.pk), gettext("Restore"))
