"""Events."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from catalog.admin import layout
from catalog.admin.base import ContentAdmin
from catalog.admin.dashboard import overview
from catalog.admin.filters import GapFilter, WhenFilter
from catalog.admin.layout import more, section
from catalog.admin.schedules import DatedAdmin
from catalog.admin.transfer import Transferable
from catalog.models import Event
from catalog.services import next_year
from tenants.backoffice import register


@register(Event)
class EventAdmin(Transferable, DatedAdmin, ContentAdmin):
    icon = "celebration"
    menu_rank = 1
    actions = [*ContentAdmin.actions, "duplicate"]
    list_display = ["title", "date", "place", "state", "domain"]
    list_filter = ["status", WhenFilter, GapFilter, "domain"]
    fieldsets = [
        layout.MAIN,
        layout.WHEN,
        section(_("Where"), "venues"),
        layout.NEW_VENUE,
        layout.CARD,
        more(
            "price_info",
            ("organizer", "capacity", "attendees"),
            ("participants", "target_audience", "related_events"),
            *layout.OUTING,
        ),
        layout.SOURCE,
    ]

    def get_changelist_instance(self, request: Any) -> Any:
        changelist = super().get_changelist_instance(request)
        overview.load_dates_and_places(list(changelist.result_list))
        return changelist

    @admin.display(description=_("date"), ordering="schedule__start_datetime")
    def date(self, event: Event) -> str:
        return render_to_string("catalog/office/span.html", {"span": overview.date_of(event)})

    @admin.display(description=_("venue"))
    def place(self, event: Event) -> str:
        return ", ".join(map(str, event.venues.all()))

    @admin.action(description=_("Duplicate for next year"), permissions=["add"])
    def duplicate(self, request: Any, queryset: QuerySet) -> Any:
        copies = [next_year.copy_for_next_year(event) for event in queryset]
        message = ngettext(
            "%d draft was made, a year later. Check its dates, then publish it.",
            "%d drafts were made, a year later. Check their dates, then publish them.",
            len(copies),
        )
        self.message_user(request, message % len(copies), "success")
        return redirect(self.url("change", copies[0].pk)) if len(copies) == 1 else None
